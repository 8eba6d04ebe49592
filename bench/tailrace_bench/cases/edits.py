"""Copies of a case folder with one thing changed."""

import shutil
from collections.abc import Callable, Mapping
from pathlib import Path

from ..peer.files import Row, read_csv, write_csv


def copy(source: Path, folder: Path) -> Path:
    """Without the permissions of the source, which may be read-only."""
    folder.mkdir(parents=True, exist_ok=True)
    for file in (source / "case.toml", *source.glob("*.csv")):
        shutil.copyfile(file, folder / file.name)
    return folder


def edit(table: Path, new_cells: Callable[[Row], Mapping[str, object]]) -> None:
    write_csv(table, [{**row, **new_cells(row)} for row in read_csv(table)])


def number(row: Row, column: str) -> float:
    return float(row.get(column) or 0)


def _with_volumes(source: Path, folder: Path, share: float, of: str) -> Path:
    def start(plant: Row) -> dict[str, float]:
        low = number(plant, "min_volume")
        # A lake that is still filling lies below its minimum, and gains nothing here.
        most = number(plant, of)
        return {"initial_volume": min(low + share * (most - low), most)}

    edit(copy(source, folder) / "hydro.csv", start)
    return folder


def starting_at(source: Path, folder: Path, share: float) -> Path:
    """Each lake starts with this share of its useful volume. Its final target stays."""
    return _with_volumes(source, folder, share, of="max_volume")


def with_less_storage(source: Path, folder: Path, share: float) -> Path:
    """Each lake starts with this share of the useful water that it had."""
    return _with_volumes(source, folder, share, of="initial_volume")


def with_drier_past(source: Path, folder: Path, share: float) -> Path:
    """Each recent inflow is this share of what it was."""
    edit(
        copy(source, folder) / "recent_inflows.csv",
        lambda row: {name: share * number(row, name) for name in row if name != "month"},
    )
    return folder


def keep_windows(folder: Path, first_year: int, count: int, months: int) -> Path:
    """Cuts the record down to `count` January windows."""
    record = [row for row in read_csv(folder / "inflows.csv") if row["month"] >= f"{first_year}"]
    write_csv(folder / "inflows.csv", record[: months + 12 * (count - 1)])
    return folder
