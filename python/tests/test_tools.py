"""`diff`, and results as Parquet and as workbooks."""

import pickle
import zipfile

import pandas as pd
import pytest

import tailrace
from support import files


def assert_parquet_holds(folder, table, scenarios, block=0):
    """The marginal costs of `table`, which goes by scenario, month and name, are in the Parquet."""
    found = pd.read_parquet(folder / "sintese" / "CMO_SBM.parquet")
    found = found[found["patamar"] == block].sort_values(
        ["cenario", "estagio", "codigo_submercado"]
    )
    assert found["cenario"].nunique() == scenarios
    assert found["valor"].tolist() == table["marginal_cost"].tolist()


def test_pandas_finds_the_csv_values_in_the_parquet_files(case, tmp_path):
    result = tailrace.solve(case, months=4)
    result.write(tmp_path / "solve", parquet=True)
    assert_parquet_holds(tmp_path / "solve", result.subsystems, 1)
    study = tailrace.study(case, months=4, to_year=1933, out=tmp_path / "study", parquet=True)
    assert_parquet_holds(tmp_path / "study", study.read_table("subsystems"), 3)
    plan = tailrace.plan(case, months=4, scenarios=2, out=tmp_path / "plan", parquet=True)
    assert_parquet_holds(tmp_path / "plan", plan.subsystems, 1)
    plan = tailrace.plan(case, months=12, post_years=1, scenarios=2, paths=True)
    plan.write(tmp_path / "plan", parquet=True)
    assert_parquet_holds(tmp_path / "plan", plan.paths("subsystems"), 2)


def test_the_parquet_files_have_each_block(peaked, tmp_path):
    result = tailrace.solve(tailrace.Case(**peaked), blocks=True)
    result.write(tmp_path, parquet=True)
    assert_parquet_holds(tmp_path, result.subsystems, 1)
    for number, name in enumerate(["peak", "rest"], 1):
        by_block = result.subsystems_blocks
        assert_parquet_holds(tmp_path, by_block[by_block["block"] == name], 1, number)


def test_a_studys_and_a_plans_workbooks_have_the_summary_tables(case, tmp_path):
    for run, options, sheets in [
        (tailrace.study, {"to_year": 1932}, ["scenarios", "risk", "percentiles"]),
        (tailrace.plan, {"scenarios": 2}, ["subsystems", "thermal", "percentiles"]),
    ]:
        run(case, months=2, xlsx=True, out=tmp_path, **options)
        with zipfile.ZipFile(tmp_path / "results.xlsx") as workbook:
            names = workbook.read("xl/workbook.xml").decode()
        assert all(f'name="{sheet}"' in names for sheet in sheets)
        with pytest.raises(tailrace.InputError, match="out"):
            run(case, xlsx=True)


def test_a_diff_is_the_commands(tiny, command, tmp_path):
    case, a, b = tailrace.Case(**tiny), tmp_path / "a", tmp_path / "b"
    tailrace.solve(case).write(a)
    tailrace.solve(case, scale={"fuel": 2}).write(b)
    diff = pickle.loads(pickle.dumps(tailrace.diff(a, b, out=tmp_path / "python")))
    printed = command("diff", a, b, "--out", tmp_path / "command").stdout
    assert printed.startswith(str(diff))
    assert files(tmp_path / "python") == files(tmp_path / "command")
    assert tailrace.report(diff) == (tmp_path / "python/report.html").read_text("utf-8")
    costs = diff.table.query("period == 'all' and name == ''").set_index("quantity")["change"]
    assert costs["thermal_cost"] == pytest.approx(2e6, rel=1e-5)
    assert any("fuel=2" in line for line in diff.inputs)
    with pytest.raises(tailrace.OutputError, match="folder of its own"):
        diff.write(a)
    with pytest.raises(tailrace.InputError, match="none"):
        tailrace.diff(a, tmp_path / "none")
