"""DataFrames to and from the cells that the case's reader takes, which alone judges them."""

import datetime
import decimal
import numbers
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ._errors import InputError

Cell: TypeAlias = float | str | None
Cells: TypeAlias = tuple[list[str], list[list[Cell]]]

# The column that indexes a table; the others have no key of one column.
_KEYS = {
    "subsystems": "name",
    "hydro": "name",
    "thermal": "name",
    "lines": "name",
    "constraints": "name",
    "demand": "month",
    "inflows": "month",
    "recent_inflows": "month",
    "rees": "name",
}
# Columns that take text even when they are empty. A dated change's value may be `none`.
_TEXT = {
    "hydro": {"subsystem", "downstream", "loss_kind", "diversion_to"},
    "tailrace": {"name"},
    "thermal": {"subsystem"},
    "lines": {"from", "to"},
    "constraint_terms": {"constraint", "quantity", "name"},
    "changes": {"table", "name", "field", "from", "to", "value"},
    "block_changes": {"table", "name", "field", "from", "to", "value", "block"},
    "blocks": {"block"},
    "demand_parts": {"block", "kind"},
    "rees": {"subsystem"},
}


def cell(value: Any) -> Cell:
    """`value` as a spreadsheet would hold it."""
    if isinstance(value, str):
        return value
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return None
    if isinstance(value, np.datetime64):
        return str(value.astype("datetime64[M]"))
    if isinstance(value, datetime.date):
        return f"{value.year:04}-{value.month:02}"
    if isinstance(value, numbers.Real | decimal.Decimal) and not isinstance(value, np.timedelta64):
        return float(value)
    # A monthly Period prints as 2021-01; a longer one prints as something that is not a month.
    return str(value)


def _column_cells(column: "pd.Series[Any]") -> list[Cell]:
    if column.dtype.kind in "fiu":
        values: list[Cell] = column.to_numpy(dtype=float, na_value=np.nan).tolist()
        return values
    return [cell(value) for value in column]


def with_index(table: str, frame: pd.DataFrame) -> pd.DataFrame:
    """`frame` with what its index says as columns. Mere row numbers say nothing."""
    if frame.columns.nlevels > 1:
        raise InputError(f"{table}.csv: the columns have {frame.columns.nlevels} levels; keep one")
    headers = {str(header).strip().lower(): place for place, header in enumerate(frame.columns)}
    key = _KEYS.get(table, "name" if table == "tailrace" else None)
    index = frame.index
    numbered = index.name is None and index.dtype.kind in "iu"
    if index.nlevels == 1 and key is not None and key not in headers and not numbered:
        index = index.rename(key)
    labels = map(index.get_level_values, range(index.nlevels))
    levels = [pd.Series(level, dtype=level.dtype) for level in labels]

    def says_more(level: "pd.Series[Any]") -> bool:
        if level.name is None:
            return False
        twin = headers.get(str(level.name).strip().lower())
        return twin is None or list(map(cell, level)) != list(map(cell, frame.iloc[:, twin]))

    keys = [level.to_frame() for level in levels if says_more(level)]
    return pd.concat([*keys, frame.reset_index(drop=True)], axis=1)


def to_cells(table: str, frame: pd.DataFrame) -> Cells:
    """The headers and rows of `frame`, as those of the file `table`.csv."""
    frame = with_index(table, frame)
    columns = [_column_cells(column) for _, column in frame.items()]
    return list(map(str, frame.columns)), list(map(list, zip(*columns, strict=True)))


def months(texts: Sequence[Any]) -> pd.PeriodIndex:
    """Months spelled `2021-01` as periods, in any year."""
    ordinals = [(int(text[:-3]) - 1970) * 12 + int(text[-2:]) - 1 for text in texts]
    return months_from_1970(ordinals)


def months_from_1970(ordinals: Sequence[int]) -> pd.PeriodIndex:
    """Periods from their distance in months to 1970-01."""
    return pd.PeriodIndex(pd.arrays.PeriodArray(np.array(ordinals, np.int64), pd.PeriodDtype("M")))


def from_cells(table: str, cells: Cells) -> pd.DataFrame:
    """A case's table, with types that take any valid edit."""
    headers, rows = cells
    grid = np.array(rows, dtype=object).reshape(len(rows), len(headers))
    key = _KEYS.get(table)
    index: pd.Index[Any] = pd.RangeIndex(len(rows))
    if key is not None:
        labels, headers, grid = grid[:, 0].tolist(), headers[1:], grid[:, 1:]
        index = (months(labels) if key == "month" else pd.Index(labels, dtype=str)).rename(key)

    def column(header: str, values: Any) -> "pd.Series[Any]":
        if header in _TEXT.get(table, ()):
            return pd.Series(values, dtype=object)
        if header == "month":
            return pd.Series(months(values))
        if (table, header) == ("hydro", "spill_raises_tailrace"):
            return pd.Series(values == "true", dtype=bool)
        return pd.Series(values, dtype=float)

    columns = {header: column(header, grid[:, place]) for place, header in enumerate(headers)}
    return pd.DataFrame(columns, index=pd.RangeIndex(len(rows))).set_axis(index)
