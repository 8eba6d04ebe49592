"""The user's function that is told how far a long call has come."""

from collections.abc import Callable
from typing import TypeAlias

Progress: TypeAlias = Callable[[int, int], object]


def rising(progress: Progress | None) -> Callable[[int, int], None]:
    """A function that passes on only the counts that are higher than any before."""
    shown = -1

    def show(done: int, total: int) -> None:
        nonlocal shown
        if progress is not None and done > shown:
            shown = done
            progress(done, total)

    return show
