"""Months and clean CSV files, as `tailrace` writes them."""

import csv
from collections.abc import Iterable, Mapping
from pathlib import Path

Row = dict[str, str]


def parse_month(text: str) -> int:
    """`YYYY-MM` as months since January of year 0."""
    return 12 * int(text[:4]) + int(text[5:]) - 1


def format_month(month: int) -> str:
    year, within = divmod(month, 12)
    return f"{year:04}-{within + 1:02}"


def read_csv(path: Path) -> list[Row]:
    """An absent table has no rows."""
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))
    except FileNotFoundError:
        return []


def write_csv(path: Path, rows: Iterable[Mapping[str, object]]) -> None:
    """A table with no rows is left absent."""
    rows = list(rows)
    if not rows:
        return
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(key for row in rows for key in row)))
        writer.writeheader()
        writer.writerows(rows)
