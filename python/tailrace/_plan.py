"""This month's decision and price, when the inflows to come are not known."""

from functools import partial
from typing import Any, Literal, Self, Unpack, get_args

import pandas as pd

from . import _native
from ._case import Case, checked
from ._errors import InputError, NoResultError, warn
from ._frames import months
from ._progress import Progress, rising
from ._series import with_series
from ._summary import Figure
from ._tables import Columns, Scheduled, frame_of, series_of
from ._types import Language, Risk, SolverOptions, StrPath, TableName
from ._what_if import Changes, Scale, Storage, applied

PathTable = TableName | Literal["scenarios", "series"]


class Plan(Scheduled):
    """How a plan ended. One that fails is a result too: look at `status`.

    The tables of a solve hold the first month alone, which is the decision, and `subsystems` adds
    `marginal_cost_error`. Without a schedule, asking for a table raises `NoResultError`.
    """

    __slots__ = ("_case", "_plan")

    def __init__(self) -> None:
        raise TypeError("a Plan comes from tailrace.plan()")

    def _open(self, case: _native.Case, plan: _native.Plan) -> Self:
        self._case, self._plan = case, plan
        self._summarise(plan.summary())
        return self

    expected_cost = Figure[float | None]("The mean present value, post-study years included.")
    failed_scenario = Figure[str | None]("A scenario without a schedule, if one stopped the plan.")

    @property
    def percentiles(self) -> pd.DataFrame:
        """The outlook, as a study's. An empty `name` is the whole system."""
        return self._table("percentiles")

    @property
    def energy_percentiles(self) -> pd.DataFrame:
        """The same for EAR and ENA, with their maximum and long-term mean."""
        return self._table("energy_percentiles")

    def paths(self, name: PathTable) -> pd.DataFrame:
        """A table of a solve for every scenario, or their `scenarios`' costs or `series`."""
        names = [*get_args(TableName), "scenarios", "series"]
        if name not in names:
            raise InputError(f"`{name}` is not one of: {', '.join(names)}")
        self._require_blocks(name)
        if self.expected_cost is None:
            raise self._no_schedule()
        paths = self._plan.paths()
        if not paths:
            raise NoResultError("a plan keeps its scenarios only when it is given `paths=True`")
        if name == "series":
            count = self._summary["months"] + 12 * self._summary["post_study_years"]
            plants, scenarios = self.hydro["name"].tolist(), [path[0] for path in paths]
            return series_of(self._plan.flows(), scenarios, plants, self._summary["start"], count)
        frames = []
        for index, (scenario, inflow_start) in enumerate(paths):
            frame = frame_of(self._plan.path_table(index, name) or [])
            frame.insert(0, "scenario", pd.Index([scenario], dtype=str).repeat(len(frame)))
            frame.insert(0, "inflow_start", months([inflow_start]).repeat(len(frame)))
            frames.append(frame)
        return pd.concat(frames, ignore_index=True)

    def write(
        self, folder: StrPath, *, lang: Language = "en", xlsx: bool = False, parquet: bool = False
    ) -> None:
        """Writes what `tailrace plan --out` does: the summary, the tables and the report."""
        self._plan.write(self._case, folder, (lang, xlsx, parquet))

    def _columns(self, name: str) -> Columns | None:
        return self._plan.table(name)

    def _page(self, lang: Language) -> str:
        return self._plan.report(self._case, lang)

    def __getstate__(self) -> dict[str, Any]:
        return {"case": self._case.store(), "plan": self._plan.store()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._open(_native.Case.reopen(state["case"]), _native.Plan.reopen(state["plan"]))

    def __repr__(self) -> str:
        cost = "" if self.expected_cost is None else f", expected cost {self.expected_cost:,.0f}"
        return f"<tailrace.Plan for {self._summary['start']}: {self.status}{cost}>"


def plan(
    case: Case,
    *,
    scenarios: int | None = None,
    seed: int | None = None,
    risk: Risk | None = None,
    order: int | None = None,
    openings: int | None = None,
    no_trend: bool = False,
    series: StrPath | pd.DataFrame | None = None,
    priced: bool = False,
    post_years: int | None = None,
    paths: bool = False,
    scale: Scale | None = None,
    initial_storage: Storage | None = None,
    changes: Changes | None = None,
    out: StrPath | None = None,
    lang: Language = "en",
    xlsx: bool = False,
    parquet: bool = False,
    threads: int | None = None,
    progress: Progress | None = None,
    **options: Unpack[SolverOptions],
) -> Plan:
    """Decides the first month of `case` once for many inflow scenarios, as `tailrace plan` does.

    Args:
        scenarios: How many to draw; 128 by default.
        seed: The same seed draws the same scenarios.
        risk: `(alpha, lambda)` as shares, or `"neutral"`; the case's by default.
        order: The lags of the inflow model; 0 makes the months independent.
        openings: The outcomes of each month's noise; 0 makes it continuous.
        no_trend: Start from the monthly means, not from `case.recent_inflows`.
        series: Equally likely scenarios to use instead of drawing, as for `study`.
        priced: Price the hard water limits for `series` too, as for drawn scenarios.
        post_years: The years planned after the case's months; the case's by default.
        paths: Keep each scenario's inflows and whole schedule, for `Plan.paths`.
        scale: A what-if, as for `Case.what_if`.
        initial_storage: Likewise.
        changes: Likewise.
        out: The folder for the tables and the report, which is checked before the work.
        lang: The language of the report in `out`.
        xlsx: Also write the tables to `out` as a workbook.
        parquet: Also write them as Parquet: the first month or, with `paths`, every scenario.
        threads: How many work; one for each core by default.
        progress: Called with an estimate of the percentage done, and 100.
        options: Those of `solve`, except `inflow_start`.
    """
    planned, show = applied(checked(case), scale, initial_storage, changes), rising(progress)
    if out is None and (xlsx or parquet):
        raise InputError("xlsx and parquet write files, so they need `out`")
    keywords: dict[str, object] = {
        "scenarios": scenarios,
        "seed": seed,
        "risk": risk,
        "order": order,
        "openings": openings,
        "no_trend": no_trend,
        "series": series,
        "priced": priced,
        "post_years": post_years,
        "paths": paths,
        "threads": threads,
        **options,
    }
    made, warnings = with_series(
        partial(_native.plan, planned, out, (lang, xlsx, parquet), show), keywords
    )
    show(100, 100)
    warn(warnings)
    return object.__new__(Plan)._open(planned, made)
