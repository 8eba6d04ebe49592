"""A study on a real Dask scheduler and two worker processes, all on loopback."""

import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager

import pandas as pd
import pytest
from distributed import Client

import spies
import tailrace
from support import assert_same_study, files

PATIENCE = 120
OPTIONS = {"months": 24}


@contextmanager
def dask(folder, *arguments):
    command = [sys.executable, "-m", "dask", *map(str, arguments)]
    loopback = ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
    # The workers import the package and the spies from where this process does.
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    process = subprocess.Popen(command + loopback, cwd=folder, env=environment)
    try:
        yield process
    finally:
        process.kill()
        process.wait()


def address_in(path):
    deadline = time.monotonic() + PATIENCE
    while time.monotonic() < deadline:
        try:
            return json.loads(path.read_text())["address"]
        except (OSError, ValueError):
            time.sleep(0.1)
    pytest.fail("the scheduler did not start")


@pytest.fixture
def cluster(tmp_path):
    """A client, and the processes of its two workers. Nothing restarts a worker that dies."""
    file = tmp_path / "scheduler.json"
    worker = ["--nthreads=1", "--no-nanny", f"--local-directory={tmp_path}"]
    with dask(tmp_path, "scheduler", "--port=0", f"--scheduler-file={file}"):
        address = address_in(file)
        with (
            dask(tmp_path, "worker", address, *worker) as first,
            dask(tmp_path, "worker", address, *worker) as second,
            Client(address, timeout=PATIENCE) as client,
        ):
            client.wait_for_workers(2, timeout=PATIENCE)
            yield client, [first, second]


def test_a_study_spreads_over_dask_and_survives_a_killed_worker(case, cluster, tmp_path):
    client, workers = cluster
    local = tailrace.study(case, out=tmp_path / "local", **OPTIONS)
    client.run(spies.watch_dask)
    before = {}

    def kill(done, total):
        if done == 40:
            before.update(client.run(spies.traffic))
            workers[0].kill()

    with pytest.raises(TypeError, match=r"client.get_executor\(\)"):
        tailrace.study(case, executor=client)
    executor = client.get_executor()
    spread = tailrace.study(
        case, executor=executor, out=tmp_path / "dask", progress=kill, **OPTIONS
    )

    assert_same_study(spread, local)
    assert files(tmp_path / "dask") == files(tmp_path / "local")
    # Both worked, and each was sent the case once.
    assert {worker["pid"] for worker in before.values()} == {worker.pid for worker in workers}
    for worker in before.values():
        assert (worker["copies"], worker["opened"]) == (1, 1)
        assert worker["tasks"] > 0
    # The survivor did the rest, with the case that it had.
    [(address, survivor)] = client.run(spies.traffic).items()
    assert (survivor["pid"], survivor["copies"]) == (workers[1].pid, 1)
    assert survivor["tasks"] - before[address]["tasks"] > 30


def test_studies_that_draw_or_have_blocks_are_the_same_on_dask(case, cluster, tmp_path):
    client, _ = cluster
    hedged = {"policy": "stochastic", "scenarios": 4, "risk": (0.25, 0.5), "to_year": 1933}
    case.blocks = pd.DataFrame(
        {"month": month, "block": block, "share": 0.5, **(factor * case.demand.loc[month])}
        for month in case.demand.index
        for block, factor in (("heavy", 1.1), ("light", 0.9))
    )
    by_block = {"policy": "rolling", "blocks": True, "to_year": 1932, "scale": {"inflows": 0.9}}
    studies = {"drawn": {"synthetic": 6, "seed": 5}, "hedged": hedged, "by block": by_block}
    for name, options in studies.items():
        here, there = tmp_path / name / "here", tmp_path / name / "there"
        assert tailrace.study(case, out=here, months=3, **options).status == "optimal"
        tailrace.study(case, out=there, months=3, executor=client.get_executor(), **options)
        assert files(there) == files(here)


def test_a_cluster_that_goes_away_is_our_error_and_keeps_what_had_ended(case, cluster, tmp_path):
    client, _ = cluster
    options, seen = {"months": 12, "to_year": 1960, "out": tmp_path / "out"}, []
    ended = client.get_executor()
    ended.shutdown()
    with pytest.raises(tailrace.ExecutorError, match="shut down"):
        tailrace.study(case, executor=ended, **options)

    def close(done, total):
        if done == 5:
            client.close()

    executor = client.get_executor()
    with pytest.raises(tailrace.ExecutorError, match="of 30 scenarios are kept"):
        tailrace.study(case, executor=executor, progress=close, **options)
    with pytest.raises(tailrace.ExecutorError, match="client is closed"):
        tailrace.study(case, executor=executor, **options)
    tailrace.study(case, progress=lambda done, total: seen.append(done), **options)
    assert 5 <= seen[0] < seen[-1] == 30
