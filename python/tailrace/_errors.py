"""The package's exceptions and its warning."""

import sys
import warnings
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from types import FrameType
from typing import Any


class TailraceError(Exception):
    """The base of every exception below."""


class InputError(TailraceError, ValueError):
    """The case, deck or options are wrong. The message has every fault found, one to a line."""


class OutputError(TailraceError, OSError):
    """Results could not be written, or would have replaced something that is not a result."""


class NoResultError(TailraceError, LookupError):
    """A table was asked of a solve or study that does not have it. The message says why."""


class ExecutorError(TailraceError, RuntimeError):
    """A study's executor was shut down, or its cluster cannot be reached."""

    _resume: Callable[[Executor | None], Any] | None = None

    def resume(self, executor: Executor | None = None) -> Any:
        """Finishes the study on `executor`, or on this machine, and gives its `Study`.

        The scenarios that had ended are not run again.
        """
        resume, self._resume = self._resume, None
        if resume is None:
            raise TailraceError("this study was resumed already, or belongs to another process")
        return resume(executor)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), self.args


class TailraceWarning(UserWarning):
    """Something was ignored or looks like a mistake, but the work goes on."""


def warn(messages: Iterable[str]) -> None:
    """Issues each message from the line of the user's code that called the package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, TailraceWarning, stacklevel=level)
