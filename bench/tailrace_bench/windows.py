"""The windows of a case's inflow record."""

from pathlib import Path

import numpy as np

from .peer import physics
from .peer.case import Case
from .peer.files import format_month, parse_month, read_csv

WET_TO_DRY = ("wettest", "wet", "median", "dry", "driest")


def _inflow_energies(folder: Path) -> dict[str, float]:
    """For each window, the mean power that its natural inflows could generate, in MW."""
    case = Case(folder)
    rho = {name: physics.equivalent_productivity(case, p).mean() for name, p in case.hydro.items()}
    power = {
        parse_month(row["month"]): sum(float(row[name] or "nan") * rho[name] for name in rho)
        for row in read_csv(folder / "inflows.csv")
    }
    means = {
        format_month(first): float(
            np.mean([power.get(first + t, np.nan) for t in range(case.months)])
        )
        for first in sorted(power)
        if (first - case.start) % 12 == 0
    }
    return {window: mean for window, mean in means.items() if np.isfinite(mean)}


def windows(folder: Path) -> list[str]:
    """Each start, in the study's calendar month, from which the record covers the study."""
    return list(_inflow_energies(folder))


def wet_to_dry(folder: Path) -> dict[str, str]:
    """The windows at the extremes and quartiles of natural inflow energy, by label."""
    energies = _inflow_energies(folder)
    ranked = sorted(energies, key=lambda window: -energies[window])
    return {label: ranked[round(k * (len(ranked) - 1) / 4)] for k, label in enumerate(WET_TO_DRY)}
