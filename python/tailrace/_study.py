"""A finished study."""

import json
from collections import defaultdict
from pathlib import Path
from typing import Any, Self, get_args

import pandas as pd

from . import _native
from ._errors import InputError, NoResultError
from ._frames import months
from ._summary import Figure, Summarised
from ._tables import frame_of
from ._types import Language, Status, TableName

_TEXT = ("inflow_start", "scenario", "month", "name", "limit", "unit", "block")
# Empty where the record cannot tell them.
_UNKNOWN = {"ena_mlt": [""]}
# CSV files put an apostrophe before a name that a spreadsheet would run.
_FORMULA_MARK = r"^'('*\s*[=+@-])"
# Before 3.1, pandas reads every digit of a number only when asked to.
_PANDAS = tuple(map(int, pd.__version__.split(".")[:2]))
_EXACT: dict[str, Any] = {"float_precision": "round_trip"} if _PANDAS < (3, 1) else {}


class Study(Summarised):
    """How a study ended. A failed scenario is left out of the statistics: look at `status`.

    If no scenario has a schedule the figures are None, and asking for a table of statistics
    raises `NoResultError`.
    """

    __slots__ = ("_folder", "_study")

    def __init__(self) -> None:
        raise TypeError("a Study comes from tailrace.study()")

    def _open(self, study: _native.Study, folder: str | None) -> Self:
        self._study, self._folder = study, folder
        self._summarise(study.summary())
        return self

    status = Figure[Status]("The worst of any scenario.")
    mean_cost = Figure[float | None]("The mean of the scenarios' present values.")
    cvar_cost = Figure[float | None]("The mean cost of the costliest 5%.")
    expected_unserved_mwh = Figure[float | None]("The mean unserved energy of the horizon.")

    @property
    def scenarios(self) -> pd.DataFrame:
        """Each scenario's status, costs and deficit, and why it is not optimal."""
        if "scenarios" not in self._tables:
            frame = frame_of(self._study.table("scenarios") or [])
            frame["inflow_start"] = months(frame["inflow_start"].tolist())
            frame["unbroken_ties"] = frame["unbroken_ties"] == "true"
            self._tables["scenarios"] = frame.astype({"iterations": "int64"})
        return self._tables["scenarios"]

    @property
    def risk(self) -> pd.DataFrame:
        """The risk of any deficit by year and subsystem. An empty `name` is the whole system."""
        if "risk" not in self._tables:
            self._require_schedules()
            self._tables["risk"] = pd.DataFrame(self._summary["risk"])
        return self._tables["risk"]

    @property
    def percentiles(self) -> pd.DataFrame:
        """Monthly fans of marginal cost, stored energy and thermal generation, named as `risk`."""
        return self._fans("percentiles")

    @property
    def energy_percentiles(self) -> pd.DataFrame:
        """The same for EAR and ENA, with their maximum and long-term mean."""
        return self._fans("energy_percentiles")

    def _fans(self, name: str) -> pd.DataFrame:
        if name not in self._tables:
            self._require_schedules()
            self._tables[name] = frame_of(self._study.table(name) or [])
        return self._tables[name]

    def read_table(self, name: TableName) -> pd.DataFrame:
        """Reads one of a solve's tables, for every scenario, from the study's `out` folder."""
        if name not in get_args(TableName):
            raise InputError(f"`{name}` is not one of: {', '.join(get_args(TableName))}")
        self._require_blocks(name)
        self._require_schedules()
        path = self._own_folder() / f"{name}.csv"
        if not path.is_file():
            raise NoResultError(f"{path} is not among the results of this study")
        frame: pd.DataFrame = pd.read_csv(
            path,
            dtype=defaultdict(lambda: "float64", dict.fromkeys(_TEXT, "str")),
            keep_default_na=False,
            na_values=_UNKNOWN,
            **_EXACT,
        )
        keys = ["inflow_start", "month", "scenario", "name", "block"]
        for column in frame.columns.intersection(keys):
            codes, texts = pd.factorize(frame[column])
            if column in ("inflow_start", "month"):
                frame[column] = months(texts.tolist())[codes]
            else:
                frame[column] = texts.str.replace(_FORMULA_MARK, r"\1", regex=True)[codes]
        return frame

    def _own_folder(self) -> Path:
        if self._folder is None:
            raise NoResultError("a study keeps its scenarios' tables only when it is given `out`")
        try:
            found = json.loads(Path(self._folder, "summary.json").read_bytes())
        except (OSError, ValueError):
            found = {}
        # Only fields that a later release, opening a pickle of this study, gives the same.
        own = ("name", "policy", "start", "months", "scenarios", "iterations", "mean_cost")
        if any(found.get(key) != self._summary[key] for key in own):
            raise NoResultError(f"{self._folder} no longer holds the results of this study")
        return Path(self._folder)

    def _require_schedules(self) -> None:
        if self.mean_cost is None:
            raise NoResultError("no scenario has a schedule; the table `scenarios` says why")

    def _page(self, lang: Language) -> str:
        return self._study.report(lang)

    def __getstate__(self) -> dict[str, Any]:
        return {"study": self._study.store(), "folder": self._folder}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._open(_native.Study.reopen(state["study"]), state["folder"])

    def __repr__(self) -> str:
        counts = f"{self._summary['optimal']} of {self._summary['scenarios']} scenarios optimal"
        cost = "" if self.mean_cost is None else f", mean cost {self.mean_cost:,.0f}"
        return f"<tailrace.Study {self._summary['policy']}: {counts}{cost}>"
