"""Studies on the executors of the standard library."""

import multiprocessing
import os
import pickle
import signal
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor

import pytest

import spies
import tailrace
from support import assert_same_study, files
from tailrace import ExecutorError, TailraceError, TailraceWarning

OPTIONS = {"from_year": 1940, "to_year": 1969, "months": 12}
SCENARIOS = 30
SPAWN = multiprocessing.get_context("spawn")


@pytest.fixture(scope="module")
def local():
    return tailrace.study(tailrace.example(), **OPTIONS)


class Metered(Executor):
    """Passes tasks to a pool, noting their size, their worker and the cases that it opened."""

    def __init__(self, pool):
        self.pool, self.sizes, self.opened = pool, [], {}

    def submit(self, function, /, *arguments):
        outer = Future()

        def unwrap(inner):
            result, pid, self.opened[pid] = inner.result()
            outer.set_result(result)

        self.sizes.append(len(pickle.dumps(arguments)))
        self.pool.submit(spies.call, function, *arguments).add_done_callback(unwrap)
        return outer


class Inline(Executor):
    """Runs each task at once, unless `fails` says so of its number."""

    def __init__(self, fails=lambda number: False):
        self.fails, self.submitted = fails, 0

    def submit(self, function, /, *arguments):
        future, self.submitted = Future(), self.submitted + 1
        if self.fails(self.submitted):
            future.set_exception(ConnectionError("worker lost"))
        else:
            future.set_result(function(*arguments))
        return future


def test_threads_write_the_same_files_under_the_rolling_policy(case, tmp_path):
    options = {"policy": "rolling", "from_year": 1951, "to_year": 1955, "months": 6}
    tailrace.study(case, out=tmp_path / "local", **options)
    with ThreadPoolExecutor(3) as pool:
        tailrace.study(case, out=tmp_path / "pool", executor=pool, **options)
    assert files(tmp_path / "pool") == files(tmp_path / "local")


def test_each_process_gets_the_case_once_and_no_task_carries_it(case, local):
    with ProcessPoolExecutor(2, SPAWN, initializer=spies.watch) as pool:
        metered = Metered(pool)
        assert_same_study(tailrace.study(case, executor=metered, **OPTIONS), local)
    assert set(metered.opened.values()) == {1}
    assert len(metered.sizes) == SCENARIOS
    assert sum(metered.sizes) < len(pickle.dumps(case))


def test_a_worker_that_shares_no_files_is_sent_the_case_when_it_asks(case, local):
    with ProcessPoolExecutor(1, SPAWN, initializer=spies.without_shared_files) as pool:
        metered = Metered(pool)
        assert_same_study(tailrace.study(case, executor=metered, threads=4, **OPTIONS), local)
    assert list(metered.opened.values()) == [1]
    assert sum(size > len(pickle.dumps(case)) for size in metered.sizes) == 1


def test_workers_do_not_mistake_an_edited_case_for_the_one_they_hold(case, local):
    tailrace.study(case, executor=Inline(), **OPTIONS)
    case.demand *= 1.05
    edited = tailrace.study(case, executor=Inline(), **OPTIONS)
    assert edited.mean_cost > local.mean_cost
    assert_same_study(edited, tailrace.study(case, **OPTIONS))


def test_work_in_flight_is_bounded(case):
    inline, ahead = Inline(), []

    def progress(done, total):
        ahead.append(inline.submitted - done)

    tailrace.study(case, executor=inline, threads=3, progress=progress, **OPTIONS)
    # Each call comes just after one of the three has been recorded.
    assert max(ahead) == 2
    assert inline.submitted == SCENARIOS


def test_a_lost_task_is_handed_over_again(case, local):
    flaky = Inline(fails=lambda number: number in (2, 9, 10))
    assert_same_study(tailrace.study(case, executor=flaky, **OPTIONS), local)
    assert flaky.submitted == SCENARIOS + 3


def test_an_executor_that_keeps_failing_is_given_up_with_a_warning(case, local):
    failing = Inline(fails=lambda number: number > 10)
    with pytest.warns(TailraceWarning, match=r"worker lost.*scenarios left \(20\)"):
        assert_same_study(tailrace.study(case, executor=failing, **OPTIONS), local)


def test_a_study_outlives_a_pool_broken_by_a_killed_process(case, local):
    with ProcessPoolExecutor(1, SPAWN) as pool:
        pid = pool.submit(os.getpid).result()

        def kill(done, total):
            if done == 5:
                os.kill(pid, signal.SIGTERM)

        with pytest.warns(TailraceWarning, match="BrokenProcessPool"):
            study = tailrace.study(case, executor=pool, progress=kill, **OPTIONS)
    assert_same_study(study, local)


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="no fork here")
def test_an_interrupted_study_resumes_on_the_same_forked_pool(case, local, tmp_path):
    def stop(done, total):
        if done == 5:
            raise KeyboardInterrupt

    with ProcessPoolExecutor(2, multiprocessing.get_context("fork")) as pool:
        with pytest.raises(KeyboardInterrupt):
            tailrace.study(case, executor=pool, out=tmp_path, progress=stop, **OPTIONS)
        metered = Metered(pool)
        assert_same_study(tailrace.study(case, executor=metered, out=tmp_path, **OPTIONS), local)
    assert len(metered.sizes) == SCENARIOS - 5


@pytest.mark.parametrize("kind", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_an_executor_already_shut_down_leaves_earlier_results_alone(case, kind, tmp_path):
    tailrace.study(case, out=tmp_path, months=2, to_year=1932)
    before, pool = files(tmp_path), kind(1)
    pool.shutdown()
    with pytest.raises(ExecutorError, match="shut down"):
        tailrace.study(case, executor=pool, out=tmp_path, **OPTIONS)
    assert files(tmp_path) == before


@pytest.mark.parametrize("on_disk", [False, True])
def test_an_executor_shut_down_half_way_keeps_what_had_ended(case, local, on_disk, tmp_path):
    pool, rest = ThreadPoolExecutor(1), Inline()
    options = OPTIONS | ({"out": tmp_path, "restart": True} if on_disk else {})

    def stop(done, total):
        if done == 5:
            pool.shutdown()

    # The sixth was in flight, and `shutdown` waited for it.
    with pytest.raises(ExecutorError, match=r"shut down.*6 of 30 scenarios are kept") as raised:
        tailrace.study(case, executor=pool, progress=stop, threads=2, **options)
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)
    assert_same_study(raised.value.resume(rest), local)
    assert rest.submitted == SCENARIOS - 6


def test_a_worker_of_another_release_is_an_error(case, monkeypatch):
    with ProcessPoolExecutor(1, SPAWN) as pool:
        monkeypatch.setattr(tailrace._native, "VERSION", "0.0.1")
        with pytest.raises(TailraceError, match=r"the study has 0.0.1"):
            tailrace.study(case, executor=pool, **OPTIONS)


def test_what_is_not_an_executor_is_refused(case):
    with pytest.raises(TypeError, match="Executor, not int"):
        tailrace.study(case, executor=4)
