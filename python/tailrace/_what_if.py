"""What-ifs as keywords, spelled for the library as the command line's flags."""

import numbers
import os
from collections.abc import Mapping, Sequence
from typing import TypeAlias

import pandas as pd

from . import _native
from ._errors import InputError, warn
from ._frames import Cells, to_cells
from ._types import StrPath

Scale: TypeAlias = Mapping[str, float] | str | Sequence[str]
Storage: TypeAlias = float | Mapping[str, float] | str | Sequence[str | float]
Changes: TypeAlias = StrPath | pd.DataFrame | Sequence[StrPath | pd.DataFrame]


def _number(keyword: str, value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputError(f"{keyword}: expected a number, not {value!r}")
    return repr(float(value)).removesuffix(".0")


def _each(given: object) -> Sequence[object]:
    return given if isinstance(given, list | tuple) else () if given is None else [given]


def _flags(keyword: str, given: object) -> list[str]:
    if isinstance(given, Mapping | pd.Series):
        return [f"{key}={_number(keyword, value)}" for key, value in given.items()]
    return [one if isinstance(one, str) else _number(keyword, one) for one in _each(given)]


def _changes(given: object) -> StrPath | Cells:
    if isinstance(given, pd.DataFrame):
        return to_cells("changes", given)
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"changes: expected a path or a DataFrame, not {given!r}")
    return given


def applied(
    case: _native.Case,
    scale: Scale | None,
    initial_storage: Storage | None,
    changes: Changes | None,
) -> _native.Case:
    """`case` with these what-ifs. Issues the warnings that they add."""
    factors, storages = _flags("scale", scale), _flags("initial_storage", initial_storage)
    rows = [_changes(one) for one in _each(changes)]
    if not (factors or storages or rows):
        return case
    changed, known = case.what_if(factors, storages, rows), case.warnings()
    warn(warning[1] for warning in changed.warnings() if warning not in known)
    return changed
