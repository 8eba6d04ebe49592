"""Long calls let other threads run, and stop on Ctrl-C."""

import os
import signal
import sys
import threading
import time
from concurrent.futures import Executor, Future

import pandas as pd
import pytest

import tailrace

pytestmark = pytest.mark.skipif(os.name != "posix", reason="a process cannot send itself Ctrl-C")


@pytest.fixture
def long_case(case):
    months = pd.period_range(case.settings["start"], periods=900, freq="M")
    case.demand = pd.DataFrame(case.demand.iloc[0].to_dict(), index=months)
    case.settings |= {"months": len(months), "inflow_start": "1931-01"}
    case.check()
    return case


def test_a_solve_releases_the_gil_and_stops_on_ctrl_c(long_case):
    """Signals that wait for a call to return are handled once, so the third proves that they are
    handled during it. The thread that sends them needs the GIL to do so."""
    handled, ended = [], threading.Event()

    def handler(number, frame):
        handled.append((frame.f_code.co_name, frame.f_lasti))
        if not ended.is_set() and handled[-1][0] == "solve" and handled[-3:] == [handled[-1]] * 3:
            ended.set()
            signal.default_int_handler(number, frame)

    def press():
        while not ended.wait(0.005):
            os.kill(os.getpid(), signal.SIGINT)

    before, presser = signal.signal(signal.SIGINT, handler), threading.Thread(target=press)
    presser.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            # The slowest variant, with a tolerance that it cannot reach.
            tailrace.solve(long_case, method="thesis", tolerance=1e-14, max_iterations=5000)
    finally:
        ended.set()
        presser.join()
        signal.signal(signal.SIGINT, before)


@pytest.fixture
def ctrl_c_in():
    """Sends Ctrl-C from another thread once the main one is in the function of that name."""
    before, ended = signal.signal(signal.SIGINT, signal.default_int_handler), threading.Event()

    def press(function):
        main = threading.main_thread().ident
        while not ended.is_set():
            seen = sys._current_frames()[main].f_code.co_name
            time.sleep(0.1)
            if seen == function == sys._current_frames()[main].f_code.co_name:
                return os.kill(os.getpid(), signal.SIGINT)

    yield lambda function: threading.Thread(target=press, args=[function]).start()
    ended.set()
    signal.signal(signal.SIGINT, before)


def test_a_study_stops_on_ctrl_c_in_the_middle_of_a_scenario(long_case, ctrl_c_in, tmp_path):
    options, seen = {"policy": "rolling", "to_year": 1931, "out": tmp_path}, []

    def progress(done, total):
        seen.append(done)
        ctrl_c_in("study")

    with pytest.raises(KeyboardInterrupt):
        tailrace.study(long_case, progress=progress, **options)
    assert seen == [0]
    assert [path.name for path in tmp_path.iterdir()] == ["unfinished-study.bin"]


def test_ctrl_c_cancels_what_an_executor_has_not_begun(case, ctrl_c_in):
    futures = []

    class Busy(Executor):
        def submit(self, function, /, *arguments):
            futures.append(Future())
            return futures[-1]

    ctrl_c_in("run")
    with pytest.raises(KeyboardInterrupt):
        tailrace.study(case, executor=Busy(), threads=3)
    assert [future.cancelled() for future in futures] == [True] * 3
