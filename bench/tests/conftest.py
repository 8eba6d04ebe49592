import json

import pytest

from tailrace_bench.peer.__main__ import main

# One month of 1000 hours, so 1 m³/s is 3.6 hm³ and 1 MW is 1000 MWh.
SETTINGS = """format = 1
name = "test"
start = "2021-01"
months = {months}
hours_per_month = 1000
"""

# A lake of 360 hm³ (100 m³/s) with an inflow of 50 m³/s, whose plant makes 1 MW per m³/s.
LAKE = {
    "name": "lake",
    "subsystem": "grid",
    "max_volume": 360,
    "initial_volume": 360,
    "max_turbined": 500,
    "productivity": 0.01,
    "forebay_0": 110,
    "tailrace_0": 10,
}


@pytest.fixture
def write_case(tmp_path):
    """The lake, a 100 MW thermal plant at 10 a MWh, and 300 MW of demand; deficit costs 100."""

    def write(lake=None, penalties="", months=1, **tables):
        folder = tmp_path / "case"
        folder.mkdir()
        (folder / "case.toml").write_text(
            f"{SETTINGS.format(months=months)}[penalties]\n{penalties}"
        )
        plant = LAKE | (lake or {})
        usual = {
            "hydro": f"{','.join(plant)}\n{','.join(map(str, plant.values()))}",
            "thermal": "name,subsystem,max_generation,cost_1\ngas,grid,100,10",
            "subsystems": "name,deficit_cost_1\ngrid,100",
            "demand": "month,grid\n2021-01,300",
            "inflows": "month,lake\n2021-01,50",
        }
        for name, text in (usual | tables).items():
            (folder / f"{name}.csv").write_text(text)
        return folder

    return write


@pytest.fixture
def solve(tmp_path):
    """Returns the solver's objective and the result folder."""

    def run(case, *options):
        out = tmp_path / "out"
        assert main(["solve", str(case), "--out", str(out), *options]) == 0
        return json.loads((out / "summary.json").read_text())["objective"], out

    return run
