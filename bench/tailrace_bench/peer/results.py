"""A schedule to and from a result folder (docs/results.md)."""

import json
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

import casadi
import numpy as np

from .case import Case, Vector
from .files import format_month, read_csv, write_csv
from .formulation import Formulation
from .model import RESULT_COLUMNS, Schedule

_TABLES = sorted({table for table, _ in RESULT_COLUMNS.values()})


def read_schedule(case: Case, folder: Path) -> Schedule:
    """Raises `KeyError` for a missing row or column."""
    rows = {
        table: {(row["month"], row["name"]): row for row in read_csv(folder / f"{table}.csv")}
        for table in _TABLES
    }
    months = [format_month(date) for date in case.dates]
    schedule = Schedule()
    for field, (table, column) in RESULT_COLUMNS.items():
        for name in getattr(case, table):
            cells = [float(rows[table][month, name][column]) for month in months]
            getattr(schedule, field)[name] = np.array(cells)
    return schedule


def write_result(
    formulation: Formulation, point: Vector, summary: Mapping[str, object], folder: Path
) -> None:
    """The columns that the checker reads, at the solver's `point`."""
    case, schedule = formulation.case, formulation.schedule
    places, expressions = [], []
    for field, (table, column) in RESULT_COLUMNS.items():
        for name, expression in getattr(schedule, field).items():
            places.append((table, name, column))
            expressions.append(expression)
    symbols = casadi.vertcat(*formulation.program.symbols)
    values = casadi.Function("schedule", [symbols], [casadi.horzcat(*expressions)])(point).full()

    tables: dict[str, dict[tuple[str, str], dict[str, object]]] = defaultdict(dict)
    for month, month_values in zip(map(format_month, case.dates), values.tolist(), strict=True):
        for (table, name, column), value in zip(places, month_values, strict=True):
            tables[table].setdefault((month, name), {"month": month, "name": name})[column] = value
    folder.mkdir(parents=True, exist_ok=True)
    for table, rows in tables.items():
        write_csv(folder / f"{table}.csv", rows.values())
    (folder / "summary.json").write_text(json.dumps(summary), encoding="utf-8")
