"""The balances, limits and costs of docs/model.md, for numbers and symbols alike."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from math import inf

import numpy as np
from numpy.typing import NDArray

from . import physics
from .algebra import Monthly
from .case import Case, Item, Vector
from .tailrace import tailrace_level

ByName = dict[str, Monthly]


@dataclass
class Schedule:
    """The decisions, then what follows from them."""

    volume: ByName = field(default_factory=dict)
    turbined: ByName = field(default_factory=dict)
    spill: ByName = field(default_factory=dict)
    diverted: ByName = field(default_factory=dict)
    withdrawal_shortfall: ByName = field(default_factory=dict)
    thermal: ByName = field(default_factory=dict)
    flow: ByName = field(default_factory=dict)
    deficit: ByName = field(default_factory=dict)
    surplus: ByName = field(default_factory=dict)

    net_head: ByName = field(default_factory=dict)
    generation: ByName = field(default_factory=dict)
    stored_energy: ByName = field(default_factory=dict)

    def outflow(self, name: str) -> Monthly:
        return self.turbined[name] + self.spill[name]


# Where each field of a schedule stands in a result folder.
RESULT_COLUMNS = {
    "volume": ("hydro", "volume"),
    "turbined": ("hydro", "turbined"),
    "spill": ("hydro", "spill"),
    "diverted": ("hydro", "diverted"),
    "withdrawal_shortfall": ("hydro", "withdrawal_shortfall"),
    "net_head": ("hydro", "net_head"),
    "generation": ("hydro", "generation"),
    "stored_energy": ("hydro", "stored_energy"),
    "thermal": ("thermal", "generation"),
    "flow": ("lines", "flow"),
    "deficit": ("subsystems", "deficit"),
    "surplus": ("subsystems", "surplus"),
}


@dataclass(frozen=True)
class Limit:
    """A floor or a cap that is hard or priced."""

    name: str
    quantity: str
    is_floor: bool
    bound: Vector
    # The present cost of breaking it by one unit; infinite where it is hard.
    price: Vector
    # For each month, the month at whose price it is broken. The months that share one pay once,
    # for the worst of them.
    charged_in: NDArray[np.intp] | None = None


def plant_limits(case: Case, plant: Item) -> Iterator[Limit]:
    per_flow, per_mw = case.hm3_per_flow, case.hours
    for name, quantity, is_floor, size in (
        ("min_outflow", "outflow", True, per_flow),
        ("max_outflow", "outflow", False, per_flow),
        ("operating_min_turbined", "turbined", True, per_flow),
        ("operating_max_turbined", "turbined", False, per_flow),
        ("operating_min_volume", "volume", True, 1.0),
        ("min_final_volume", "volume", True, 1.0),
        ("min_generation", "generation", True, per_mw),
    ):
        # A floor of zero is no floor: that is what an empty cell reads as.
        bound = np.where(plant[name] > 0, plant[name], -inf) if is_floor else plant[name]
        if name == "min_final_volume":
            bound[:-1] = -inf
        if np.isfinite(bound).any():
            price = case.discount * size * case.penalty(plant, name)
            yield Limit(name, quantity, is_floor, bound, price)


def limited_quantity(schedule: Schedule, plant: Item, limit: Limit) -> Monthly:
    if limit.quantity == "outflow":
        return schedule.outflow(plant.name)
    return getattr(schedule, limit.quantity)[plant.name]


def constraint_limits(case: Case, constraint: Item) -> Iterator[Limit]:
    price, charged_in = case.weight * constraint["penalty"], None
    if constraint.text("charge_month") not in ("", "none"):
        wait = (int(float(constraint.text("charge_month"))) - 1 - np.array(case.dates)) % 12
        charged_in = np.minimum(np.arange(case.months) + wait, case.months - 1)
    yield Limit("constraint_min", "sum", True, constraint["min"], price, charged_in)
    yield Limit("constraint_max", "sum", False, constraint["max"], price, charged_in)


# The quantities of constraints that a schedule calls by another name.
_TERM_FIELDS = {"thermal_generation": "thermal", "diversion": "diverted"}


def constraint_sum(case: Case, schedule: Schedule, constraint: Item) -> Monthly:
    total = np.zeros(case.months)
    for term in case.terms.get(constraint.name, []):
        name = term["name"]
        if term["quantity"] == "useful_volume":
            value = schedule.volume[name] - case.hydro[name]["min_volume"]
        else:
            value = getattr(schedule, _TERM_FIELDS.get(term["quantity"], term["quantity"]))[name]
        total = value * float(term.get("weight") or 1) + total
    return total


def net_heads(case: Case, schedule: Schedule, rounding: float) -> ByName:
    level = {name: physics.mean_level(p, schedule.volume[name]) for name, p in case.hydro.items()}
    heads = {}
    for name, plant in case.hydro.items():
        turbined = schedule.turbined[name]
        flow = (
            turbined if plant.text("spill_raises_tailrace") == "false" else schedule.outflow(name)
        )
        tailrace = tailrace_level(case, plant, flow, level.get(plant.text("downstream")), rounding)
        heads[name] = physics.net_head(plant, level[name] - tailrace, turbined)
    return heads


def generation(schedule: Schedule, plant: Item) -> Monthly:
    return schedule.net_head[plant.name] * schedule.turbined[plant.name] * plant["productivity"]


def stored_energies(case: Case, schedule: Schedule) -> ByName:
    return {
        name: (schedule.volume[name] - case.hydro[name]["min_volume"]) * energy
        for name, energy in physics.energy_per_hm3(case.without_blocks).items()
    }


def water_imbalance(case: Case, schedule: Schedule, plant: Item) -> Monthly:
    """In m³/s."""
    volume = schedule.volume[plant.name]
    stored = (volume - physics.volume_before(plant, volume)) / case.hm3_per_flow
    evaporated = physics.evaporation(case, plant, physics.mean_level(plant, volume))
    from_above = sum(schedule.outflow(name) for name in case.upstream[plant.name])
    from_above += sum(schedule.diverted[name] for name in case.channels[plant.name])
    released = schedule.outflow(plant.name) + schedule.diverted[plant.name]
    leaving = stored + released + evaporated - from_above
    arriving = case.incremental_inflow(plant) - plant["withdrawal"]
    return leaving - schedule.withdrawal_shortfall[plant.name] - arriving


def energy_imbalances(case: Case, schedule: Schedule) -> ByName:
    """In MW."""
    excess = {
        name: schedule.deficit[name] - schedule.surplus[name] - demand
        for name, demand in case.demand.items()
    }
    for plants, output in ((case.hydro, schedule.generation), (case.thermal, schedule.thermal)):
        for name, plant in plants.items():
            excess[plant.text("subsystem")] += output[name]
    for name, line in case.lines.items():
        excess[line.text("to")] += schedule.flow[name]
        excess[line.text("from")] -= schedule.flow[name]
    return excess


def withdrawal_relief(case: Case, plant: Item, room: float = 0.0) -> tuple[Vector, Vector]:
    """The largest withdrawal shortfall (plus `room`), and the present cost of one m³/s of it."""
    when_empty = physics.evaporation(case, plant, physics.forebay(plant, plant["min_volume"]))
    need = plant["withdrawal"] - case.incremental_inflow(plant) + np.maximum(when_empty, 0)
    price = case.discount * case.hm3_per_flow * case.penalty(plant, "withdrawal")
    priced = np.isfinite(price)
    return np.where(priced, np.maximum(need + room, 0), 0.0), np.where(priced, price, 0.0)


def surplus_relief(case: Case) -> tuple[Vector, Vector]:
    """The largest surplus, and the present cost of one MW of it."""
    price = case.weight * case.penalties["surplus"]
    priced = np.isfinite(price)
    return np.where(priced, inf, 0.0), np.where(priced, price, 0.0)


def thermal_range(plant: Item) -> tuple[Vector, Vector]:
    low, high = plant["min_generation"], plant["max_generation"]
    committed = np.isfinite(plant["committed_generation"])
    output = np.clip(plant["committed_generation"], low, high)
    return np.where(committed, output, low), np.where(committed, output, high)


def thermal_cost(case: Case, plant: Item, output: Monthly) -> Monthly:
    hourly = output * (output * plant["cost_2"] + plant["cost_1"]) + plant["cost_0"]
    return hourly * case.weight


@dataclass(frozen=True)
class DeficitBand:
    """Up to `depth` MW of unserved demand, at a present cost of linear·D + quadratic·D²."""

    depth: Vector
    linear: Vector
    quadratic: Vector

    def cost(self, deficit: Monthly) -> Monthly:
        return deficit * (deficit * self.quadratic + self.linear)


def deficit_bands(case: Case, subsystem: Item) -> list[DeficitBand]:
    """Cheapest first: the tiers in months that have them, and else the quadratic."""
    weight = case.weight
    demand = np.maximum(case.demand[subsystem.name], 0)
    shares = np.array([subsystem[f"tier_depth_{k}"] for k in range(1, 5)])
    costs = np.array([subsystem[f"tier_cost_{k}"] for k in range(1, 5)])
    order = np.argsort(costs, axis=0, kind="stable")
    shares, costs = np.take_along_axis(shares, order, 0), np.take_along_axis(costs, order, 0)
    shares = np.diff(np.minimum(shares.cumsum(axis=0), 1), axis=0, prepend=0)
    tiers = zip(shares, costs, strict=True)
    bands = [DeficitBand(share * demand, weight * cost, 0 * weight) for share, cost in tiers]
    linear, quadratic = weight * subsystem["deficit_cost_1"], weight * subsystem["deficit_cost_2"]
    return [*bands, DeficitBand(np.where(shares.any(axis=0), 0.0, demand), linear, quadratic)]
