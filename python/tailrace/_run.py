"""Runs a study."""

import csv
import os
import re
import tempfile
from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import closing
from pathlib import Path
from typing import Literal, Unpack

import pandas as pd

from . import _executor, _native
from ._case import Case, checked
from ._errors import InputError, warn
from ._frames import to_cells, with_index
from ._study import Study
from ._types import Language, SolverOptions, StrPath

# How many rows of a DataFrame of series are Python objects at once.
_ROWS_AT_ONCE = 50_000


def study(
    case: Case,
    *,
    policy: Literal["foresight", "rolling"] = "foresight",
    from_year: int | None = None,
    to_year: int | None = None,
    series: StrPath | pd.DataFrame | None = None,
    priced: bool = False,
    out: StrPath | None = None,
    restart: bool = False,
    lang: Language = "en",
    threads: int | None = None,
    executor: Executor | None = None,
    progress: Callable[[int, int], object] | None = None,
    **options: Unpack[SolverOptions],
) -> Study:
    """Runs `case` over many inflow scenarios, as `tailrace study` does.

    Args:
        policy: Solve each scenario whole, or operate it month by month on a forecast.
        from_year: The first year in which a window of the record starts.
        to_year: The last such year.
        series: Scenarios instead of the record's windows, with the columns `scenario`, `month`,
            `name` and `inflow`.
        priced: Price the hard water limits, as the rolling policy always does.
        out: The folder for the tables and the report. An interrupted study resumes from it.
        restart: Discard an interrupted study in `out`.
        lang: The language of the report in `out`.
        threads: How many scenarios run at once, here or on the executor.
        executor: Where the scenarios run, if not on this machine's threads.
        progress: Called with the scenarios done and their total, at the start and as they end.
        options: Those of `solve`, except `inflow_start`.
    """
    studied = checked(case)
    if executor is not None:
        _executor.prepare(executor)
    keywords: dict[str, object] = {
        "policy": policy,
        "from_year": from_year,
        "to_year": to_year,
        "series": series,
        "priced": priced,
        "out": out,
        "restart": restart,
        "threads": threads,
        **options,
    }
    shown = -1

    def show(done: int, total: int) -> None:
        nonlocal shown
        if progress is not None and done > shown:
            shown = done
            progress(done, total)

    plan, warnings = _plan(studied, keywords, lang)
    with closing(plan):
        folder = None if out is None else str(Path(out).absolute())
        warn(warnings)
        show(*plan.progress())
        if executor is not None:
            _executor.run(plan, studied, executor, threads, show)
        # Whatever an executor could not finish is still pending.
        plan.run(show)
        show(*plan.progress())
        return object.__new__(Study)._open(plan.finish(), folder)


def _plan(
    case: _native.Case, keywords: dict[str, object], lang: Language
) -> tuple[_native.Plan, list[str]]:
    """The plan and its warnings. A DataFrame of series is read as the file `series.csv`."""
    series = keywords["series"]
    if not isinstance(series, pd.DataFrame):
        plan = _native.Plan(case, keywords, lang)
        return plan, plan.warnings()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "series.csv")
        _write_series(series, path)
        try:
            plan = _native.Plan(case, keywords | {"series": path}, lang)
        except InputError as error:
            raise InputError(str(error).replace(folder + os.sep, "")) from None
    return plan, [warning.replace(folder + os.sep, "") for warning in plan.warnings()]


def _write_series(series: pd.DataFrame, path: Path) -> None:
    def text(value: float | str | None) -> str | None:
        if isinstance(value, float):
            # A scenario numbered 1 is not named 1.0.
            return repr(value).removesuffix(".0")
        # The reader drops the apostrophe that keeps a spreadsheet from running a name.
        return f"'{value}" if value and re.match(r"'+[=+@-]", value) else value

    series = with_index("series", series)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(series.columns)
        for first in range(0, len(series), _ROWS_AT_ONCE):
            _, rows = to_cells("series", series.iloc[first : first + _ROWS_AT_ONCE])
            writer.writerows(map(text, row) for row in rows)
