"""One solve and its result."""

import datetime
import json
from typing import Any, Self, Unpack

import numpy as np
import pandas as pd

from . import _native
from ._case import Case, checked
from ._errors import warn
from ._frames import cell
from ._summary import Figure
from ._tables import Columns, Scheduled
from ._types import Language, SolverOptions, StrPath
from ._what_if import Changes, Scale, Storage, applied


class Result(Scheduled):
    """How a solve ended. An infeasible or unconverged solve is a result too: look at `status`.

    The tables are those of the CSV files, with a row per `month` and `name`. Without a schedule
    the costs are None, and asking for a table raises `NoResultError`.
    """

    __slots__ = ("_case", "_solution")

    def __init__(self) -> None:
        raise TypeError("a Result comes from tailrace.solve()")

    def _open(self, case: _native.Case, solution: _native.Solution) -> Self:
        # The report draws the schedule against the limits of the case as it was solved.
        self._case, self._solution = case, solution
        self._summarise(solution.summary())
        return self

    total_cost = Figure[float | None]("The present value of the three costs below.")
    thermal_cost = Figure[float | None]("Of thermal generation.")
    deficit_cost = Figure[float | None]("Of unserved energy.")
    penalty_cost = Figure[float | None]("Of broken priced limits and of surplus.")
    operating_cost = Figure[float | None]("The thermal and the deficit cost together.")
    unavoidable_penalty_cost = Figure[float | None]("A lower bound on any schedule's penalties.")

    @property
    def log(self) -> pd.DataFrame:
        """The iteration log; its first row is the starting point."""
        if "log" not in self._tables:
            self._tables["log"] = pd.DataFrame(json.loads(self._solution.log()))
        return self._tables["log"]

    def _columns(self, name: str) -> Columns | None:
        return self._solution.table(name)

    def write(
        self, folder: StrPath, *, lang: Language = "en", xlsx: bool = False, parquet: bool = False
    ) -> None:
        """Writes what `tailrace solve --out` does: the summary, the tables and the report."""
        self._solution.write(self._case, folder, (lang, xlsx, parquet))

    def _page(self, lang: Language) -> str:
        return self._solution.report(self._case, lang)

    def __getstate__(self) -> dict[str, Any]:
        return {"case": self._case.store(), "solution": self._solution.store()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._open(_native.Case.reopen(state["case"]), _native.Solution.reopen(state["solution"]))

    def __repr__(self) -> str:
        cost = "" if self.total_cost is None else f", total cost {self.total_cost:,.0f}"
        return f"<tailrace.Result {self.status}{cost}>"


def solve(
    case: Case,
    *,
    inflow_start: str | pd.Period | datetime.date | np.datetime64 | None = None,
    scale: Scale | None = None,
    initial_storage: Storage | None = None,
    changes: Changes | None = None,
    **options: Unpack[SolverOptions],
) -> Result:
    """Schedules `case` for one window of known inflows, on the calling thread and without the GIL.

    `inflow_start` is the month of the record that plays the first month, like `"1952-01"`. The
    what-ifs `scale`, `initial_storage` and `changes` are those of `Case.what_if`. The other
    keywords are the flags of `tailrace solve`: `months`, `blocks`, `deficit_cost`, `method`,
    `barrier`, `hessian`, `centring`, `start`, `initial_barrier`, `tolerance`, `max_iterations`
    and `time_limit`.
    """
    solved = applied(checked(case), scale, initial_storage, changes)
    # NaT must not pass for the default.
    month = None if inflow_start is None else str(inflow_start)
    if isinstance(inflow_start, datetime.date | np.datetime64):
        month = str(cell(inflow_start) or inflow_start)
    solution = _native.solve(solved, {"inflow_start": month, **options})
    result = object.__new__(Result)._open(solved, solution)
    warn(result.warnings[len(solved.warnings()) :])
    return result
