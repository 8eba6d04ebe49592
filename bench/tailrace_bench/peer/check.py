"""Recomputes every balance, limit and cost of a result folder, on the unrounded curves."""

import json
from dataclasses import dataclass, field
from math import inf
from pathlib import Path

import numpy as np

from . import model, physics
from .algebra import Monthly
from .case import Case, Item
from .files import format_month, read_csv
from .model import Limit, Schedule
from .results import read_schedule

# What docs/model.md promises: in m³/s, MW or hm³, and in m of head.
TOLERANCE = 1e-3
HEAD_TOLERANCE = 0.01 + 1e-6
COST_TOLERANCE = 1e-6


@dataclass
class Verdict:
    """The recomputed cost, and one line for each rule that a plant, line or subsystem breaks."""

    cost: float = 0.0
    largest_head_error: float = 0.0
    faults: list[str] = field(default_factory=list)


class _Audit:
    def __init__(self, case: Case, schedule: Schedule, verdict: Verdict):
        self.case, self.schedule, self.verdict = case, schedule, verdict

    def at_most(self, excess: Monthly, allowed: Monthly, item: Item, rule: str) -> None:
        # Written so that a NaN fails.
        failed = np.flatnonzero(~(excess <= allowed))
        if failed.size:
            t = failed[np.argmax(excess[failed])]
            month = format_month(self.case.dates[t])
            month += f", block {self.case.block}" if self.case.block else ""
            self.verdict.faults.append(f"{item.name}, {month}: {rule} is off by {excess[t]:.4g}")

    def within(self, value: Monthly, low: Monthly, high: Monthly, item: Item, rule: str) -> None:
        self.at_most(np.maximum(low - value, value - high), TOLERANCE, item, rule)

    def pay(self, cost: Monthly) -> None:
        self.verdict.cost += float(np.sum(cost))

    def limit(self, limit: Limit, value: Monthly, item: Item) -> None:
        miss = np.maximum(limit.bound - value if limit.is_floor else value - limit.bound, 0)
        hard = np.isinf(limit.price)
        if limit.charged_in is not None:
            worst = np.where(hard, miss, 0.0)
            np.maximum.at(worst, limit.charged_in[~hard], miss[~hard])
            miss = worst
        self.at_most(miss, np.where(hard, TOLERANCE, inf), item, limit.name)
        self.pay(miss * np.where(hard, 0.0, limit.price))

    def production(self) -> None:
        """Once the reported heads are near the exact ones, all else must follow from them."""
        case, schedule = self.case, self.schedule
        heads = model.net_heads(case, schedule, rounding=0)
        energies = model.stored_energies(case, schedule)
        productivities = {name: plant["productivity"] for name, plant in case.hydro.items()}
        per_metre = physics.down_the_cascade(case, productivities)
        for name, plant in case.hydro.items():
            # Without machines the head has no effect, and a lake may have no tailrace curve.
            error = np.where(
                plant["max_turbined"] > 0, abs(schedule.net_head[name] - heads[name]), 0
            )
            self.at_most(error, HEAD_TOLERANCE, plant, "net_head")
            self.verdict.largest_head_error = max(self.verdict.largest_head_error, error.max())
            output = model.generation(schedule, plant)
            self.within(schedule.generation[name], output, output, plant, "generation")
            useful = abs(schedule.volume[name] - plant["min_volume"])
            leeway = useful * per_metre[name] * HEAD_TOLERANCE / physics.HM3_PER_FLOW_MONTH
            error = abs(schedule.stored_energy[name] - energies[name])
            self.at_most(error, TOLERANCE + leeway, plant, "stored_energy")

    def hydro(self, plant: Item) -> None:
        case, schedule, name = self.case, self.schedule, plant.name
        most, price = model.withdrawal_relief(case, plant)
        for quantity, low, high in (
            ("volume", plant["min_volume"], plant["max_volume"]),
            ("turbined", plant["min_turbined"], plant["max_turbined"]),
            ("spill", 0, plant["max_spill"]),
            ("diverted", 0, plant["max_diversion"]),
            ("generation", -inf, plant["max_generation"]),
            ("withdrawal_shortfall", 0, most),
        ):
            self.within(getattr(schedule, quantity)[name], low, high, plant, f"{quantity}'s range")
        self.pay(schedule.withdrawal_shortfall[name] * price)
        for limit in model.plant_limits(case, plant):
            self.limit(limit, model.limited_quantity(schedule, plant, limit), plant)

    def subsystem(self, subsystem: Item, imbalance: Monthly) -> None:
        self.within(imbalance, 0, 0, subsystem, "the energy balance")
        surplus = self.schedule.surplus[subsystem.name]
        most, price = model.surplus_relief(self.case)
        self.within(surplus, 0, most, subsystem, "surplus's range")
        self.pay(surplus * price)
        unserved = self.schedule.deficit[subsystem.name]
        for band in model.deficit_bands(self.case, subsystem):
            share = np.clip(unserved, 0, band.depth)
            self.pay(band.cost(share))
            unserved = unserved - share
        self.within(unserved, 0, 0, subsystem, "deficit's range")

    def everything(self) -> None:
        """But for the water balances."""
        case, schedule = self.case, self.schedule
        self.production()
        for plant in case.hydro.values():
            self.hydro(plant)
        for name, plant in case.thermal.items():
            output = schedule.thermal[name]
            self.within(output, *model.thermal_range(plant), plant, "generation's range")
            self.pay(model.thermal_cost(case, plant, output))
        for name, line in case.lines.items():
            low, high = line["min_flow"], line["max_flow"]
            self.within(schedule.flow[name], low, high, line, "flow's range")
        for name, imbalance in model.energy_imbalances(case, schedule).items():
            self.subsystem(case.subsystems[name], imbalance)
        for constraint in case.constraints.values():
            total = model.constraint_sum(case, schedule, constraint)
            for limit in model.constraint_limits(case, constraint):
                self.limit(limit, total, constraint)


def audit(case: Case, schedule: Schedule) -> Verdict:
    return _audit_blocks([(case, schedule)])


def _audit_blocks(blocks: list[tuple[Case, Schedule]]) -> Verdict:
    """Each block keeps its own limits. The water balance is on their mean."""
    verdict = Verdict()
    audits = [_Audit(case, schedule, verdict) for case, schedule in blocks]
    for name, plant in blocks[0][0].hydro.items():
        water = sum(c.share * model.water_imbalance(c, s, c.hydro[name]) for c, s in blocks)
        audits[0].within(water, 0, 0, plant, "the water balance")
    for block in audits:
        block.everything()
    return verdict


def _compare(verdict: Verdict, one: Schedule, other: Schedule, months: slice, what: str) -> None:
    for quantity, values in vars(one).items():
        for name, value in values.items():
            apart = abs(value - getattr(other, quantity)[name])[months].max()
            if not apart <= TOLERANCE:
                verdict.faults.append(f"{name}: {quantity} is {apart:.4g} from {what}")


def _compare_cost(verdict: Verdict, field: str, reported: float) -> None:
    if not abs(verdict.cost - reported) <= COST_TOLERANCE * abs(verdict.cost) + 1:
        verdict.faults.append(f"{field} is {reported:.2f}; the tables cost {verdict.cost:.2f}")


def check(case_folder: Path, result: Path) -> Verdict:
    """Of a solve, with load blocks if it has their tables."""
    summary = json.loads((result / "summary.json").read_text(encoding="utf-8"))
    case = Case(case_folder, summary["inflow_start"], summary["months"])
    cases = case.blocks() if (result / "subsystems_blocks.csv").exists() else []
    try:
        monthly = read_schedule(case, result)
        blocks = [(block, read_schedule(block, result)) for block in cases]
    except KeyError as missing:
        return Verdict(faults=[f"the tables have no {missing}"])
    verdict = _audit_blocks(blocks or [(case, monthly)])
    if blocks:
        means = (
            {name: sum(c.share * getattr(s, quantity)[name] for c, s in blocks) for name in values}
            for quantity, values in vars(monthly).items()
        )
        _compare(verdict, monthly, Schedule(*means), slice(None), "its blocks' mean")
    _compare_cost(verdict, "total_cost", summary["total_cost"])
    return verdict


def check_paths(case_folder: Path, result: Path) -> list[str]:
    """The faults of a `plan --series --paths` on the case's own limits and months."""
    summary = json.loads((result / "summary.json").read_text(encoding="utf-8"))
    case, verdict = Case(case_folder, months=summary["months"]), Verdict()
    series = read_csv(result / "paths/series.csv")
    scenarios = list(dict.fromkeys(row["scenario"] for row in series))
    schedules = [read_schedule(case, result / "paths", scenario) for scenario in scenarios]
    for scenario, schedule in zip(scenarios, schedules, strict=True):
        rows = [row for row in series if row["scenario"] == scenario]
        case.natural_inflow = {n: np.array([float(row[n]) for row in rows]) for n in case.hydro}
        own = audit(case, schedule)
        _compare(own, schedule, schedules[0], slice(1), "the first month of the first scenario")
        verdict.cost += own.cost / len(scenarios)
        verdict.faults += [f"scenario {scenario}, {fault}" for fault in own.faults]
    _compare_cost(verdict, "expected_cost", summary["expected_cost"])
    return verdict.faults
