"""Hands a study's scenarios to a `concurrent.futures.Executor`, which schedules them.

A task only names the case, and a worker keeps the case once it has it. Executors have no common
call that reaches each worker once, so a worker gets it through Dask's own, else from a temporary
file, else by answering that it needs it.
"""

import os
import queue
import sys
import tempfile
import time
import uuid
from collections import Counter, deque
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeAlias

from . import _native, _worker
from ._errors import ExecutorError, TailraceError, warn

# How often a scenario is handed over before the executor is given up.
_ATTEMPTS = 3
# The longest wait before Ctrl-C and a cluster's new size are looked for, in seconds.
_HEARTBEAT = 0.5

_Task: TypeAlias = Future[str | _worker.NeedsCase]


def prepare(executor: Executor) -> None:
    """Checks `executor`, before the study touches its output folder."""
    if not isinstance(executor, Executor):
        hint = "; give it client.get_executor()" if hasattr(executor, "get_executor") else ""
        kind = type(executor).__name__
        raise TypeError(f"executor must be a concurrent.futures.Executor, not {kind}{hint}")
    # Executors have no public way to tell; those of the standard library and Dask keep these.
    if getattr(executor, "_shutdown", None) is True:
        raise ExecutorError("the executor was shut down")
    if (client := _dask_client(executor)) is not None:
        _threads(client)
    if isinstance(executor, ProcessPoolExecutor):
        # A pool forks at its first task. Any later, and its processes would inherit the lock on
        # the output folder and hold it past an interruption.
        with suppress(BrokenExecutor), _reaching():
            executor.submit(int)


def _dask_client(executor: Executor) -> Any:
    dask = sys.modules.get("distributed.cfexecutor")
    is_dask = dask is not None and isinstance(executor, dask.ClientExecutor)
    return getattr(executor, "_client", None) if is_dask else None


@contextmanager
def _reaching() -> Iterator[None]:
    """Around a call to an executor or its cluster, each of which refuses in its own way."""
    try:
        yield
    except (BrokenExecutor, TailraceError):
        raise
    except Exception as error:
        raise ExecutorError(f"the executor was shut down or is out of reach ({error!r})") from error


def _threads(client: Any) -> dict[str, int]:
    """The threads of each worker of a Dask cluster."""
    if client.status in ("closing", "closed"):
        raise ExecutorError("the executor's Dask client is closed")
    with _reaching():
        return dict(client.nthreads())


class _Workers:
    """An executor's workers, and the case on its way to them."""

    def __init__(self, executor: Executor, case: _native.Case, folder: str) -> None:
        self.executor, self.client = executor, _dask_client(executor)
        self.stored = case.store().encode()
        self.ticket = _worker.Ticket(_worker.digest(self.stored), None)
        self.served: set[str] = set()
        if self.client is None:
            path = Path(folder, "case.json")
            path.write_bytes(self.stored)
            self.ticket = self.ticket._replace(path=str(path))

    def muster(self) -> int:
        """Gives a cluster's new workers the case, and counts the tasks that can run at once."""
        if self.client is None:
            return int(getattr(self.executor, "_max_workers", None) or os.cpu_count() or 1)
        threads = _threads(self.client)
        if new := sorted(threads.keys() - self.served):
            # A worker that this misses asks for the case, and a faulty one fails its tasks.
            with _reaching():
                keep = (_worker.keep, self.ticket, self.stored)
                self.client.run(*keep, workers=new, on_error="ignore")
            self.served.update(new)
        return max(1, sum(threads.values()))

    def submit(self, task: str, with_case: bool) -> _Task:
        stored, nonce = self.stored if with_case else None, uuid.uuid4().hex
        with _reaching():
            call = (_native.VERSION, self.ticket, stored, task, nonce)
            return self.executor.submit(_worker.run, *call)


def run(
    plan: _native.Campaign,
    case: _native.Case,
    executor: Executor,
    at_once: int | None,
    progress: Callable[[int, int], None],
) -> None:
    """Runs and records the pending scenarios. If the executor fails, warns and leaves the rest.

    One that is shut down or out of reach is an `ExecutorError`, once what has ended is recorded.
    """
    with tempfile.TemporaryDirectory(prefix="tailrace-", ignore_cleanup_errors=True) as folder:
        cause = _Flight(plan, _Workers(executor, case, folder), progress).run(at_once)
    if cause is not None and (left := len(plan.pending())):
        warn([f"the executor failed ({cause}); the scenarios left ({left}) run on this machine"])


class _Flight:
    """The scenarios that an executor holds, which are few, and those waiting to be handed over."""

    def __init__(
        self, plan: _native.Campaign, workers: _Workers, progress: Callable[[int, int], None]
    ) -> None:
        self.plan, self.workers, self.progress = plan, workers, progress
        # Each scenario, with whether to send the case along.
        self.waiting = deque((index, False) for index in plan.pending())
        self.flying: dict[_Task, int] = {}
        self.ended: queue.SimpleQueue[_Task] = queue.SimpleQueue()
        self.failures: Counter[int] = Counter()
        self.returned: set[int] = set()
        self.answered: set[_worker.NeedsCase] = set()
        self.cause: str | None = None

    def run(self, at_once: int | None) -> str | None:
        """Ends when nothing is in flight, and gives why the executor was given up, if it was."""
        size, mustered = self.workers.muster(), time.monotonic()
        try:
            while True:
                if time.monotonic() - mustered > _HEARTBEAT:
                    size, mustered = self.workers.muster(), time.monotonic()
                # Twice the size, so that no worker waits for its next scenario.
                self.fill(at_once or 2 * size)
                if not self.flying:
                    return self.cause
                try:
                    task = self.ended.get(timeout=_HEARTBEAT)
                except queue.Empty:
                    continue
                self.land(task)
        except ExecutorError:
            for task in [task for task in self.flying if task.done()]:
                self.land(task)
            raise
        finally:
            for task in self.flying:
                task.cancel()

    def fill(self, limit: int) -> None:
        while self.waiting and self.cause is None and len(self.flying) < limit:
            index, with_case = self.waiting.popleft()
            try:
                task = self.workers.submit(self.plan.task(index), with_case)
            except BrokenExecutor as error:
                self.cause = repr(error)
            else:
                self.flying[task] = index
                task.add_done_callback(self.ended.put)

    def land(self, task: _Task) -> None:
        index = self.flying.pop(task)
        error = None if task.cancelled() else task.exception()
        if isinstance(error, TailraceError | KeyboardInterrupt):
            raise error
        if task.cancelled() or error is not None:
            self.failures[index] += 1
            self.waiting.appendleft((index, False))
            if self.failures[index] >= _ATTEMPTS:
                self.cause = "its tasks were cancelled" if error is None else repr(error)
        elif isinstance(answer := task.result(), str):
            self.plan.record(answer)
            self.progress(*self.plan.progress())
        else:
            # A worker returns several scenarios before the case reaches it, and one copy serves
            # them all. That copy may go to another worker, so a scenario returns twice at most.
            with_case = answer not in self.answered or index in self.returned
            self.waiting.appendleft((index, with_case))
            self.answered.add(answer)
            self.returned.add(index)
