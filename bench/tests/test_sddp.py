import json
from itertools import product

import highspy
import numpy as np
import pytest

from tailrace_bench.peer.case import Case
from tailrace_bench.sddp.__main__ import main
from tailrace_bench.sddp.policy import Policy, Risk

# For January to April, the inflow of each year on record.
INFLOWS = [(40, 60, 50), (10, 80, 45), (5, 30, 90), (70, 0, 20)]
DEMAND = 170


@pytest.fixture
def linear_case(write_case):
    record = (
        f"{2021 + year}-{month + 1:02},{flows[year]}"
        for year in range(3)
        for month, flows in enumerate(INFLOWS)
    )
    return write_case(
        {"forebay_0": 100, "tailrace_0": ""},
        months=4,
        thermal="name,subsystem,max_generation,cost_1\ngas,grid,80,10\noil,grid,30,40",
        demand="\n".join(["month,grid", *(f"2021-{m:02},{DEMAND}" for m in range(1, 5))]),
        inflows="\n".join(["month,lake", *record]),
    )


def whole_tree(alpha, weight):
    """One program over every history, with CVaR as Rockafellar and Uryasev write it."""
    lp = highspy.Highs()
    lp.silent()

    def cost_from(month, before, inflow):
        storage, turbined = lp.addVariable(0, 100), lp.addVariable(0, 500)
        gas, oil, deficit = lp.addVariable(0, 80), lp.addVariable(0, 30), lp.addVariable(0, DEMAND)
        lp.addConstr(storage + turbined <= before + inflow)
        lp.addConstr(turbined + gas + oil + deficit == DEMAND)
        cost = 10 * gas + 40 * oil + 100 * deficit
        if month + 1 < len(INFLOWS):
            threshold = lp.addVariable()
            cost = cost + weight * threshold
            for flow in INFLOWS[month + 1]:
                later, excess = cost_from(month + 1, storage, flow), lp.addVariable()
                lp.addConstr(excess >= later - threshold)
                cost = cost + (1 - weight) / 3 * later + weight / (3 * alpha) * excess
        return cost

    lp.minimize(cost_from(0, 100, 50))
    return lp.getObjectiveValue()


@pytest.mark.parametrize(("alpha", "weight"), list(product((0.2, 0.5), (0, 0.4))))
def test_sddp_reaches_the_optimum_of_the_whole_tree(linear_case, alpha, weight):
    policy, full = Policy(Case(linear_case), Risk(alpha, weight)), np.array([360.0])
    for _ in range(40):
        policy.improve(full)
    assert 1000 * policy.first_month(full).cost == pytest.approx(whole_tree(alpha, weight))


def test_the_price_is_that_of_the_marginal_plant(write_case, capsys):
    lake = {"forebay_0": 100, "tailrace_0": ""}
    main([str(write_case(lake, demand="month,grid\n2021-01,200")), "--passes", "1"])
    assert json.loads(capsys.readouterr().out) == [{"grid": [10]}]


def test_a_case_that_is_not_linear_is_refused(write_case):
    with pytest.raises(ValueError, match="forebay_1"):
        Policy(Case(write_case({"forebay_1": 0.1})), Risk(1, 0))
