import json
import os
import subprocess
from pathlib import Path

import pandas as pd
import pytest

import tailrace

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def case():
    return tailrace.example()


@pytest.fixture
def tiny():
    """The arguments of a case worked by hand, over two months of 1000 hours.

    The lake holds 100 m³/s for one month, gets 50 m³/s and makes 1 MW per m³/s, so it gives 200 of
    the 600 MW-months demanded. Gas gives 200 at 10 a MWh and the deficit 200 at 100: 22 million.
    """
    months = pd.period_range("2021-01", periods=2, freq="M")
    lake = {
        "name": "lake",
        "subsystem": "grid",
        "max_volume": 360,
        "initial_volume": 360,
        "max_turbined": 500,
        "productivity": 0.01,
        "forebay_0": 110,
        "tailrace_0": 10,
    }
    gas = {"name": "gas", "subsystem": "grid", "max_generation": 100, "cost_1": 10}
    return {
        "settings": {"name": "tiny", "start": "2021-01", "months": 2, "hours_per_month": 1000},
        "subsystems": pd.DataFrame({"name": ["grid"], "deficit_cost_1": [100]}),
        "hydro": pd.DataFrame([lake]),
        "thermal": pd.DataFrame([gas]),
        "demand": pd.DataFrame({"grid": [300, 300]}, index=months),
        "inflows": pd.DataFrame({"lake": [50, 50]}, index=months),
    }


@pytest.fixture
def peaked(tiny):
    rows = [("peak", 0.25, 450), ("rest", 0.75, 250)]
    blocks = [(month, *row) for month in tiny["demand"].index for row in rows]
    tiny["blocks"] = pd.DataFrame(blocks, columns=["month", "block", "share", "grid"])
    return tiny


@pytest.fixture(scope="session")
def deck():
    path = ROOT.parent / "shared" / "newave" / "2023-10"
    if not path.is_dir():
        absent = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        absent("../shared/newave/2023-10 is absent")
    return path


@pytest.fixture(scope="session")
def binary():
    """The `tailrace` command of this checkout."""
    build = ["cargo", "build", "--locked", "--quiet", "--bin=tailrace", "--message-format=json"]
    lines = subprocess.check_output(build, cwd=ROOT, text=True).splitlines()
    return next(Path(path) for line in lines if (path := json.loads(line).get("executable")))


@pytest.fixture
def command(binary):
    def run(*arguments):
        return subprocess.run([binary, *map(str, arguments)], capture_output=True, text=True)

    return run
