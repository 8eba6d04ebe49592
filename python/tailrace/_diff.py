"""How one run differs from another."""

import json
from typing import Any, Self

import pandas as pd

from . import _native
from ._types import Language, StrPath

_COLUMNS = {"quantity": str, "name": str, "period": str, "unit": str, "a": float, "b": float}


class Diff:
    """Run B against run A. `print` shows the short table of `tailrace diff`."""

    __slots__ = ("_about", "_diff")

    def __init__(self) -> None:
        raise TypeError("a Diff comes from tailrace.diff()")

    def _open(self, compared: _native.Diff) -> Self:
        self._diff = compared
        self._about: dict[str, Any] = json.loads(compared.summary())
        return self

    @property
    def table(self) -> pd.DataFrame:
        """The rows of `diff.csv`: each figure in `a` and `b`, and its `change`."""
        frame = pd.DataFrame(self._about["rows"], columns=list(_COLUMNS)).astype(_COLUMNS)
        return frame.assign(change=frame["b"] - frame["a"])

    @property
    def inputs(self) -> list[str]:
        """What differed in the inputs."""
        return list(self._about["inputs"])

    @property
    def notes(self) -> list[str]:
        """What a reader of the figures must know."""
        return list(self._about["notes"])

    def write(self, folder: StrPath, *, lang: Language = "en") -> None:
        """Writes what `tailrace diff --out` does: `diff.csv` and the report."""
        self._diff.write(folder, lang)

    def _page(self, lang: Language) -> str:
        return self._diff.report(lang)

    def __getstate__(self) -> dict[str, Any]:
        return {"diff": self._diff.store()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._open(_native.Diff.reopen(state["diff"]))

    def __repr__(self) -> str:
        return str(self._about["text"])


def diff(a: StrPath, b: StrPath, *, out: StrPath | None = None, lang: Language = "en") -> Diff:
    """Compares two folders of results of the same kind and months, as `tailrace diff` does."""
    compared = object.__new__(Diff)._open(_native.diff(a, b))
    if out is not None:
        compared.write(out, lang=lang)
    return compared
