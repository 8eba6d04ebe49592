"""Plans and drawn inflows."""

import json
import pickle

import pandas as pd
import pytest

import tailrace
from support import RESULT_TABLES, assert_holds_csv, assert_same_case, assert_same_tables, files
from tailrace import InputError, NoResultError, TailraceWarning

SMALL = {"scenarios": 8, "months": 12}
PLAN_TABLES = [*RESULT_TABLES, "percentiles"]


def years_of(case, years, months):
    """A scenario of the record from January of each year."""
    windows = (case.inflows.loc[f"{year}-01" :].iloc[:months] for year in years)
    return pd.concat(windows, keys=range(len(years)), names=["scenario", "month"])


def start_at(case, share):
    hydro = case.hydro
    useful = hydro["max_volume"] - hydro["min_volume"]
    hydro["initial_volume"] = hydro["min_volume"] + share * useful


def price(plan):
    return plan.subsystems["marginal_cost"].max()


def timeless(folder):
    found = files(folder)
    return found | {"summary.json": json.loads(found["summary.json"]) | {"solve_seconds": 0}}


def test_a_plan_is_the_commands(case, command, tmp_path):
    flags = "--scenarios 8 --months 12 --seed 4 --risk 0.2,0.3 --order 1 --openings 10 --paths"
    theirs, ours, seen = tmp_path / "theirs", tmp_path / "ours", []
    assert command("plan", "--out", theirs, "--post-years=1", *flags.split()).returncode == 0
    options = {"seed": 4, "risk": (0.2, 0.3), "order": 1, "openings": 10, "post_years": 1, **SMALL}
    plan = tailrace.plan(
        case, paths=True, out=ours, progress=lambda *now: seen.append(now), **options
    )
    assert timeless(ours) == timeless(theirs)
    assert (seen[0], seen[-1]) == ((0, 100), (100, 100))
    assert seen == sorted(set(seen))
    for name in PLAN_TABLES:
        assert_holds_csv(getattr(plan, name), ours / f"{name}.csv")
    for name in ("subsystems", "scenarios", "series"):
        assert_holds_csv(plan.paths(name), ours / f"paths/{name}.csv")
    assert plan.paths("scenarios")["total_cost"].mean() == pytest.approx(plan.expected_cost)

    copy = pickle.loads(pickle.dumps(plan))
    assert_same_tables(copy, plan, PLAN_TABLES)
    copy.write(tmp_path / "copy")
    assert files(tmp_path / "copy") == files(ours)
    assert tailrace.report(copy).encode() == files(ours)["report.html"]


@pytest.mark.parametrize(
    ("share", "months", "years", "cost", "highest"),
    [
        (0.5, 36, [1934, 1944, 1953, 1963, 1968, 1977, 1999, 2012], 46_319_511_057, 1402.7),
        (0.3, 24, [1933, 1940, 1954, 1955, 1970, 1985], 73_149_715_679, 1868.4),
    ],
)
def test_a_plan_of_series_is_the_optimum_that_ipopt_finds(
    case, share, months, years, cost, highest
):
    start_at(case, share)
    plan = tailrace.plan(case, series=years_of(case, years, months), months=months)
    assert plan.status == "optimal"
    assert plan.expected_cost == pytest.approx(cost, rel=1e-4)
    assert price(plan) == pytest.approx(highest, rel=0.02)
    with pytest.raises(NoResultError, match="paths=True"):
        plan.paths("hydro")


def test_a_plan_of_identical_scenarios_is_a_solve(case):
    plan = tailrace.plan(case, series=years_of(case, [1953] * 3, 24), months=24)
    solved = tailrace.solve(case, inflow_start="1953-01", months=24)
    assert plan.expected_cost == pytest.approx(solved.total_cost, rel=1e-6)
    prices = solved.subsystems["marginal_cost"][:3].tolist()
    assert plan.subsystems["marginal_cost"].tolist() == pytest.approx(prices, rel=1e-3)


def test_a_scenario_without_a_schedule_is_named(case):
    case.hydro.loc["Furnas", "min_outflow"] = 1000
    plan = tailrace.plan(case, series=years_of(case, [1983, 1954], 12), months=12)
    assert (plan.status, plan.failed_scenario, plan.expected_cost) == ("infeasible", "1", None)
    assert "Furnas" in set(plan.conflicts["name"])
    with pytest.raises(NoResultError, match="infeasible"):
        _ = plan.subsystems


def test_the_cases_risk_past_and_post_study_years_can_be_edited(case, tmp_path):
    start_at(case, 0.5)
    neutral = tailrace.plan(case, **SMALL)
    case.risk |= {"alpha": 0.15, "lambda": 0.4}
    averse = tailrace.plan(case, **SMALL)
    assert averse.summary["risk"] == case.risk
    assert tailrace.plan(case, risk="neutral", **SMALL).expected_cost == neutral.expected_cost

    means = case.inflows.groupby(case.inflows.index.month).mean()
    case.recent_inflows = 0.6 * means.set_axis(pd.period_range("2020-01", periods=12, freq="M"))
    dry = tailrace.plan(case, **SMALL)
    assert price(neutral) < price(averse) < price(dry)
    assert tailrace.plan(case, no_trend=True, **SMALL).expected_cost == averse.expected_cost

    case.settings["post_study_years"] = 1
    assert tailrace.plan(case, **SMALL).summary["post_study_years"] == 1
    case.write(tmp_path / "case.xlsx")
    for copy in (tailrace.load(tmp_path / "case.xlsx"), pickle.loads(pickle.dumps(case))):
        assert (copy.risk, copy.settings) == (case.risk, case.settings)
        assert copy.recent_inflows.to_numpy() == pytest.approx(case.recent_inflows.to_numpy())
    assert_same_case(case.copy(), case)
    case.risk["alpha"] = 15
    with pytest.raises(InputError, match="not in percent"):
        case.check()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"risk": (15, 40)}, "not in percent"),
        ({"risk": "averse"}, "expected .alpha, lambda."),
        ({"scenarios": 10_001}, "1 to 10000"),
        ({"seed": -1}, "seed: expected"),
        ({"series": "series.csv", "order": 1}, "cannot be used with --series"),
        ({"lang": "fr"}, "lang"),
    ],
)
def test_bad_options_are_refused_before_anything_is_written(case, options, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        tailrace.plan(case, out=tmp_path / "out", **options)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("run", [tailrace.plan, tailrace.inflows])
def test_an_interruption_leaves_earlier_results_alone(case, run, tmp_path):
    run(case, out=tmp_path, **SMALL)
    before = files(tmp_path)

    def stop(done, total):
        if done > 0:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run(case, out=tmp_path, seed=1, progress=stop, **SMALL)
    assert files(tmp_path) == before


def test_drawn_inflows_are_the_commands_and_feed_a_plan(case, command, tmp_path):
    theirs, ours = tmp_path / "theirs", tmp_path / "ours"
    flags = ["--scenarios=8", "--months=12", "--seed=2"]
    assert command("inflows", "--out", theirs, *flags).returncode == 0
    drawn = tailrace.inflows(case, seed=2, **SMALL)
    pickle.loads(pickle.dumps(drawn)).write(ours)
    assert files(ours) == files(theirs)
    assert_holds_csv(drawn.series, ours / "series.csv")
    statistics = pd.read_csv(ours / "statistics.csv")
    assert list(drawn.statistics.columns) == list(statistics.columns)
    pd.testing.assert_series_equal(drawn.statistics["drawn"], statistics["drawn"])
    assert tailrace.plan(case, series=drawn.series, months=12, priced=True).status == "optimal"


def test_every_result_carries_what_the_case_lost(case):
    case.settings |= {"months": 3, "lost": "a canal is not modelled"}
    with pytest.warns(TailraceWarning, match="a canal"):
        case.check()
    for result in (
        tailrace.solve(case),
        tailrace.study(case, to_year=1932),
        tailrace.plan(case, scenarios=2),
        tailrace.inflows(case, scenarios=2),
    ):
        [warning] = pickle.loads(pickle.dumps(result)).warnings
        assert "a canal" in warning
        assert "a canal" in tailrace.report(result)
