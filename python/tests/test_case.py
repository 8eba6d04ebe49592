"""Building, editing, reading and saving cases."""

import copy
import datetime
import pickle
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import tailrace
from conftest import ROOT
from support import CASE_TABLES, assert_same_case
from tailrace import Case, InputError, TailraceWarning

EVERY_COLUMN = ROOT / "crates/tailrace-case/tests/format-1"


def millions(case):
    result = tailrace.solve(case)
    assert result.status == "optimal"
    return round(result.total_cost / 1e6, 3)


def test_a_case_built_from_frames_costs_what_was_worked_by_hand(tiny):
    assert millions(Case(**tiny)) == 22


STAMPS = pd.to_datetime(["2021-01-01", "2021-02-01"])
MONTHS = {
    "text": pd.Index(["2021-01", "2021-02"]),
    "portuguese": pd.Index(["jan/2021", "fev/2021"]),
    "periods": STAMPS.to_period("M"),
    "timestamps": STAMPS,
    "month ends": pd.to_datetime(["2021-01-31 23:00", "2021-02-28 23:00"]),
    "time zone": STAMPS.tz_localize("Asia/Tokyo"),
    "dates": pd.Index([datetime.date(2021, 1, 15), datetime.date(2021, 2, 15)]),
    "numpy": pd.Index([np.datetime64("2021-01"), np.datetime64("2021-02")], dtype=object),
    "categories": pd.CategoricalIndex(STAMPS.to_period("M")),
}


@pytest.mark.parametrize("months", MONTHS.values(), ids=MONTHS)
def test_months_come_in_any_type_as_a_column_or_an_index(tiny, months):
    indexed = pd.DataFrame({"grid": [300, 400]}, index=months)
    column = indexed.rename_axis("month").reset_index()
    both = column.set_index("month", drop=False)
    for demand in (indexed, indexed.rename_axis("date"), column, column[::-1], both):
        read = Case(**tiny | {"demand": demand}).demand["grid"]
        assert read.to_dict() == {pd.Period("2021-01"): 300, pd.Period("2021-02"): 400}


@pytest.mark.parametrize("dtype", ["int16", "uint64", "float32", "Int64", "Float64", object, str])
def test_numbers_come_in_any_dtype(tiny, dtype):
    tiny["demand"] = tiny["demand"].astype(dtype)
    tiny["settings"] |= {"months": np.int8(2), "start": STAMPS[0], "hours_per_month": Decimal(1000)}
    assert millions(Case(**tiny)) == 22


@pytest.mark.parametrize("empty", [np.nan, None, pd.NA, pd.NaT, ""])
def test_an_empty_cell_takes_the_default_but_is_a_hole_in_the_demand(tiny, empty):
    tiny["hydro"] = tiny["hydro"].assign(downstream=empty, max_spill=empty, min_outflow=empty)
    assert millions(Case(**tiny)) == 22
    tiny["demand"] = tiny["demand"].assign(grid=[300, empty])
    with pytest.raises(InputError, match=r"demand.csv, row 3, column `grid`"):
        tailrace.solve(Case(**tiny))


def test_infinity_is_no_limit_and_not_a_quantity(tiny):
    assert millions(Case(**tiny | {"hydro": tiny["hydro"].assign(max_spill=np.inf)})) == 22
    with pytest.raises(InputError, match="column `max_volume`"):
        Case(**tiny | {"hydro": tiny["hydro"].assign(max_volume=np.inf)})


@pytest.mark.parametrize("value", [True, 1j, pd.Timedelta(days=1), [1], pd.Timestamp("2021-01-01")])
def test_what_is_not_a_number_is_refused(tiny, value):
    with pytest.raises(InputError, match=r"thermal.csv, row 2, column `cost_1`"):
        Case(**tiny | {"thermal": tiny["thermal"].assign(cost_1=[value])})


def test_periods_that_are_not_months_are_refused(tiny):
    for frequency in ("Y", "Q", "D"):
        index = pd.period_range("2021-01", periods=2, freq=frequency)
        with pytest.raises(InputError, match=r"demand.csv"):
            tailrace.solve(Case(**tiny | {"demand": tiny["demand"].set_axis(index)}))


def test_every_kind_of_edit_reaches_the_next_solve(tiny):
    case = Case(**tiny)
    thermal = case.thermal
    assert millions(case) == 22
    thermal.loc["gas", "cost_1"] = 20.0
    assert millions(case) == 24
    thermal.loc["oil", ["subsystem", "max_generation", "cost_1"]] = ["grid", 50, 60]
    assert millions(case) == 20
    case.demand -= 50
    assert millions(case) == 10
    case.changes.loc[0] = ["thermal", "oil", "cost_1", pd.Period("2021-01"), None, 30]
    assert millions(case) == 7
    case.changes = case.changes.iloc[:0]
    case.thermal = replaced = thermal.drop("oil")
    assert millions(case) == 14
    replaced["cost_1"] = 0.0
    assert millions(case) == 10
    case.settings["hours_per_month"] = 500
    assert millions(case) == 0


def test_a_penalty_makes_a_limit_soft(tiny):
    case = Case(**tiny)
    case.hydro["min_outflow"] = 200.0
    assert tailrace.solve(case).status == "infeasible"
    case.penalties["min_outflow"] = 1000
    # 200 m³/s-months are missed, which are 720 hm³.
    assert millions(case) == 22.72


def test_edits_reach_files_pickles_and_studies(tiny, tmp_path):
    case = Case(**tiny)
    for cost, use in enumerate(["folder", "book.xlsx", "pickle", "study"], start=1):
        case.thermal["cost_1"] = 10.0 * cost
        if use == "study":
            assert tailrace.study(case).mean_cost == pytest.approx(28e6)
        elif use == "pickle":
            assert millions(pickle.loads(pickle.dumps(case))) == 26
        else:
            case.write(tmp_path / use)
            assert millions(tailrace.load(tmp_path / use)) == 20 + 2 * cost


@pytest.mark.parametrize("duplicate", [Case.copy, copy.copy, copy.deepcopy])
def test_a_copy_has_the_edits_so_far_and_no_later_ones(tiny, duplicate):
    case = Case(**tiny)
    case.thermal["cost_1"] = 20.0
    twin = duplicate(case)
    twin.thermal.loc["gas", "cost_1"] += 10
    twin.settings["name"] = "twin"
    assert (millions(case), millions(twin), case.settings["name"]) == (24, 26, "tiny")


def test_a_bad_edit_is_refused_until_it_is_undone(case):
    case.hydro.loc[case.hydro.index[1], "subsystem"] = "nowhere"
    case.thermal.iloc[0, case.thermal.columns.get_loc("min_generation")] = 1e6
    for use in (case.check, lambda: tailrace.solve(case), lambda: pickle.dumps(case)):
        with pytest.raises(InputError, match=r"(?s)hydro.csv, row 3.*nowhere.*thermal.csv, row 2"):
            use()
    case.hydro, case.thermal = tailrace.example().hydro, tailrace.example().thermal
    assert tailrace.solve(case, months=2).status == "optimal"


def test_an_edit_that_nothing_would_read_is_refused_or_warned_of(tiny):
    case = Case(**tiny)
    with pytest.raises(AttributeError):
        case.months = 1
    with pytest.raises(TypeError, match="demand must be a pandas DataFrame, not Series"):
        case.demand = case.demand["grid"]
    case.hydro["max_turbine"] = 1
    with pytest.raises(InputError, match="max_turbined"):
        case.check()
    case.hydro = case.hydro.rename(columns={"max_turbine": "owner"})
    case.settings["author"] = "me"
    with pytest.warns(TailraceWarning) as caught:
        case.check()
    assert [("owner" in str(one.message), one.filename) for one in caught].count(
        (True, __file__)
    ) == 1
    assert any("author" in str(one.message) for one in caught)
    case.demand["month"] = ["2022-01", "2022-02"]
    with pytest.raises(InputError, match=r"demand.csv.*month"):
        case.check()


def test_an_edit_that_another_table_overrides_is_warned_of(tiny):
    case = Case(**tiny)
    case.changes.loc[0] = ["thermal", "gas", "cost_1", "2021-01", None, 20]
    case.changes.loc[1] = ["penalties", None, "surplus", "2021-01", None, 1]
    case.tailrace = pd.DataFrame({"name": ["lake"], "tailrace_0": [10]})
    case.hydro["tailrace_0"] = 0.0
    assert millions(case) == 24
    case.thermal["cost_1"] = 30.0
    case.penalties["surplus"] = 2
    case.hydro["tailrace_0"] = 50.0
    with pytest.warns(TailraceWarning) as caught:
        assert millions(case) == 24
    assert [str(one.message).split(" has no effect ")[0] for one in caught] == [
        "hydro, `tailrace_0`: the edit to `lake`",
        "penalties, `surplus`: the edit",
        "thermal, `cost_1`: the edit to `gas`",
    ]
    case.thermal["cost_1"] = 40.0
    case.changes.loc[0, "value"] = 40
    assert millions(case) == 28


def test_a_misaligned_assignment_does_not_pass_for_zeros(tiny):
    case = Case(**tiny)
    case.thermal["cost_1"] = pd.Series([20.0])
    with pytest.warns(TailraceWarning, match="`cost_1`: the edit to `gas` leaves an empty cell"):
        assert millions(case) == 20


def test_a_row_is_added_by_concat_which_forgets_the_name_of_the_index(tiny):
    case = Case(**tiny)
    oil = pd.DataFrame({"subsystem": "grid", "max_generation": 50, "cost_1": 60}, index=["oil"])
    case.thermal = pd.concat([case.thermal, oil])
    assert millions(case) == 18


def test_every_table_and_column_survives_frames_and_pickles(tmp_path):
    case = tailrace.load(EVERY_COLUMN)
    tables = {name: getattr(case, name) for name in CASE_TABLES}
    assert all(len(table) for table in tables.values())
    rebuilt = Case(settings=case.settings, penalties=case.penalties, **tables)
    assert_same_case(case, rebuilt)
    assert_same_case(case, pickle.loads(pickle.dumps(case)))


def test_faults_and_warnings_are_those_of_the_command(case, command, tmp_path):
    case.write(tmp_path)
    lines = tmp_path / "lines.csv"
    lines.write_text(lines.read_text().replace("\n", ",remark\n"))
    with pytest.warns(TailraceWarning) as caught:
        tailrace.load(tmp_path)
    assert [f"warning: {one.message}" for one in caught] == (
        command("check", tmp_path).stderr.splitlines()
    )
    lines.write_text("name,from,to,max_flow\nlink,here,there,much\n")
    with pytest.raises(InputError) as raised:
        tailrace.load(str(tmp_path))
    faults = [f"error: {line}" for line in str(raised.value).splitlines()]
    assert len(faults) > 1
    assert faults == command("solve", tmp_path).stderr.splitlines()


def test_a_case_is_not_written_over_other_files(case, tmp_path):
    (tmp_path / "mine.txt").write_text("mine")
    with pytest.raises(tailrace.OutputError):
        case.write(tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["mine.txt"]


def test_a_deck_costs_the_same_after_passing_through_frames(deck):
    with pytest.warns(tailrace.TailraceWarning, match="(?i)loss.dat"):
        case = tailrace.load(deck.with_name("2018-01"), final_storage=40)
    assert case.notes
    before = tailrace.solve(case, months=3)
    for name in CASE_TABLES:
        setattr(case, name, getattr(case, name).copy())
    assert before.status == "optimal"
    after = tailrace.solve(case, months=3)
    assert after.total_cost == before.total_cost
    assert len(after.warnings) == len(before.warnings) > 0
    assert pickle.loads(pickle.dumps(case)).notes == case.notes
    with pytest.raises(InputError, match="100"):
        tailrace.load(deck, final_storage=140)
