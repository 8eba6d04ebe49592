"""Cases many times the size of a given one: in months, and in plants."""

import re
import shutil
from pathlib import Path

from ..peer.case import Case
from ..peer.files import Row, format_month, read_csv, write_csv
from ..process import BenchError
from .edits import copy as copy_case

FACTOR = 10

# Each copy's rivers run this many years ahead of the copy before, round the record.
_YEARS_APART = 7

# The line between neighbouring copies, as a share of the demand at its ends.
_LINK_SHARE = 0.1

# The columns of each table that hold names.
_NAMES = {
    "subsystems": ("name",),
    "hydro": ("name", "subsystem", "downstream"),
    "tailrace": ("name",),
    "thermal": ("name", "subsystem"),
    "lines": ("name", "from", "to"),
    "constraints": ("name",),
    "constraint_terms": ("constraint", "name"),
    "changes": ("name",),
}


def write_long(source: Path, folder: Path) -> Path:
    """The study's demand is repeated; limits stay as their last open-ended change left them."""
    case = Case(source)
    months = FACTOR * case.months
    copy_case(source, folder)
    settings = (source / "case.toml").read_text(encoding="utf-8")
    settings = re.sub(r"(?m)^months\s*=.*$", f"months = {months}", settings)
    (folder / "case.toml").write_text(settings, encoding="utf-8")
    demand = (
        {"month": format_month(case.start + t)}
        | {name: values[t % case.months] for name, values in case.demand.items()}
        for t in range(months)
    )
    write_csv(folder / "demand.csv", demand)
    return folder


def _of_copy(name: str, copy: int) -> str:
    return f"{name} #{copy + 1}" if name else ""


def _side_by_side(rows: list[Row], copies: int, months_apart: int) -> list[Row]:
    whole_years = rows[: len(rows) // 12 * 12] if months_apart else rows
    return [
        {"month": row["month"]}
        | {
            _of_copy(name, copy): value
            for copy in range(copies)
            for name, value in whole_years[(t + copy * months_apart) % len(whole_years)].items()
            if name != "month"
        }
        for t, row in enumerate(whole_years)
    ]


def _ring(case: Case, copies: int) -> list[Row]:
    """Lines that join each copy's largest subsystem to the next copy's."""
    hub = max(case.demand, key=lambda name: case.demand[name].mean())
    capacity = round(_LINK_SHARE * case.demand[hub].mean())
    return [
        {
            "name": _of_copy("link", copy),
            "from": _of_copy(hub, copy),
            "to": _of_copy(hub, (copy + 1) % copies),
            "min_flow": str(-capacity),
            "max_flow": str(capacity),
        }
        for copy in range(copies)
    ]


def write_wide(source: Path, folder: Path, copies: int = FACTOR) -> Path:
    """Copies of the whole system in a ring, each with inflows from other years."""
    folder.mkdir(parents=True)
    shutil.copyfile(source / "case.toml", folder / "case.toml")
    for table, columns in _NAMES.items():
        original = read_csv(source / f"{table}.csv")
        rows = [
            row | {column: _of_copy(row.get(column, ""), copy) for column in columns}
            for copy in range(copies)
            for row in original
        ]
        links = _ring(Case(source), copies) if table == "lines" else []
        write_csv(folder / f"{table}.csv", rows + links)
    for table, months_apart in (("demand", 0), ("inflows", 12 * _YEARS_APART)):
        rows = _side_by_side(read_csv(source / f"{table}.csv"), copies, months_apart)
        write_csv(folder / f"{table}.csv", rows)
    return folder


def write_both(source: Path, parent: Path) -> tuple[Path, Path]:
    """The long case and the wide one, in new folders of `parent`."""
    long, wide = parent / f"{source.name}-long", parent / f"{source.name}-wide"
    for folder in (long, wide):
        if folder.exists():
            raise BenchError(f"{folder} already exists")
    return write_long(source, long), write_wide(source, wide)
