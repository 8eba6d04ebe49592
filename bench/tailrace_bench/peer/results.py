"""A schedule to and from a result folder (docs/results.md)."""

import json
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from .case import Case
from .files import Row, format_month, read_csv, write_csv
from .model import RESULT_COLUMNS, Schedule

_TABLES = sorted({table for table, _ in RESULT_COLUMNS.values()})


def _by_place(file: Path, column: str | None, value: str | None) -> dict[tuple[str, str], Row]:
    rows = (row for row in read_csv(file) if column is None or row[column] == value)
    return {(row["month"], row["name"]): row for row in rows}


def read_schedule(case: Case, folder: Path, scenario: str | None = None) -> Schedule:
    """Of the case's block, if it is one. Raises `KeyError` for a missing row or column."""
    rows = {}
    for table in _TABLES:
        rows[table] = _by_place(folder / f"{table}.csv", scenario and "scenario", scenario)
        if case.block is not None:
            own = _by_place(folder / f"{table}_blocks.csv", "block", case.block)
            rows[table] = {place: row | own[place] for place, row in rows[table].items()}
    # A result without the column diverts nothing.
    rows["hydro"] = {place: {"diverted": "0"} | row for place, row in rows["hydro"].items()}
    months = [format_month(date) for date in case.dates]
    schedule = Schedule()
    for field, (table, column) in RESULT_COLUMNS.items():
        for name in getattr(case, table):
            cells = [float(rows[table][month, name][column]) for month in months]
            getattr(schedule, field)[name] = np.array(cells)
    return schedule


def write_result(
    case: Case, schedule: Schedule, summary: Mapping[str, object], folder: Path
) -> None:
    """The columns that the checker reads."""
    folder.mkdir(parents=True, exist_ok=True)
    for table in _TABLES:
        columns = {c: getattr(schedule, f) for f, (t, c) in RESULT_COLUMNS.items() if t == table}
        rows = (
            {"month": format_month(date), "name": name}
            | {column: values[name][t] for column, values in columns.items()}
            for t, date in enumerate(case.dates)
            for name in getattr(case, table)
        )
        write_csv(folder / f"{table}.csv", rows)
    (folder / "summary.json").write_text(json.dumps(summary), encoding="utf-8")
