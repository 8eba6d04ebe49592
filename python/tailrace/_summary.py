"""What the results of solves, plans and studies share: figures from `summary.json`, and tables."""

import copy
import json
from typing import Any, Generic, Never, Self, TypeVar, overload

import pandas as pd

from ._errors import NoResultError

T = TypeVar("T")


class Summarised:
    """A result that has a `summary.json`."""

    __slots__ = ("_summary", "_tables")

    def _summarise(self, text: str) -> None:
        self._summary: dict[str, Any] = json.loads(text)
        # Each table is made when first asked for, then kept.
        self._tables: dict[str, pd.DataFrame] = {}

    def _require_blocks(self, table: str) -> None:
        if table.endswith("_blocks") and not self._summary["options"].get("blocks"):
            raise NoResultError(f"only a run with `blocks=True` has the table `{table}`")

    @property
    def summary(self) -> dict[str, Any]:
        """A copy of all that `summary.json` holds."""
        return copy.deepcopy(self._summary)

    @property
    def warnings(self) -> list[str]:
        """What the case lacks of its deck, and whatever else was ignored or filled in."""
        return list(self._summary["warnings"])

    @property
    def what_ifs(self) -> list[str]:
        """The what-ifs applied to the case."""
        return list(self._summary["what_ifs"])

    @property
    def notes(self) -> list[str]:
        """What a reader of the figures must know."""
        return list(self._summary["notes"])


class Figure(Generic[T]):
    """The field of `summary.json` that has the attribute's name."""

    def __init__(self, doc: str) -> None:
        self.__doc__ = doc

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    @overload
    def __get__(self, result: None, owner: type) -> Self: ...
    @overload
    def __get__(self, result: Summarised, owner: type) -> T: ...
    def __get__(self, result: Summarised | None, owner: type) -> Any:
        return self if result is None else copy.copy(result._summary[self.name])

    def __set__(self, result: Summarised, value: Never) -> None:
        raise AttributeError(f"a result's {self.name} cannot be set")
