"""Finds edits that leave a valid case but are unlikely to do what was meant."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator

from . import _native
from ._frames import Cell, Cells

PENALTY = "penalties."
RISK = "risk."

# A table, a row's name and a column.
_Place = tuple[str, Cell, str]


def _rows(case: _native.Case, table: str) -> list[dict[str, Cell]]:
    headers, rows = case.table(table) or ([], [])
    return [dict(zip(headers, row, strict=True)) for row in rows]


def _values(case: _native.Case, table: str) -> dict[_Place, Cell]:
    if (prefix := f"{table}.") in (PENALTY, RISK):
        entries = ((key, value) for key, value in case.settings() if key.startswith(prefix))
        return {(table, None, key.removeprefix(prefix)): value for key, value in entries}
    rows = _rows(case, table)
    return {(table, row["name"], column): row[column] for row in rows for column in row}


def _overriding(case: _native.Case) -> dict[_Place, list[dict[str, Cell]]]:
    """The rows that take each place's role in some months or, for a tailrace curve, in all."""
    found = defaultdict(list)
    for row in _rows(case, "changes"):
        if row.pop("block", None) is None:
            found[str(row["table"]), row["name"], str(row["field"])].append(row)
    for row in _rows(case, "tailrace"):
        for column in row:
            if column.startswith("tailrace_"):
                found["hydro", row["name"], column].append(row)
    return found


def _edit(table: str, column: str, names: list[Cell]) -> str:
    rows = "" if names[0] is None else f" to `{names[0]}`"
    more = f" and {len(names) - 1} more" if names[1:] else ""
    return f"{table}, `{column}`: the edit{rows}{more}"


def emptied(old: _native.Case, new: _native.Case, tables: dict[str, Cells]) -> Iterator[str]:
    """A warning for each column in which a number has become an empty cell that is read as 0."""
    for table in ("subsystems", "hydro", "thermal", "lines"):
        if table not in tables:
            continue
        (headers, rows), was, names = tables[table], _values(old, table), defaultdict(list)
        # An empty row is not read.
        rows = [row for row in rows if not all(map(_is_empty, row))]
        for row, read in zip(rows, _rows(new, table), strict=False):
            for column, given in zip(headers, row, strict=True):
                place = (table, read["name"], column)
                if _is_empty(given) and read.get(column) == 0 and was.get(place):
                    names[column].append(read["name"])
        for column, edited in names.items():
            yield (
                f"{_edit(table, column, edited)} leaves an empty cell, which is read as 0; "
                "pandas does this when a Series is assigned whose index is not the names"
            )


def _is_empty(cell: Cell) -> bool:
    return not cell.strip() if isinstance(cell, str) else cell is None or math.isnan(cell)


def overridden(old: _native.Case, new: _native.Case, tables: Iterable[str]) -> Iterator[str]:
    """A warning for each column of `tables` that was edited while its overrides were not."""
    before, after = _overriding(old), _overriding(new)
    places = [place for place, rows in after.items() if rows == before.get(place)]
    names = defaultdict(list)
    for table in sorted({place[0] for place in places}.intersection(tables)):
        was, now = _values(old, table), _values(new, table)
        for place in places:
            if was.get(place) != now.get(place):
                names[table, place[2], "field" in after[place][0]].append(place[1])
    for (table, column, dated), edited in names.items():
        yield f"{_edit(table, column, edited)} has no effect " + (
            "in the months that `changes` sets; edit or drop those rows of `changes` too"
            if dated
            else "while `tailrace` has the plant's curves; edit or drop those rows instead"
        )
