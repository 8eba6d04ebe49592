"""The library's tables as DataFrames, and the results that have a schedule's."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ._errors import NoResultError
from ._frames import months, months_from_1970
from ._summary import Figure, Summarised
from ._types import Status

_KINDS: dict[str, Callable[[list[Any]], Any]] = {
    "months": months_from_1970,
    "text": lambda values: pd.Index(values, dtype=str),
    "numbers": lambda values: np.array(values, dtype=float),
}

# Each one's header, kind and values.
Columns = Sequence[tuple[str, str, list[Any]]]


def frame_of(columns: Columns) -> pd.DataFrame:
    """A table of the library."""
    return pd.DataFrame({header: _KINDS[kind](values) for header, kind, values in columns})


def series_of(
    flows: bytes, scenarios: list[str], plants: list[str], start: str, count: int
) -> pd.DataFrame:
    """The rows of `series.csv`, from `count` months of inflows by scenario and plant."""
    by_plant = np.frombuffer(flows).reshape(len(scenarios), len(plants), count)
    rows = by_plant.transpose(0, 2, 1).reshape(len(scenarios) * count, len(plants))
    frame = pd.DataFrame(rows, columns=plants, copy=True)
    calendar = pd.period_range(months([start])[0], periods=count)
    frame.insert(0, "month", calendar[np.tile(np.arange(count), len(scenarios))], True)
    frame.insert(0, "scenario", pd.Index(scenarios, dtype=str).repeat(count), True)
    return frame


class Scheduled(Summarised):
    """A result that has the tables of a schedule, unless it failed."""

    __slots__ = ()

    status = Figure[Status]("`optimal`, `feasible`, `infeasible` or `not_converged`.")
    iterations = Figure[int]("Newton iterations, those of every phase included.")
    solve_seconds = Figure[float]("From the checked case to the verified schedule.")
    advice = Figure[str | None]("When not optimal, why the solver stopped and what to try.")
    cause = Figure[str | None]("The same reason as one word, such as `iteration_limit`.")
    unbroken_ties = Figure[bool]("Whether it may spill beside a lake with room; see `notes`.")

    @property
    def hydro(self) -> pd.DataFrame:
        """Each hydro plant's volume, flows, generation, head and water value."""
        return self._table("hydro")

    @property
    def thermal(self) -> pd.DataFrame:
        """Each thermal plant's generation."""
        return self._table("thermal")

    @property
    def lines(self) -> pd.DataFrame:
        """Each line's flow."""
        return self._table("lines")

    @property
    def subsystems(self) -> pd.DataFrame:
        """Each subsystem's energy balance, marginal cost and stored energy."""
        return self._table("subsystems")

    @property
    def constraints(self) -> pd.DataFrame:
        """Each constraint's value."""
        return self._table("constraints")

    @property
    def violations(self) -> pd.DataFrame:
        """Each priced limit broken in a month, with the amount and its cost."""
        return self._table("violations")

    @property
    def rees(self) -> pd.DataFrame:
        """Each REE's stored and inflow energy, as NEWAVE counts them."""
        return self._table("rees")

    @property
    def hydro_blocks(self) -> pd.DataFrame:
        """With `blocks=True`, each hydro plant's flows, generation and head in each load block."""
        return self._table("hydro_blocks")

    @property
    def thermal_blocks(self) -> pd.DataFrame:
        """With `blocks=True`, each thermal plant's generation in each load block."""
        return self._table("thermal_blocks")

    @property
    def lines_blocks(self) -> pd.DataFrame:
        """With `blocks=True`, each line's flow in each load block."""
        return self._table("lines_blocks")

    @property
    def subsystems_blocks(self) -> pd.DataFrame:
        """With `blocks=True`, each subsystem's balance and marginal cost in each load block."""
        return self._table("subsystems_blocks")

    @property
    def conflicts(self) -> pd.DataFrame:
        """When infeasible, each hard limit missed in a month, with the amount and a remedy."""
        if "conflicts" not in self._tables:
            rows = [
                limit | at for limit in self._summary["conflicts"] for at in limit["shortfalls"]
            ]
            block = ["block"] if self._summary["options"].get("blocks") else []
            frame = pd.DataFrame(
                rows, columns=["name", "limit", "amount", "unit", "remedy", *block]
            )
            frame.insert(0, "month", months([row["month"] for row in rows]))
            self._tables["conflicts"] = frame.astype({"amount": float})
        return self._tables["conflicts"]

    def _columns(self, name: str) -> Columns | None:
        raise NotImplementedError

    def _no_schedule(self) -> NoResultError:
        why = f"there is no schedule, as the status is {self.status}. {self.advice or ''}"
        return NoResultError(why.strip())

    def _table(self, name: str) -> pd.DataFrame:
        if name not in self._tables:
            self._require_blocks(name)
            columns = self._columns(name)
            if columns is None:
                raise self._no_schedule()
            self._tables[name] = frame_of(columns)
        return self._tables[name]
