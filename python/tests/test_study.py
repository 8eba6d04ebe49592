"""Studies on this machine's threads."""

import json

import pandas as pd
import pytest

import tailrace
from support import (
    RESULT_TABLES,
    STUDY_TABLES,
    assert_holds_csv,
    assert_same_study,
    files,
)
from tailrace import Case, InputError, NoResultError, OutputError, TailraceWarning


def series(**inflows):
    rows = [(key, f"2021-0{t}", "lake", flow) for key, flow in inflows.items() for t in (1, 2)]
    return pd.DataFrame(rows, columns=["scenario", "month", "name", "inflow"])


@pytest.mark.parametrize("policy", ["foresight", "rolling"])
def test_figures_and_files_are_those_of_the_command(case, command, tmp_path, policy):
    theirs, ours = tmp_path / "command", tmp_path / "python"
    flags = f"--policy {policy} --from 1951 --to 1954 --months 14 --lang pt --threads 1"
    assert command("study", "--out", theirs, *flags.split()).returncode == 0
    study = tailrace.study(
        case, policy=policy, from_year=1951, to_year=1954, months=14, lang="pt", out=ours, threads=2
    )
    assert files(ours) == files(theirs)
    summary = json.loads((theirs / "summary.json").read_text())
    assert study.summary == summary
    for figure in ("status", "mean_cost", "cvar_cost", "expected_unserved_mwh", "notes"):
        assert getattr(study, figure) == summary[figure]
    for name in STUDY_TABLES:
        assert_holds_csv(getattr(study, name), theirs / f"{name}.csv")
    for name in RESULT_TABLES:
        assert_holds_csv(study.read_table(name), theirs / f"{name}.csv")


def test_series_come_from_a_frame_or_a_file(tiny, tmp_path):
    case, long = Case(**tiny), series(dry=0, usual=50.125, wet=150)
    study = tailrace.study(case, series=long, out=tmp_path / "out")
    assert list(study.scenarios["scenario"]) == ["dry", "usual", "wet"]
    assert list(study.scenarios["total_cost"]) == pytest.approx([32e6, 21.975e6, 2e6], rel=1e-5)
    assert study.risk["deficit_risk"].tolist() == pytest.approx([2 / 3, 2 / 3])
    assert_holds_csv(study.scenarios, tmp_path / "out/scenarios.csv")

    long.to_csv(tmp_path / "series.csv")
    long["month"] = pd.to_datetime(long["month"])
    wide = long.pivot(index=["scenario", "month"], columns="name", values="inflow")
    for other in (tmp_path / "series.csv", long, wide):
        assert_same_study(tailrace.study(case, series=other), study)


def test_names_stay_as_they_are_in_the_long_tables(tiny, tmp_path):
    names = ["=1+1", "NA", "007", "'-x"]
    frame = series(**dict.fromkeys(names, 50))
    study = tailrace.study(Case(**tiny), series=frame, out=tmp_path)
    assert list(study.read_table("thermal")["scenario"].unique()) == names
    numbered = series(a=50).assign(scenario=1)
    assert list(tailrace.study(Case(**tiny), series=numbered).scenarios["scenario"]) == ["1"]


def test_faults_of_a_frame_of_series_are_placed_as_in_a_file(tiny):
    with pytest.raises(InputError, match=r"^series.csv, row 3, column `inflow`"):
        tailrace.study(Case(**tiny), series=series(dry=0).assign(inflow=[1, "much"]))
    with pytest.warns(TailraceWarning, match=r"^series.csv.*author"):
        tailrace.study(Case(**tiny), series=series(dry=0).assign(author="me"))


def test_a_failed_scenario_is_reported_and_loses_no_other(tiny, tmp_path):
    tiny["hydro"]["min_outflow"] = 80
    case = Case(**tiny)
    study = tailrace.study(case, series=series(dry=0, usual=50), out=tmp_path)
    assert list(study.scenarios["status"]) == ["infeasible", "optimal"]
    assert (study.status, study.mean_cost) == ("infeasible", pytest.approx(22e6))
    assert_holds_csv(study.scenarios, tmp_path / "scenarios.csv")

    lost = tailrace.study(case, series=series(dry=0))
    assert lost.mean_cost is None
    assert "min_outflow" in lost.scenarios["message"][0]
    for table in ("risk", "percentiles"):
        with pytest.raises(NoResultError, match="no scenario has a schedule"):
            getattr(lost, table)
    assert tailrace.study(case, series=series(dry=0), priced=True).status == "optimal"


def test_long_tables_are_never_those_of_another_study(tiny, tmp_path):
    case = Case(**tiny)
    with pytest.raises(NoResultError, match="`out`"):
        tailrace.study(case).read_table("hydro")
    first = tailrace.study(case, out=tmp_path)
    tailrace.study(case, series=series(dry=0), out=tmp_path)
    with pytest.raises(NoResultError, match="no longer holds"):
        first.read_table("hydro")


def test_an_interrupted_study_resumes_unless_the_case_has_changed(case, tmp_path):
    def stop(done, total):
        if done >= 3:
            raise KeyboardInterrupt

    options = {"months": 24, "threads": 1}
    # As in a notebook, the traceback stays alive.
    with pytest.raises(KeyboardInterrupt) as kept:
        tailrace.study(case, out=tmp_path, progress=stop, **options)
    changed = case.copy()
    changed.demand *= 1.01
    with pytest.raises(OutputError, match="the case has changed"):
        tailrace.study(changed, out=tmp_path, **options)

    seen = []
    resumed = tailrace.study(case, out=tmp_path, progress=lambda *now: seen.append(now), **options)
    total = len(resumed.scenarios)
    assert 3 <= seen[0][0] < total
    assert seen == sorted(set(seen))
    assert seen[-1] == (total, total)
    assert_same_study(resumed, tailrace.study(case, **options))
    assert kept.traceback


def test_restart_discards_an_interrupted_study(tiny, tmp_path):
    case = Case(**tiny)
    with pytest.raises(ZeroDivisionError):
        tailrace.study(case, out=tmp_path, progress=lambda done, total: total / done)
    assert tailrace.study(case, out=tmp_path, months=1, restart=True).summary["months"] == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"policy": "greedy"}, "policy: `greedy` is not one of: foresight, rolling"),
        ({"threads": 0}, "threads: expected a whole number, 1 or more"),
        ({"from_year": "1950"}, "from_year: expected a year"),
        ({"from_year": 2100}, "leave no window"),
        ({"restart": "no"}, "restart: expected True or False"),
        ({"series": [1]}, "series: expected a path or a DataFrame"),
        ({"inflow_start": "1952-01"}, "a study takes no inflow_start"),
        ({"lang": "fr"}, "lang: `fr`"),
    ],
)
def test_a_bad_option_is_refused_before_anything_is_written(case, tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        tailrace.study(case, out=tmp_path / "out", **options)
    assert not files(tmp_path)
