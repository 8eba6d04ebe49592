"""Inflow scenarios given as a DataFrame, which are read as the file `series.csv`."""

import csv
import os
import re
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import pandas as pd

from ._errors import InputError
from ._frames import to_cells, with_index

T = TypeVar("T")

# How many rows of a DataFrame of series are Python objects at once.
_ROWS_AT_ONCE = 50_000


def with_series(
    call: Callable[[dict[str, object]], tuple[T, list[str]]], keywords: dict[str, object]
) -> tuple[T, list[str]]:
    """What `call` gives for `keywords`, and its warnings, when their `series` may be a frame."""
    series = keywords["series"]
    if not isinstance(series, pd.DataFrame):
        return call(keywords)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "series.csv")
        _write_series(series, path)
        try:
            made, warnings = call(keywords | {"series": path})
        except InputError as error:
            raise InputError(str(error).replace(folder + os.sep, "")) from None
    return made, [warning.replace(folder + os.sep, "") for warning in warnings]


def _write_series(series: pd.DataFrame, path: Path) -> None:
    def text(value: float | str | None) -> str | None:
        if isinstance(value, float):
            # A scenario numbered 1 is not named 1.0.
            return repr(value).removesuffix(".0")
        # The reader drops the apostrophe that keeps a spreadsheet from running a name.
        return f"'{value}" if value and re.match(r"'+[=+@-]", value) else value

    series = with_index("series", series)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(series.columns)
        for first in range(0, len(series), _ROWS_AT_ONCE):
            _, rows = to_cells("series", series.iloc[first : first + _ROWS_AT_ONCE])
            writer.writerows(map(text, row) for row in rows)
