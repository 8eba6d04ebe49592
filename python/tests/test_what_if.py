"""What-ifs, added changes and load blocks."""

import pickle
import warnings

import pandas as pd
import pytest

import tailrace
from support import assert_holds_csv, assert_same_case

COLUMNS = ["table", "name", "field", "from", "to", "value"]


@pytest.fixture
def brazil(deck):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", tailrace.TailraceWarning)
        return tailrace.load(deck)


def cost(case, **options):
    result = tailrace.solve(case, **options)
    assert result.status == "optimal"
    return result.total_cost


def test_what_ifs_are_keywords_or_a_copy_and_leave_the_case_alone(tiny, tmp_path):
    case, edited = tailrace.Case(**tiny), tailrace.Case(**tiny)
    outage = pd.DataFrame(
        [["thermal", "gas", "max_generation", "2021-02", None, 0]], columns=COLUMNS
    )
    edited.demand *= 1.1
    edited.hydro["initial_volume"] = 180
    edited.changes = outage
    asked = {"scale": {"load:grid": 1.1}, "initial_storage": 50, "changes": outage}
    expected = pytest.approx(cost(edited), rel=1e-6)
    assert cost(case, **asked) == expected
    assert tailrace.study(case, **asked).mean_cost == expected
    series = case.inflows.assign(scenario="a")
    assert tailrace.plan(case, series=series, **asked).expected_cost == expected
    outage.to_csv(tmp_path / "outage.csv", index=False)
    flags = {
        "scale": ["load=1.1"],
        "initial_storage": "grid=50",
        "changes": tmp_path / "outage.csv",
    }
    copy = pickle.loads(pickle.dumps(case.what_if(**flags)))
    assert cost(copy) == expected
    assert tailrace.solve(copy).what_ifs[:2] == ["scale load=1.1", "initial-storage grid=50"]
    assert_same_case(case, tailrace.Case(**tiny))


def test_on_a_deck_they_cost_what_the_edits_do(brazil):
    edited = brazil.copy()
    edited.thermal[["cost_0", "cost_1", "cost_2"]] *= 1.2
    dated = (edited.changes["table"] == "thermal") & edited.changes["field"].str.startswith("cost_")
    edited.changes.loc[dated, "value"] *= 1.2
    edited.inflows *= 0.7
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", tailrace.TailraceWarning)
        expected = cost(edited, months=4)
    asked = cost(brazil, months=4, scale={"fuel": 1.2, "inflows": 0.7})
    assert asked == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"scale": {"load:north": 1.1}}, "north"),
        ({"scale": {"load": -1}}, "-1"),
        ({"scale": {"load": "much"}}, "expected a number"),
        ({"initial_storage": True}, "expected a number"),
        ({"changes": 3}, "a path or a DataFrame"),
    ],
)
def test_a_bad_what_if_is_named(tiny, asked, cause, tmp_path):
    with pytest.raises(tailrace.InputError, match=cause):
        tailrace.study(tailrace.Case(**tiny), out=tmp_path / "out", **asked)
    assert not (tmp_path / "out").exists()


def test_slips_are_warnings(case, tiny):
    with pytest.warns(tailrace.TailraceWarning, match="another calendar month"):
        tailrace.solve(case, inflow_start="1993-07", months=2)
    with pytest.warns(tailrace.TailraceWarning, match="0.4"):
        tailrace.solve(tailrace.Case(**tiny), initial_storage=0.4)


def test_an_added_change_overwrites_nothing_and_a_bad_one_is_not_added(tiny):
    case = tailrace.Case(**tiny)
    case.add_change("thermal", "gas", "cost_1", 20)
    case.changes.index = [1]
    case.add_change("thermal", "gas", "cost_1", 30, start="2021-02")
    assert cost(case) == pytest.approx(25e6, rel=1e-6)
    with pytest.raises(tailrace.InputError, match="oil"):
        case.add_change("thermal", "oil", "cost_1", 30)
    assert len(case.changes) == 2
    assert cost(case) == pytest.approx(25e6, rel=1e-6)


def test_a_decks_changes_keep_their_six_columns_and_every_row(brazil):
    assert list(brazil.changes.columns) == COLUMNS
    assert len(brazil.block_changes) > 0
    edited, plant = brazil.copy(), brazil.thermal.index[0]
    edited.changes.loc[len(edited.changes)] = ["thermal", plant, "cost_1", "2023-10", None, 1]
    again = pickle.loads(pickle.dumps(edited))
    assert again.changes.iloc[:-1].equals(brazil.changes)
    assert again.block_changes.equals(brazil.block_changes)


def test_later_changes_win_between_the_two_tables(peaked):
    def gas(case):
        result = tailrace.solve(case, blocks=True)
        return result.thermal_blocks["generation"].round(3).tolist()

    rows = [
        ["thermal", "gas", "max_generation", "2021-01", None, 90, None],
        ["thermal", "gas", "max_generation", "2021-01", None, 10, "peak"],
        ["thermal", "gas", "max_generation", "2021-02", None, 30, None],
    ]
    case = tailrace.Case(**peaked, changes=pd.DataFrame(rows, columns=[*COLUMNS, "block"]))
    assert gas(case) == [10, 90, 30, 30]
    case.changes.loc[0, "value"] = 80
    case.block_changes["value"] = 20
    assert gas(case) == [20, 80, 30, 30]
    case.add_change("thermal", "gas", "max_generation", 5, end="2021-01")
    case.add_change("thermal", "gas", "max_generation", 7, block="rest")
    assert gas(case) == [5, 7, 30, 7]
    case.add_change("thermal", "gas", "max_generation", 9, start="2021-02")
    assert gas(case) == [5, 7, 9, 9]


def test_tables_by_block_are_those_of_the_files(peaked, tmp_path):
    case = tailrace.Case(**peaked)
    result = pickle.loads(pickle.dumps(tailrace.solve(case, blocks=True)))
    result.write(tmp_path / "solve")
    study = tailrace.study(case, blocks=True, out=tmp_path / "study")
    for name in ("hydro_blocks", "thermal_blocks", "lines_blocks", "subsystems_blocks"):
        assert_holds_csv(getattr(result, name), tmp_path / "solve" / f"{name}.csv")
        assert_holds_csv(study.read_table(name), tmp_path / "study" / f"{name}.csv")
    assert result.subsystems_blocks["demand"].tolist() == [450, 250, 450, 250]
    with pytest.raises(tailrace.NoResultError, match="blocks=True"):
        _ = tailrace.solve(case).hydro_blocks
