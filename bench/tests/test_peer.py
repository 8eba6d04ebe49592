import json

import numpy as np
import pytest

from tailrace_bench.peer.case import Case
from tailrace_bench.peer.check import check
from tailrace_bench.peer.files import read_csv, write_csv
from tailrace_bench.peer.tailrace import tailrace_level

TERMS = "constraint,quantity,name,weight\nc,{},lake,{}"

# Each entry: changes to the fixture's case, and the cost of an hour, worked on paper.
# Unchanged, the lake gives 150 MW, gas 100 MW and the deficit is 50 MW.
WORKED = {
    "plain": ({}, 1000 + 50 * 100),
    "tiers": (
        {"subsystems": "name,tier_depth_1,tier_cost_1,tier_depth_2,tier_cost_2\ngrid,.1,50,.9,200"},
        1000 + 30 * 50 + 20 * 200,
    ),
    "committed output": (
        {
            "thermal": "name,subsystem,max_generation,cost_1,committed_generation\n"
            "gas,grid,100,10,40"
        },
        400 + 110 * 100,
    ),
    # 360 mm on 100 km² is 36 hm³, or 10 m³/s.
    "evaporation": ({"lake": {"area_0": 100, "evaporation_1": 360}}, 1000 + 60 * 100),
    # The mean volume is 180 hm³, so the head is 118 m.
    "head at the mean volume": ({"lake": {"forebay_1": 0.1}}, 1000 + (200 - 177) * 100),
    "fractional loss": ({"lake": {"loss_kind": "fraction", "loss": 0.2}}, 1000 + 80 * 100),
    "hard floor": ({"lake": {"operating_min_volume": 36}}, 1000 + 60 * 100),
    # A hm³ would save 27,778, so the floor is broken by all its 36 hm³, at the plant's own price.
    "priced floor": (
        {
            "lake": {"operating_min_volume": 36, "operating_min_volume_penalty": 1000},
            "penalties": "operating_min_volume = 1e9",
        },
        6000 + 36,
    ),
    "priced cap": (
        {"lake": {"max_outflow": 100}, "penalties": "max_outflow = 1000"},
        6000 + 50 * 3.6,
    ),
    # Only the 30 m³/s that the river lacks may go unmet, however cheap that is.
    "priced withdrawal": (
        {"lake": {"withdrawal": 80}, "penalties": "withdrawal = 1000"},
        1000 + 100 * 100 + 30 * 3.6,
    ),
    # 72 hm³, or 20 m³/s, stay in the lake.
    "stored energy": (
        {
            "constraints": f"name,min\nc,{72 / 2.63}",
            "constraint_terms": TERMS.format("stored_energy", 1),
        },
        1000 + 70 * 100,
    ),
    "priced sum": (
        {
            "constraints": "name,max,penalty\nc,200,5",
            "constraint_terms": TERMS.format("generation", 2),
        },
        6000 + 100 * 5,
    ),
    # Gas may give 40 MW, half of what the lake's 150 MW leave of 230.
    "thermal term": (
        {
            "constraints": "name,max\nc,230",
            "constraint_terms": TERMS.format("generation", 1) + "\nc,thermal_generation,gas,2",
        },
        400 + 110 * 100,
    ),
    "spill term": (
        {"constraints": "name,min\nc,30", "constraint_terms": TERMS.format("spill", 1)},
        1000 + 80 * 100,
    ),
    # Each of the 20 m³/s that the channel takes gives 2 MW below, in place of 1 MW.
    "diversion": (
        {
            "hydro": "name,subsystem,max_volume,initial_volume,max_turbined,productivity,forebay_0,"
            "max_diversion,diversion_to\nlake,grid,360,360,500,.01,100,20,fall\n"
            "fall,grid,0,0,500,.01,200,,",
            "inflows": "month,lake,fall\n2021-01,50,0",
        },
        1000 + 30 * 100,
    ),
    # The rows of a block, and those of the risk, are no part of this model.
    "other changes": (
        {
            "changes": "table,name,field,from,to,value,block\n"
            "thermal,gas,cost_1,2020-06,,20,peak\nrisk,,lambda,2020-06,,0.5,"
        },
        1000 + 50 * 100,
    ),
    "dated change": (
        {"changes": "table,name,field,from,to,value\nthermal,gas,cost_1,2020-06,,20"},
        2000 + 50 * 100,
    ),
    # The pond below is at 15 m, so the tailrace is a quarter of the way from 10 m to 50 m.
    "drowned tailrace": (
        {
            "hydro": "name,subsystem,downstream,max_volume,initial_volume,max_turbined,"
            "productivity,forebay_0\nlake,grid,pond,360,360,500,.01,110\npond,grid,,0,0,0,0,15",
            "inflows": "month,lake,pond\n2021-01,50,50",
            "tailrace": "name,downstream_level,tailrace_0\nlake,10,10\nlake,30,50",
        },
        1000 + (200 - 135) * 100,
    ),
}


@pytest.mark.parametrize(("changes", "hourly_cost"), WORKED.values(), ids=WORKED)
def test_ipopt_and_the_checker_reach_the_worked_cost(write_case, solve, changes, hourly_cost):
    case = write_case(**changes)
    cost, out = solve(case)
    verdict = check(case, out)
    assert verdict.faults == []
    assert [cost, verdict.cost] == pytest.approx([1000 * hourly_cost] * 2, rel=1e-5)


@pytest.mark.parametrize(
    ("charge_month", "charged"), [("", 70), (2, 30 + 20), (11, 30), (1, 20 + 30)]
)
def test_a_yearly_floor_pays_once_for_its_worst_month(write_case, solve, charge_month, charged):
    """The lake is held full, and is 20, 30 and 20 hm³ below its floor."""
    case = write_case(
        {"min_volume": 360},
        months=3,
        demand="month,grid\n2021-01,50\n2021-02,50\n2021-03,50",
        inflows="month,lake\n2021-01,60\n2021-02,60\n2021-03,60",
        constraints=f"name,min,penalty,charge_month\nc,20,7,{charge_month}",
        constraint_terms=TERMS.format("useful_volume", 1),
        changes="table,name,field,from,to,value\nconstraints,c,min,2021-02,2021-02,30",
    )
    cost, out = solve(case)
    verdict = check(case, out)
    assert verdict.faults == []
    assert [cost, verdict.cost] == pytest.approx([1000 * 7 * charged] * 2, rel=1e-4)


def write_two_blocks(write_case, out, peak_gas=90, mean_turbined=150):
    """The lake gives 240 MW for a quarter of the month and 120 MW for the rest."""
    case = write_case(
        demand="month,grid\n2021-01,202.5",
        blocks="month,block,share,grid\n2021-01,peak,0.25,330\n2021-01,night,0.75,160",
        changes="table,name,field,from,to,value,block\nthermal,gas,cost_1,2021-01,,30,peak\n"
        "thermal,gas,max_generation,2021-01,,90,peak",
    )
    lake = {"name": "lake", "spill": 0, "net_head": 100}
    monthly = {"volume": 0, "withdrawal_shortfall": 0, "stored_energy": 0}
    grid = {"name": "grid", "deficit": 0, "surplus": 0}
    flows, gas = {"peak": 240, "night": 120}, {"peak": peak_gas, "night": 40}
    tables = {
        "hydro": [lake | monthly | {"turbined": mean_turbined, "generation": 150}],
        "thermal": [{"name": "gas", "generation": 52.5}],
        "subsystems": [grid],
        "hydro_blocks": [
            lake | {"block": b, "turbined": q, "generation": q} for b, q in flows.items()
        ],
        "thermal_blocks": [{"name": "gas", "block": b, "generation": g} for b, g in gas.items()],
        "subsystems_blocks": [grid | {"block": block} for block in flows],
    }
    out.mkdir()
    for table, rows in tables.items():
        write_csv(out / f"{table}.csv", [{"month": "2021-01"} | row for row in rows])
    summary = {"inflow_start": "2021-01", "months": 1, "total_cost": 250 * 90 * 30 + 750 * 40 * 10}
    (out / "summary.json").write_text(json.dumps(summary))
    return case


@pytest.mark.parametrize(
    ("doctored", "fault"),
    [
        ({}, None),
        ({"peak_gas": 91}, "gas, 2021-01, block peak: generation's range is off by 1"),
        ({"mean_turbined": 180}, "lake: turbined is 30 from its blocks' mean"),
    ],
)
def test_blocks_have_their_own_limits_and_share_the_water(write_case, tmp_path, doctored, fault):
    case = write_two_blocks(write_case, tmp_path / "out", **doctored)
    assert check(case, tmp_path / "out").faults[:1] == ([fault] if fault else [])


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"lake": {"ramp": 5}}, "hydro.csv's column `ramp`"),
        ({"penalties": "ramp = 5"}, "the penalty `ramp`"),
        ({"batteries": "name\nb"}, "the table `batteries`"),
        ({"constraint_terms": TERMS.format("level", 1)}, "the quantity `level`"),
        (
            {"changes": "table,name,field,from,value\nthermal,gas,ramp,2021-01,5"},
            "thermal's `ramp`",
        ),
    ],
)
def test_the_peer_refuses_what_it_would_leave_out(write_case, changes, named):
    with pytest.raises(ValueError, match=f"does not know .*{named}"):
        Case(write_case(**changes))


def test_pounce_reaches_the_worked_cost(write_case, solve):
    changes, hourly_cost = WORKED["head at the mean volume"]
    cost, _ = solve(write_case(**changes), "--solver", "pounce")
    assert cost == pytest.approx(1000 * hourly_cost, rel=1e-5)


@pytest.mark.parametrize(
    ("table", "column", "change", "fault"),
    [
        ("hydro", "spill", 0.01, "the water balance"),
        ("hydro", "volume", -1, "volume's range"),
        ("hydro", "net_head", 0.011, "net_head"),
        ("hydro", "generation", 0.01, "generation is off"),
        ("hydro", "stored_energy", 1, "stored_energy"),
        ("hydro", "withdrawal_shortfall", 1, "withdrawal_shortfall's range"),
        ("hydro", "turbined", float("nan"), "turbined's range"),
        ("thermal", "generation", 1, "gas, 2021-01: generation's range"),
        ("subsystems", "deficit", -0.01, "the energy balance"),
        ("subsystems", "surplus", 1, "surplus's range"),
    ],
)
def test_the_checker_rejects_a_doctored_table(write_case, solve, table, column, change, fault):
    case = write_case()
    _, out = solve(case)
    [row] = read_csv(out / f"{table}.csv")
    write_csv(out / f"{table}.csv", [row | {column: float(row[column]) + change}])
    assert fault in "\n".join(check(case, out).faults)


def test_the_checker_rejects_a_doctored_cost_a_broken_limit_and_a_missing_table(write_case, solve):
    case = write_case()
    cost, out = solve(case)
    summary = json.loads((out / "summary.json").read_text())
    (out / "summary.json").write_text(json.dumps(summary | {"total_cost": cost * 0.99999}))
    (case / "changes.csv").write_text(
        "table,name,field,from,value\nhydro,lake,max_outflow,2021-01,140"
    )
    limit, total = check(case, out).faults
    assert limit == "lake, 2021-01: max_outflow is off by 10"
    assert total.startswith("total_cost")
    (out / "thermal.csv").unlink()
    assert check(case, out).faults == ["the tables have no ('2021-01', 'gas')"]


def test_a_polynomial_is_held_flat_past_its_peak(write_case):
    case = Case(write_case({"tailrace_1": 0.2, "tailrace_2": -0.001}))
    level = tailrace_level(case, case.hydro["lake"], np.array([50, 100, 400]), None, 0)
    assert level == pytest.approx([17.5, 20, 20])


def test_rounding_is_small_and_leaves_no_kink(write_case):
    curves = "name,downstream_level,from_flow,to_flow,tailrace_0,tailrace_1\n"
    curves += "lake,10,0,100,10,.02\nlake,10,100,200,11,.01\nlake,12,0,200,12,.01"
    case = Case(write_case(tailrace=curves))

    def level(flow, lake_below, rounding):
        return tailrace_level(case, case.hydro["lake"], flow, lake_below, rounding)

    assert level(np.array([50, 150, 900]), np.array([0, 11, 99]), 0) == pytest.approx([11, 13, 14])
    sweep = np.linspace(0, 1, 300_001)
    for flow, lake_below in ((300 * sweep, 11), (50, 9 + 4 * sweep)):
        exact, rounded = level(flow, lake_below, 0), level(flow, lake_below, 0.001)
        assert abs(rounded - exact).max() <= 0.001 + 1e-12
        assert abs(np.diff(rounded, 2)).max() < 0.02 * abs(np.diff(exact, 2)).max()
