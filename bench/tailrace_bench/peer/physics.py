"""Heads, evaporation and stored energy (docs/model.md)."""

import numpy as np
from numpy.polynomial.legendre import leggauss

from .algebra import Monthly, delayed, horner
from .case import Case, Item, Vector
from .tailrace import tailrace_level

HM3_PER_FLOW_MONTH = 2.63


def forebay(plant: Item, volume: Monthly) -> Monthly:
    return horner(plant.polynomial("forebay"), volume)


def volume_before(plant: Item, volume: Monthly) -> Monthly:
    return delayed(volume, plant["initial_volume"][0])


def mean_level(plant: Item, volume: Monthly) -> Monthly:
    """The forebay level at the mean of each month's first and last volume."""
    return forebay(plant, (volume_before(plant, volume) + volume) / 2)


def net_head(plant: Item, gross: Monthly, turbined: Monthly) -> Monthly:
    match plant.text("loss_kind"):
        case "" | "constant":
            return gross - plant["loss"]
        case "fraction":
            return gross * (1 - plant["loss"])
        case "quadratic":
            return gross - turbined**2 * plant["loss"]
        case unknown:
            raise ValueError(f"{plant.name}: unknown loss_kind `{unknown}`")


def evaporation(case: Case, plant: Item, level: Monthly) -> Monthly:
    """In m³/s."""
    mm = np.array([plant[f"evaporation_{date % 12 + 1}"][t] for t, date in enumerate(case.dates)])
    return horner(plant.polynomial("area"), level) * (mm / (1000 * case.hm3_per_flow))


def equivalent_productivity(case: Case, plant: Item) -> Vector:
    """ρ, in MW per m³/s."""
    low, high, flow = plant["min_volume"], plant["max_volume"], plant["max_turbined"]
    # Three Gauss points average a quartic exactly, and need no care when the range is empty.
    points = zip(*leggauss(3), strict=True)
    level = sum(w / 2 * forebay(plant, (low + high + x * (high - low)) / 2) for x, w in points)
    below = case.below(plant)
    lake = forebay(below, (below["min_volume"] + below["max_volume"]) / 2) if below else 0.0
    head = net_head(plant, level - tailrace_level(case, plant, flow, lake, rounding=0), flow)
    return np.where(flow > 0, plant["productivity"] * head, 0.0)


def down_the_cascade(case: Case, values: dict[str, Vector]) -> dict[str, Vector]:
    """For each plant, the sum of `values` over it and all below it."""

    def total(plant: Item) -> Vector:
        below = case.below(plant)
        return values[plant.name] + total(below) if below else values[plant.name]

    return {name: total(plant) for name, plant in case.hydro.items()}


def energy_per_hm3(case: Case) -> dict[str, Vector]:
    """MW-months stored in one hm³ of each lake."""
    rho = {name: equivalent_productivity(case, plant) for name, plant in case.hydro.items()}
    return {name: total / HM3_PER_FLOW_MONTH for name, total in down_the_cascade(case, rho).items()}
