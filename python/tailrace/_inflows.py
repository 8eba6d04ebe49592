"""Inflow scenarios drawn from a model of the case's record."""

import json
from typing import Any, Self

import pandas as pd

from . import _native
from ._case import Case, checked
from ._errors import warn
from ._progress import Progress, rising
from ._tables import series_of
from ._types import Language, Risk, StrPath

_STATISTICS: dict[str, Any] = {
    "statistic": str,
    "name": str,
    "other": str,
    "calendar_month": "Int64",
    "months": "Int64",
    "recorded": float,
    "drawn": float,
}


class Inflows:
    """Drawn scenarios of natural inflows, and their statistics beside the record's."""

    __slots__ = ("_about", "_inflows", "_tables")

    def __init__(self) -> None:
        raise TypeError("Inflows come from tailrace.inflows()")

    def _open(self, drawn: _native.Inflows) -> Self:
        self._inflows = drawn
        self._about: dict[str, Any] = json.loads(drawn.summary())
        self._tables: dict[str, pd.DataFrame] = {}
        return self

    @property
    def series(self) -> pd.DataFrame:
        """`scenario`, `month` and each plant's inflow: what `plan` and `study` take as `series`."""
        if "series" not in self._tables:
            plants, start, count = (self._about[key] for key in ("plants", "start", "months"))
            names = [str(number + 1) for number in range(self._about["scenarios"])]
            self._tables["series"] = series_of(self._inflows.flows(), names, plants, start, count)
        return self._tables["series"]

    @property
    def statistics(self) -> pd.DataFrame:
        """Each statistic, `recorded` and `drawn`."""
        if "statistics" not in self._tables:
            frame = pd.DataFrame(self._about["statistics"], columns=list(_STATISTICS))
            self._tables["statistics"] = frame.astype(_STATISTICS)
        return self._tables["statistics"]

    @property
    def notes(self) -> list[str]:
        """What a reader of the scenarios must know."""
        return list(self._about["notes"])

    @property
    def warnings(self) -> list[str]:
        """What the case lacks of its deck, and what was left out of the fit."""
        return list(self._about["warnings"])

    def write(self, folder: StrPath, *, lang: Language = "en") -> None:
        """Writes what `tailrace inflows --out` does: the series, the statistics and the report."""
        self._inflows.write(folder, lang)

    def _page(self, lang: Language) -> str:
        return self._inflows.report(lang)

    def __getstate__(self) -> dict[str, Any]:
        return {"inflows": self._inflows.store()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._open(_native.Inflows.reopen(state["inflows"]))

    def __repr__(self) -> str:
        size = "{scenarios} scenarios of {months} months from {start}".format_map(self._about)
        return f"<tailrace.Inflows: {size}>"


def inflows(
    case: Case,
    *,
    scenarios: int | None = None,
    seed: int | None = None,
    risk: Risk | None = None,
    order: int | None = None,
    openings: int | None = None,
    no_trend: bool = False,
    months: int | None = None,
    out: StrPath | None = None,
    lang: Language = "en",
    progress: Progress | None = None,
) -> Inflows:
    """Fits the inflow model to the record of `case` and draws from it, as `tailrace inflows` does.

    The keywords are those of `plan`, but the default is a forecast: 1,000 scenarios, neutral and
    with continuous noise. `progress` is called with the scenarios drawn and their total.
    """
    keywords: dict[str, object] = {
        "scenarios": scenarios,
        "seed": seed,
        "risk": risk,
        "order": order,
        "openings": openings,
        "no_trend": no_trend,
        "months": months,
    }
    drawn, warnings = _native.inflows(checked(case), out, lang, rising(progress), keywords)
    warn(warnings)
    return object.__new__(Inflows)._open(drawn)
