"""One month's linear program, with cuts for the cost to come."""

from dataclasses import dataclass

import highspy
import numpy as np

from ..peer import model, physics
from ..peer.case import Case, Vector

# The program is in GW and thousands of m³/s, and its costs are those of one hour of the month.
UNIT = 1000.0

_LINEAR_COLUMNS = {
    "hydro": {"name", "subsystem", "max_volume", "initial_volume", "max_turbined"}
    | {"productivity", "forebay_0"},
    "thermal": {"name", "subsystem", "min_generation", "max_generation", "cost_1"},
}


def require_linear(case: Case) -> None:
    """Refuses what a stage would leave out."""
    beyond = [
        column
        for table, known in _LINEAR_COLUMNS.items()
        for item in getattr(case, table).values()
        for column, cell in item.cells.items()
        if cell and column not in known
    ]
    beyond += [
        "deficit_cost_2" for area in case.subsystems.values() if area["deficit_cost_2"].any()
    ]
    beyond += [name for name in ("constraints", "tailrace") if getattr(case, name)]
    beyond += ["penalties"] if case.penalties.cells else []
    beyond += ["changes"] if (case.folder / "changes.csv").exists() else []
    beyond += ["months of unequal length"] if np.ptp(case.hours) else []
    if beyond:
        raise ValueError(f"{case.folder}: SDDP does not model {', '.join(sorted(set(beyond)))}")


@dataclass(frozen=True)
class Decision:
    cost: float
    storage: Vector
    # Per MWh, by subsystem.
    prices: Vector


class Stage:
    """Rows: each lake's water, each subsystem's energy, cuts. Columns: storage, the future, ..."""

    def __init__(self, case: Case, t: int):
        self._lakes = lakes = len(case.hydro)
        self._balances = lakes + len(case.subsystems)
        self._water_rows = np.arange(lakes, dtype=np.int32)
        self._cuts = np.empty((0, lakes + 1))
        self._visited = np.empty((0, lakes))
        self._highs = highspy.Highs()
        for option, value in (("output_flag", False), ("presolve", "off"), ("threads", 1)):
            self._highs.setOptionValue(option, value)

        for _ in case.hydro:
            self._highs.addRow(0, 0, 0, np.empty(0, dtype=np.int32), np.empty(0))
        for demand in case.demand.values():
            load = demand[t] / UNIT
            self._highs.addRow(load, load, 0, np.empty(0, dtype=np.int32), np.empty(0))
        for row, lake in enumerate(case.hydro.values()):
            self._column(0, 0, lake["max_volume"][t] / case.hm3_per_flow[t], {row: 1})
        self._column(case.discount[0], 0, np.inf, {})
        self._add_supply(case, t)

    def _column(self, cost: float, low: float, high: float, entries: dict[int, float]) -> None:
        rows, values = np.array(list(entries), dtype=np.int32), np.array(list(entries.values()))
        self._highs.addCol(cost, low / UNIT, high / UNIT, len(rows), rows, values)

    def _add_supply(self, case: Case, t: int) -> None:
        energy = {name: self._lakes + k for k, name in enumerate(case.subsystems)}
        for row, lake in enumerate(case.hydro.values()):
            rho = physics.equivalent_productivity(case, lake)[t]
            self._column(
                0, 0, lake["max_turbined"][t], {row: 1, energy[lake.text("subsystem")]: rho}
            )
            self._column(0, 0, np.inf, {row: 1})
        for plant in case.thermal.values():
            limits = (plant["min_generation"][t], plant["max_generation"][t])
            self._column(plant["cost_1"][t], *limits, {energy[plant.text("subsystem")]: 1})
        for line in case.lines.values():
            ends: dict[int, float] = {energy[line.text("from")]: -1, energy[line.text("to")]: 1}
            self._column(0, line["min_flow"][t], line["max_flow"][t], ends)
        for name, subsystem in case.subsystems.items():
            for band in model.deficit_bands(case, subsystem):
                if band.depth[t] > 0:
                    cost = band.linear[t] / case.weight[t]
                    self._column(cost, 0, band.depth[t], {energy[name]: 1})

    def _solve(self, water: Vector) -> highspy.HighsSolution:
        self._highs.changeRowsBounds(self._lakes, self._water_rows, water, water)
        for _ in range(2):
            self._highs.run()
            if self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
                return self._highs.getSolution()
            # A warm basis among nearly parallel cuts can be singular.
            self._highs.clearSolver()
        raise ArithmeticError(f"a stage has no optimum with {water} of water")

    def decide(self, water: Vector) -> Decision:
        """`water` is each lake's storage and inflow together."""
        solution = self._solve(water)
        storage = np.maximum(solution.col_value[: self._lakes], 0)
        prices = np.array(solution.row_dual[self._lakes : self._balances])
        return Decision(self._highs.getObjectiveValue(), storage, prices)

    def tangent(self, water: Vector) -> list[float]:
        """The cost, then its slope in each lake's water."""
        duals = self._solve(water).row_dual
        return [self._highs.getObjectiveValue(), *duals[: self._lakes]]

    def add_cut(self, storage: Vector, cost: float, slopes: Vector) -> None:
        cut = np.array([cost - slopes @ storage, *slopes])
        self._cuts = np.vstack([self._cuts, cut])
        self._visited = np.vstack([self._visited, storage])
        self._impose(cut)

    def _impose(self, cut: Vector) -> None:
        columns = np.arange(self._lakes + 1, dtype=np.int32)
        self._highs.addRow(cut[0], np.inf, len(columns), columns, np.append(-cut[1:], 1))

    def keep_highest_cuts(self) -> None:
        """Leaves in the program those that are the highest at some storage visited."""
        if len(self._cuts):
            rows = np.arange(self._balances, self._highs.getNumRow(), dtype=np.int32)
            self._highs.deleteRows(len(rows), rows)
            heights = self._cuts[:, 0] + self._visited @ self._cuts[:, 1:].T
            for cut in self._cuts[np.unique(heights.argmax(axis=1))]:
                self._impose(cut)
