"""Solves, their results and the report."""

import json
import typing

import pandas as pd
import pytest

import tailrace
from support import RESULT_TABLES, assert_holds_csv, files
from tailrace import Case, InputError, NoResultError, OutputError
from tailrace._types import SolverOptions


def test_results_and_files_are_those_of_the_command(case, command, tmp_path):
    theirs, ours = tmp_path / "command", tmp_path / "python"
    flags = "--inflow-start 1952-01 --months 24 --xlsx --lang pt"
    assert command("solve", "--out", theirs, *flags.split()).returncode == 0
    result = tailrace.solve(case, inflow_start="1952-01", months=24)
    result.write(ours, xlsx=True, lang="pt")

    summary = json.loads((theirs / "summary.json").read_text())
    assert result.summary == summary | {"solve_seconds": result.solve_seconds}
    for figure in ("status", "total_cost", "thermal_cost", "deficit_cost", "penalty_cost"):
        assert getattr(result, figure) == summary[figure]
    assert files(ours).keys() == files(theirs).keys()
    for name in RESULT_TABLES:
        assert files(ours)[f"{name}.csv"] == files(theirs)[f"{name}.csv"]
        assert_holds_csv(getattr(result, name), theirs / f"{name}.csv")
    assert result.hydro["month"].dtype == "period[M]"
    assert result.log["number"].iloc[0] == 0
    assert result.conflicts.empty
    assert result.advice is None


def test_every_option_of_the_solver_is_a_keyword(case):
    options = {
        "months": 3,
        "deficit_cost": "quadratic",
        "method": "thesis",
        "barrier": "inverse",
        "hessian": "gauss-newton",
        "centring": "thesis",
        "start": "linear",
        "initial_barrier": 10,
        "tolerance": 0.5,
        "max_iterations": 2,
        "time_limit": 100,
    }
    assert {*options, "blocks"} == typing.get_type_hints(SolverOptions).keys()
    result = tailrace.solve(case, inflow_start=pd.Timestamp("1960-01-20"), **options)
    assert result.summary["options"] == options | {"inflow_start": "1960-01"}


def test_none_is_the_default(tiny):
    case = Case(**tiny)
    unset = tailrace.solve(case, **dict.fromkeys(typing.get_type_hints(SolverOptions)))
    assert unset.summary["options"] == tailrace.solve(case).summary["options"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "fast"}, "method: `fast` is not one of: default, thesis"),
        ({"months": 0}, "months: expected a whole number, 1 or more, not 0"),
        ({"months": 2.5}, "months: expected a whole number"),
        ({"months": True}, "months: expected a whole number"),
        ({"months": 61}, "the study needs 61 months"),
        ({"max_iterations": -1}, "max_iterations: expected a whole number"),
        ({"tolerance": float("nan")}, "tolerance: expected a number above zero"),
        ({"inflow_start": 1952}, "inflow_start: `1952` is not a month"),
        ({"inflow_start": pd.NaT}, "inflow_start: `NaT` is not a month"),
        ({"inflow_start": pd.Period("2100-01")}, "inflows.csv"),
    ],
)
def test_a_bad_option_is_named(case, options, message):
    with pytest.raises(InputError, match=message):
        tailrace.solve(case, **options)


def test_misuse_is_a_type_error(case):
    with pytest.raises(TypeError, match="'tolerence'"):
        tailrace.solve(case, tolerence=1e-3)
    with pytest.raises(TypeError, match=r"tailrace.load\(path\)"):
        tailrace.solve("folder")
    with pytest.raises(TypeError, match="not Case"):
        tailrace.report(case)


def test_an_infeasible_case_names_its_conflicts_and_has_no_tables(tiny, tmp_path):
    tiny["hydro"]["min_outflow"] = 200
    result = tailrace.solve(Case(**tiny))
    assert (result.status, result.total_cost) == ("infeasible", None)
    conflicts = result.conflicts
    assert set(conflicts["name"] + " " + conflicts["limit"]) == {"lake min_outflow"}
    assert conflicts["amount"].sum() == pytest.approx(200, abs=0.1)
    assert conflicts["month"].between("2021-01", "2021-02").all()
    with pytest.raises(NoResultError, match="the status is infeasible"):
        _ = result.hydro
    result.write(tmp_path)
    assert files(tmp_path).keys() == {"summary.json", "inputs.json", "report.html"}


def test_a_run_that_stops_early_gives_advice(case):
    result = tailrace.solve(case, max_iterations=1)
    assert result.status == "not_converged"
    assert "iteration" in result.advice


def test_a_result_keeps_the_case_as_it_was_solved(tiny):
    case = Case(**tiny)
    result = tailrace.solve(case)
    page = tailrace.report(result)
    case.thermal = case.thermal.rename({"gas": "coal"})
    case.check()
    assert tailrace.report(result) == page


def test_reports_are_written_in_either_language_and_only_as_html(tiny, tmp_path):
    case = Case(**tiny)
    for result in (tailrace.solve(case), tailrace.study(case)):
        path = tmp_path / "new" / "page.html"
        tailrace.report(result, path, lang="pt")
        assert files(path.parent) == {"page.html": tailrace.report(result, lang="pt").encode()}
        assert 'lang="pt-BR"' in path.read_text("utf-8")
        assert 'lang="en"' in tailrace.report(result)
    with pytest.raises(OutputError, match=r"must end in .html"):
        tailrace.report(result, tmp_path / "hydro.csv")
    with pytest.raises(OutputError, match="cannot write"):
        tailrace.report(result, path / "under a file.html")
    with pytest.raises(InputError, match="lang: `fr` is not one of: en, pt"):
        tailrace.report(result, lang="fr")


def test_results_never_replace_a_case(tiny, tmp_path):
    case = Case(**tiny)
    case.write(tmp_path)
    before = files(tmp_path)
    with pytest.raises(OutputError, match="it holds a case"):
        tailrace.solve(case).write(tmp_path)
    assert files(tmp_path) == before
