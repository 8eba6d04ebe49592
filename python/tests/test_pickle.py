"""Pickles, of this release and of the first."""

import pickle
import pickletools
from pathlib import Path

import pytest

import tailrace
from conftest import ROOT
from support import (
    RESULT_TABLES,
    assert_same_case,
    assert_same_study,
    assert_same_tables,
)
from tailrace import Case, InputError

# Written by release 0.1.0, and never to be written again: the case of format-1, then the result
# and the study of `tiny`, then its result with a minimum outflow of 200.
FROZEN = Path(__file__).with_name("format-1.pickle")


@pytest.mark.parametrize("protocol", [0, 2, pickle.HIGHEST_PROTOCOL])
def test_cases_and_results_come_back_whole(case, protocol, tmp_path):
    result = tailrace.solve(case, months=6)
    study = tailrace.study(case, months=6, to_year=1933, out=tmp_path)
    case_2, result_2, study_2 = pickle.loads(pickle.dumps((case, result, study), protocol))
    assert_same_case(case, case_2)
    assert result_2.summary == result.summary
    assert_same_tables(result, result_2, [*RESULT_TABLES, "conflicts", "log"])
    assert_same_study(study, study_2)
    assert study_2.read_table("lines").equals(study.read_table("lines"))
    assert tailrace.report(result_2) == tailrace.report(result)
    assert tailrace.report(study_2) == tailrace.report(study)


def test_a_pickle_names_only_public_classes(tiny):
    case = Case(**tiny)
    data = pickle.dumps((case, tailrace.solve(case), tailrace.study(case)), protocol=2)
    named = {name for code, name, _ in pickletools.genops(data) if code.name == "GLOBAL"}
    assert named == {"tailrace Case", "tailrace Result", "tailrace Study"}


def test_pickles_of_the_first_release_still_open():
    case, result, study, infeasible = pickle.loads(FROZEN.read_bytes())
    assert_same_case(case, tailrace.load(ROOT / "crates/tailrace-case/tests/format-1"))
    assert (result.status, result.total_cost) == ("optimal", pytest.approx(22e6))
    assert result.hydro["generation"].sum() == pytest.approx(200)
    assert result.subsystems["marginal_cost"].tolist() == pytest.approx([100, 100])
    assert len(result.log) > 1
    assert (study.mean_cost, study.cvar_cost) == pytest.approx((22e6, 22e6))
    assert study.risk["deficit_risk"].tolist() == [1, 1]
    assert study.percentiles.query("quantity == 'thermal'")["p50"].tolist() == [100] * 4
    assert study.scenarios["deficit_mw_months"].tolist() == pytest.approx([200])
    assert infeasible.conflicts["amount"].sum() == pytest.approx(200, abs=0.1)
    for page in map(tailrace.report, (result, study, infeasible)):
        assert "tiny" in page


def test_a_pickle_of_a_later_format_is_refused(tiny):
    case = Case(**tiny)
    for value in (case, tailrace.solve(case), tailrace.study(case)):
        data = pickle.dumps(value)
        later = data.replace(b'"format":1,', b'"format":9,').replace(b'"format",1.', b'"format",9.')
        with pytest.raises(InputError, match=r"format.* 9"):
            pickle.loads(later)


def test_exceptions_pickle():
    with pytest.raises(InputError) as raised:
        tailrace.load("no such case")
    again = pickle.loads(pickle.dumps(raised.value))
    assert (type(again), str(again)) == (InputError, str(raised.value))
