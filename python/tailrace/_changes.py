"""`changes.csv` as two tables, so that the rows for whole months keep their six columns.

Later rows win, so putting the two together again must restore the order that matters.
"""

import math

from ._frames import Cell, Cells

PLAIN, BY_BLOCK = "changes", "block_changes"
HEADERS = ("table", "name", "field", "from", "to", "value")

_Row = dict[str, Cell]


def _filled(cell: Cell) -> Cell:
    return None if cell == "" or (isinstance(cell, float) and math.isnan(cell)) else cell


def _rows(cells: Cells) -> list[_Row]:
    headers = [header.strip().lower() for header in cells[0]]
    return [dict(zip(headers, map(_filled, row), strict=True)) for row in cells[1]]


def _key(row: _Row) -> tuple[Cell, ...]:
    """What tells a row from the others, whatever its value is edited to."""
    return tuple(row.get(header) for header in (*HEADERS[:-1], "block"))


def split(cells: Cells) -> dict[str, Cells]:
    """The rows of `cells` without a block, and those with one."""
    rows = _rows(cells)
    plain = [[row[key] for key in HEADERS] for row in rows if row.get("block") is None]
    headers = [*HEADERS, "block"]
    by_block = [[row[key] for key in headers] for row in rows if row.get("block") is not None]
    return {PLAIN: (list(HEADERS), plain), BY_BLOCK: (headers, by_block)}


def joined(plain: Cells, by_block: Cells, loaded: Cells) -> Cells:
    """One table, in the order that its rows had in `loaded`. Rows added at an end come last."""
    rows, blocks = _rows(plain), _rows(by_block)
    # The case's reader names a repeated header.
    if not blocks or any(len(row) < len(plain[0]) for row in rows[:1]):
        return plain
    follower: dict[tuple[Cell, ...], tuple[Cell, ...]] = {}
    known, after = set(), tuple[Cell, ...]()
    for row in reversed(_rows(loaded)):
        if row.get("block") is None:
            known.add(tuple(map(row.get, HEADERS)))
            after = _key(row)
        else:
            follower[_key(row)] = after
    end = len(rows)
    while end and tuple(map(rows[end - 1].get, HEADERS)) not in known:
        end -= 1
    places = {_key(row): place for place, row in enumerate(rows[:end])}

    def place_of(row: _Row) -> float:
        key = _key(row)
        return (places.get(follower[key], end) if key in follower else len(rows)) - 0.5

    placed = [*enumerate(rows), *((place_of(row), row) for row in blocks)]
    headers = list(dict.fromkeys(header for row in (*rows[:1], blocks[0]) for header in row))
    ordered = sorted(placed, key=lambda pair: pair[0])
    return headers, [[row.get(header) for header in headers] for _, row in ordered]
