"""Runs a study."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, Unpack

import pandas as pd

from . import _executor, _native
from ._case import Case, checked
from ._errors import ExecutorError, warn
from ._progress import Progress, rising
from ._series import with_series
from ._study import Study
from ._types import Language, Risk, SolverOptions, StrPath
from ._what_if import Changes, Scale, Storage, applied


def study(
    case: Case,
    *,
    policy: Literal["foresight", "rolling", "stochastic"] = "foresight",
    from_year: int | None = None,
    to_year: int | None = None,
    series: StrPath | pd.DataFrame | None = None,
    synthetic: int | None = None,
    scenarios: int | None = None,
    seed: int | None = None,
    risk: Risk | None = None,
    order: int | None = None,
    openings: int | None = None,
    no_trend: bool = False,
    priced: bool = False,
    scale: Scale | None = None,
    initial_storage: Storage | None = None,
    changes: Changes | None = None,
    out: StrPath | None = None,
    restart: bool = False,
    lang: Language = "en",
    xlsx: bool = False,
    parquet: bool = False,
    threads: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
    **options: Unpack[SolverOptions],
) -> Study:
    """Runs `case` over many inflow scenarios, as `tailrace study` does.

    Args:
        policy: Solve each scenario whole, or operate it month by month on a forecast or a plan.
        from_year: The first year in which a window of the record starts.
        to_year: The last such year.
        series: Scenarios instead of the record's windows, with the columns `scenario`, `month`,
            `name` and `inflow`.
        synthetic: Draw this many scenarios instead of the record's windows.
        scenarios: For the stochastic policy, those of each month's plan; 32 by default.
        seed: As for `plan`. It and the next four need `synthetic` or the stochastic policy.
        risk: As for `plan`; synthetic scenarios are neutral by default.
        order: As for `plan`.
        openings: As for `plan`; synthetic scenarios are continuous by default.
        no_trend: As for `plan`.
        priced: Price the hard water limits, as the other policies always do.
        scale: A what-if, as for `Case.what_if`.
        initial_storage: Likewise.
        changes: Likewise.
        out: The folder for the tables and the report. An interrupted study resumes from it.
        restart: Discard an interrupted study in `out`.
        lang: The language of the report in `out`.
        xlsx: Also write the summary tables to `out` as a workbook.
        parquet: Also write every scenario to `out` as Parquet tables.
        threads: How many scenarios run at once, here or on the executor.
        executor: Where the scenarios run, if not on this machine's threads.
        progress: Called with the scenarios done and their total, at the start and as they end.
        options: Those of `solve`, except `inflow_start`.
    """
    studied = applied(checked(case), scale, initial_storage, changes)
    keywords: dict[str, object] = {
        "policy": policy,
        "from_year": from_year,
        "to_year": to_year,
        "series": series,
        "synthetic": synthetic,
        "scenarios": scenarios,
        "seed": seed,
        "risk": risk,
        "order": order,
        "openings": openings,
        "no_trend": no_trend,
        "priced": priced,
        "out": out,
        "restart": restart,
        "xlsx": xlsx,
        "parquet": parquet,
        "threads": threads,
        **options,
    }
    return _Call(studied, keywords, lang, out, threads, rising(progress)).study(executor)


@dataclass
class _Call:
    """A call of `study`, which outlives an executor that goes away."""

    case: _native.Case
    keywords: dict[str, object]
    lang: Language
    out: StrPath | None
    threads: int | None
    show: Callable[[int, int], None]
    kept: _native.Campaign | None = None

    def study(self, executor: Executor | None) -> Study:
        """Runs what is pending."""
        campaign, self.kept = self.kept, None
        try:
            if executor is not None:
                _executor.prepare(executor)
            if campaign is None:
                campaign, warnings = with_series(self.open, self.keywords)
                self.keywords["restart"] = False
                warn(warnings)
            folder = None if self.out is None else str(Path(self.out).absolute())
            self.show(*campaign.progress())
            if executor is not None:
                _executor.run(campaign, self.case, executor, self.threads, self.show)
            # Whatever an executor could not finish is still pending.
            campaign.run(self.show)
            self.show(*campaign.progress())
            return object.__new__(Study)._open(campaign.finish(), folder)
        except ExecutorError as error:
            if campaign is not None:
                done, total = campaign.progress()
                how = "resume()" if self.out is None else "resume(), or the same call,"
                rest = f"{done} of {total} scenarios are kept, and this error's {how} runs the rest"
                error.args = (f"{error}; {rest}",)
            # An output folder keeps the scenarios itself, and must be freed for the next call.
            self.kept = campaign if self.out is None else None
            error._resume = self.study
            raise
        finally:
            if campaign is not None and self.kept is None:
                campaign.close()

    def open(self, keywords: dict[str, object]) -> tuple[_native.Campaign, list[str]]:
        campaign = _native.Campaign(self.case, keywords, self.lang)
        return campaign, campaign.warnings()
