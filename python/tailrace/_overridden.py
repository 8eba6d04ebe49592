"""Finds edits that another table of the case overrides, which would else seem to do nothing."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from . import _native
from ._frames import Cell

PENALTY = "penalties."

# A table, a row's name and a column.
_Place = tuple[str, Cell, str]


def _rows(case: _native.Case, table: str) -> list[dict[str, Cell]]:
    headers, rows = case.table(table) or ([], [])
    return [dict(zip(headers, row, strict=True)) for row in rows]


def _values(case: _native.Case, table: str) -> dict[_Place, Cell]:
    if table == "penalties":
        prices = ((key, value) for key, value in case.settings() if key.startswith(PENALTY))
        return {(table, None, key.removeprefix(PENALTY)): value for key, value in prices}
    rows = _rows(case, table)
    return {(table, row["name"], column): row[column] for row in rows for column in row}


def _overriding(case: _native.Case) -> dict[_Place, list[dict[str, Cell]]]:
    """The rows that take each place's role in some months or, for a tailrace curve, in all."""
    found = defaultdict(list)
    for row in _rows(case, "changes"):
        found[str(row["table"]), row["name"], str(row["field"])].append(row)
    for row in _rows(case, "tailrace"):
        for column in row:
            if column.startswith("tailrace_"):
                found["hydro", row["name"], column].append(row)
    return found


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
    for (table, column, dated), (name, *others) in names.items():
        rows = "" if name is None else f" to `{name}`"
        rows += f" and {len(others)} more" if others else ""
        yield f"{table}, `{column}`: the edit{rows} has no effect " + (
            "in the months that `changes` sets; edit or drop those rows of `changes` too"
            if dated
            else "while `tailrace` has the plant's curves; edit or drop those rows instead"
        )
