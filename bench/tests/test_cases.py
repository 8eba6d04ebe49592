import numpy as np
import pytest

from tailrace_bench.cases.blocks import with_more_demand, write_blocks
from tailrace_bench.cases.cascades import write_random
from tailrace_bench.cases.edits import starting_at, with_less_storage
from tailrace_bench.cases.rescaled import write_rescaled
from tailrace_bench.peer.case import Case
from tailrace_bench.peer.check import check


def test_a_rescaled_case_costs_the_same_in_its_units(write_case, solve, tmp_path):
    curved = {"forebay_1": 0.02, "forebay_2": -1e-5, "tailrace_1": 0.01, "min_outflow": 200}
    case = write_case(
        curved | {"loss_kind": "quadratic", "loss": 1e-4},
        penalties="min_outflow = 3000",
        subsystems="name,deficit_cost_1,deficit_cost_2\ngrid,100,0.5",
        changes="table,name,field,from,to,value\nthermal,gas,max_generation,2021-01,,70",
    )
    cost, _ = solve(case)
    rescaled, _ = solve(write_rescaled(case, tmp_path / "rescaled", size=10, money=3))
    assert rescaled == pytest.approx(30 * cost, rel=1e-6)


def test_a_field_of_unknown_unit_is_not_left_unscaled(write_case, tmp_path):
    with pytest.raises(KeyError, match="area_0"):
        write_rescaled(write_case({"area_0": 1}), tmp_path / "rescaled", 10, 1)


def test_random_systems_follow_their_seed_and_have_a_schedule(solve, tmp_path):
    cases = [write_random(seed, tmp_path / f"{k}") for k, seed in enumerate((1, 1, 2))]
    first, again, other = ((case / "hydro.csv").read_text() for case in cases)
    assert first == again != other
    _, out = solve(cases[0], "--months", "2")
    assert check(cases[0], out).faults == []


def test_blocks_average_to_the_demand_even_when_one_is_moved(write_case, tmp_path):
    plain = write_blocks(write_case(), tmp_path / "blocks")
    moved = with_more_demand(plain, tmp_path / "moved", ("2021-01", "light", "grid"), 20)
    demands = []
    for case, mean in ((Case(plain), 300), (Case(moved), 300 + 0.45 * 20)):
        demands.append([block.demand["grid"][0] for block in case.blocks()])
        weighted = np.dot([block.share[0] for block in case.blocks()], demands[-1])
        assert [weighted, case.demand["grid"][0]] == pytest.approx([mean, mean])
    assert np.subtract(*demands[::-1]) == pytest.approx([0, 0, 20])
    assert demands[0][0] > demands[0][1] > 300 > demands[0][2]


def test_storage_is_a_share_of_the_useful_volume(write_case, tmp_path):
    half = starting_at(write_case({"min_volume": 160}), tmp_path / "half", 0.5)
    less = with_less_storage(half, tmp_path / "less", 0.9)
    assert [Case(case).hydro["lake"]["initial_volume"][0] for case in (half, less)] == [260, 250]
