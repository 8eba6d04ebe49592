"""Forward and backward passes, under nested (1 − λ)·mean + λ·CVaR."""

from dataclasses import dataclass

import numpy as np

from ..peer.case import Case, Vector
from ..peer.files import parse_month, read_csv
from .stage import UNIT, Decision, Stage, require_linear

_PASSES_PER_SELECTION = 10


@dataclass(frozen=True)
class Risk:
    alpha: float
    weight: float

    def chances(self, costs: Vector) -> Vector:
        """Those under which the mean of equally likely `costs` is their measure of risk."""
        count = len(costs)
        rank = np.argsort(np.argsort(-costs))
        tail = np.clip(self.alpha * count - rank, 0, 1) / (self.alpha * count)
        chances: Vector = (1 - self.weight) / count + self.weight * tail
        return chances


NEUTRAL = Risk(1.0, 0.0)


def _openings(case: Case) -> list[Vector]:
    """For each month of the study, a row for each year: dry to wet, so warm starts are near."""
    record = read_csv(case.folder / "inflows.csv")
    months = np.array([parse_month(row["month"]) % 12 for row in record])
    flows = np.array([[float(row[name]) for name in case.hydro] for row in record]) / UNIT
    order = np.argsort(flows.sum(axis=1), kind="stable")
    return [flows[order][months[order] == date % 12] for date in case.dates]


class Policy:
    """Its cuts hold from any initial storage, so one policy serves several."""

    def __init__(self, case: Case, risk: Risk):
        require_linear(case)
        self._case, self._risk, self._passes = case, risk, 0
        self._stages = [Stage(case, t) for t in range(case.months)]
        self._openings = _openings(case)
        # Forward passes draw as the last backward pass weighed, to visit the states that count.
        self._chances = [np.full(len(rows), 1 / len(rows)) for rows in self._openings]
        self._random = np.random.default_rng(0)

    def first_month(self, volumes: Vector) -> Decision:
        """From these volumes, in hm³."""
        storage = volumes / self._case.hm3_per_flow[0] / UNIT
        return self._stages[0].decide(storage + self._openings[0].mean(axis=0))

    def improve(self, volumes: Vector) -> None:
        """One forward pass from these volumes, and one backward."""
        path = [self.first_month(volumes).storage]
        for t in range(1, self._case.months - 1):
            inflow = self._random.choice(self._openings[t], p=self._chances[t])
            path.append(self._stages[t].decide(path[-1] + inflow).storage)
        for t in range(self._case.months - 1, 0, -1):
            storage, stage = path[t - 1], self._stages[t]
            tangents = np.array([stage.tangent(water) for water in storage + self._openings[t]])
            self._chances[t] = self._risk.chances(tangents[:, 0])
            cut = self._chances[t] @ tangents
            self._stages[t - 1].add_cut(storage, cut[0], cut[1:])
        self._passes += 1
        if self._passes % _PASSES_PER_SELECTION == 0:
            for stage in self._stages:
                stage.keep_highest_cuts()
