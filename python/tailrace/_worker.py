"""What runs on an executor's workers."""

import hashlib
import os
import platform
import threading
from collections import OrderedDict
from pathlib import Path
from typing import NamedTuple

from . import _native
from ._errors import TailraceError

# Enough for a few studies that share the workers.
_CASES_KEPT = 4

_cases: OrderedDict[str, _native.Case] = OrderedDict()
_lock = threading.Lock()


class Ticket(NamedTuple):
    """Names a study's case in a few bytes."""

    digest: str
    path: str | None
    """A copy of the stored case, for workers that see the same files."""


class NeedsCase(NamedTuple):
    """The answer of a process that does not hold the case and was not sent it."""

    host: str
    process: int


def digest(stored: bytes) -> str:
    """The name of a stored case."""
    return hashlib.sha256(stored).hexdigest()


def run(
    release: str, ticket: Ticket, stored: bytes | None, task: str, nonce: str
) -> str | NeedsCase:
    """The outcome of `task`.

    `nonce` keeps Dask, which names a call by its arguments, from reusing an earlier answer.
    """
    if release != _native.VERSION:
        raise TailraceError(
            f"a worker has Tailrace {_native.VERSION} and the study has {release}; "
            "install the same release on both"
        )
    case = _case(ticket, stored)
    if case is None:
        return NeedsCase(platform.node(), os.getpid())
    return _native.run_scenario(case, task)


def keep(ticket: Ticket, stored: bytes) -> None:
    """Holds the case for the tasks to come."""
    _case(ticket, stored)


def _case(ticket: Ticket, stored: bytes | None) -> _native.Case | None:
    with _lock:
        if ticket.digest not in _cases:
            stored = stored or _read(ticket)
            if stored is None:
                return None
            _cases[ticket.digest] = _native.Case.reopen(stored.decode())
            if len(_cases) > _CASES_KEPT:
                _cases.popitem(last=False)
        _cases.move_to_end(ticket.digest)
        return _cases[ticket.digest]


def _read(ticket: Ticket) -> bytes | None:
    if ticket.path is None:
        return None
    try:
        stored = Path(ticket.path).read_bytes()
    except OSError:
        return None
    # On another machine the same path may be another file.
    return stored if digest(stored) == ticket.digest else None
