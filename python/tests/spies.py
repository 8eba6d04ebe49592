"""Runs on workers, to count how often each is given a case."""

import os

from tailrace import _native, _worker

opened = copies = 0


def watch():
    """Counts the stored cases that this process opens."""
    reopen = _native.Case.reopen

    def counted(text):
        global opened
        opened += 1
        return reopen(text)

    _native.Case.reopen = staticmethod(counted)


def call(function, *arguments):
    """A task's result, with who ran it and the cases opened there so far."""
    return function(*arguments), os.getpid(), opened


def without_shared_files():
    watch()
    _worker._read = lambda ticket: None


def watch_dask():
    """Also counts the copies of a case that reach this process, used or not."""
    watch()
    find = _worker._case

    def counted(ticket, stored):
        global copies
        copies += stored is not None
        return find(ticket, stored)

    _worker._case = counted


def traffic(dask_worker):
    tasks = dask_worker.state.executed_count
    return {"pid": os.getpid(), "opened": opened, "copies": copies, "tasks": tasks}
