"""A nonlinear program, collected a vector of months at a time and scaled as it is collected."""

from dataclasses import dataclass, field

import casadi
import numpy as np

from .algebra import Monthly
from .case import Vector


@dataclass
class Program:
    """Minimise `cost` over `symbols` within their bounds, with `rows` within theirs."""

    cost: Monthly = 0.0
    symbols: list[Monthly] = field(default_factory=list)
    lower: list[float] = field(default_factory=list)
    upper: list[float] = field(default_factory=list)
    start: list[float] = field(default_factory=list)
    rows: list[Monthly] = field(default_factory=list)
    row_lower: list[float] = field(default_factory=list)
    row_upper: list[float] = field(default_factory=list)

    def variable(self, low: Vector, high: Vector, unit: Vector | float, start: Vector) -> Monthly:
        """A quantity that the solver sees in `unit`s. A month with no room is a constant."""
        if (low > high).any():
            raise ValueError("the case's hard limits cross")
        free = np.flatnonzero(low < high)
        values = casadi.SX(low)
        if free.size:
            symbols = casadi.SX.sym("x", free.size)
            size = np.broadcast_to(unit, low.shape)[free]
            origin = np.clip(0, low, high)[free]
            values[free.tolist()] = symbols * size + origin
            self.symbols.append(symbols)
            self.lower.extend((low[free] - origin) / size)
            self.upper.extend((high[free] - origin) / size)
            self.start.extend((np.clip(start, low, high)[free] - origin) / size)
        return values

    def require(self, value: Monthly, low: Vector, high: Vector, unit: float) -> None:
        """low ≤ value ≤ high, leaving out the months in which that says nothing."""
        value = casadi.SX(value)
        for t in np.flatnonzero(np.isfinite(low) | np.isfinite(high)).tolist():
            row = value[t]
            if row.is_constant() and low[t] - 1e-9 <= float(row) <= high[t] + 1e-9:
                continue
            self.rows.append(row / unit)
            self.row_lower.append(low[t] / unit)
            self.row_upper.append(high[t] / unit)

    def pay(self, cost: Monthly) -> None:
        self.cost = self.cost + casadi.sum1(cost)
