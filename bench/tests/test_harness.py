import itertools
import sys

import numpy as np
import pytest

from tailrace_bench import rivals
from tailrace_bench.__main__ import main
from tailrace_bench.cache import kept
from tailrace_bench.cases.large import write_both
from tailrace_bench.peer.case import Case
from tailrace_bench.peer.files import format_month
from tailrace_bench.process import BenchError, run
from tailrace_bench.programs import Programs, constants
from tailrace_bench.report import Section
from tailrace_bench.suites import sensitivity
from tailrace_bench.suites.corpus import corpus
from tailrace_bench.windows import wet_to_dry, windows
from tailrace_bench.workbench import Workbench


def record(flows_by_year):
    months = (
        f"{format_month(12 * year + month)},{flow}"
        for year, flow in enumerate(flows_by_year, 2021)
        for month in range(12)
    )
    return "\n".join(["month,lake", *months])


def test_windows_skip_holes_and_are_ranked_by_inflow(write_case):
    case = write_case(inflows=record([30, 50, 10, "", 40, 20]))
    assert windows(case) == ["2021-01", "2022-01", "2023-01", "2025-01", "2026-01"]
    assert list(wet_to_dry(case).values()) == [
        "2022-01",
        "2025-01",
        "2021-01",
        "2026-01",
        "2023-01",
    ]


def test_large_cases_are_ten_times_the_size_and_their_copies_differ(write_case, tmp_path):
    long, wide = map(Case, write_both(write_case(inflows=record(range(10))), tmp_path / "large"))
    assert long.demand["grid"].tolist() == [300] * 10
    assert sorted(inflow[0] for inflow in wide.natural_inflow.values()) == list(range(10))
    for end in ("from", "to"):
        assert {line.text(end) for line in wide.lines.values()} == set(wide.subsystems)


def test_peak_memory_is_the_command_s_own():
    ballast = np.ones(25_000_000)
    finished = run([sys.executable, "-c", "data = b'x' * 80_000_000; print('done'); exit(3)"])
    assert (finished.exit_status, finished.stdout) == (3, "done\n")
    assert 80 < finished.peak_mb < ballast.nbytes / 1e6


@pytest.mark.parametrize(("faults", "failed"), [([None], False), ([None, "no"], True), ([], True)])
def test_only_a_check_fails_a_suite(faults, failed):
    section = Section("suite")
    section.target("quick", False, "slow")
    section.check_each("right", faults)
    assert section.failed == failed
    assert "**MISSED**: quick" in section.markdown()


def test_a_part_that_fails_is_a_failed_check_and_loses_nothing(capsys):
    section = Section("suite")
    table = section.table("Times", {"Case": "", "Seconds": ".1f"})
    for name in ("first", "second"):
        with section.part(name):
            table.add(name, 2.0)
            assert name != "first", "no such column"
    [finding] = section.findings
    assert section.failed
    assert "no such column" in finding.measured
    assert "| first | 2.0 |\n| second | 2.0 |" in section.markdown()
    assert "Case: first; Seconds: 2.0" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("endings", "winner"),
    [
        ([("Solve_Succeeded", 9), ("Maximum_WallTime_Exceeded", 3), ("Solve_Succeeded", 7)], 7),
        ([("Maximum_WallTime_Exceeded", 9), ("Restoration_Failed", 1)], 9),
        ([("Restoration_Failed", 1)], None),
    ],
)
def test_a_rival_that_was_stopped_counts_only_if_none_converged(monkeypatch, endings, winner):
    attempts = (rivals.Attempt("", status, 0, 0, seconds, {}) for status, seconds in endings)
    monkeypatch.setattr(rivals, "attempt", lambda *_: next(attempts))
    best = rivals.quickest(None, endings, None, "")
    assert (best and best.seconds) == winner


def test_a_command_that_hangs_is_stopped():
    with pytest.raises(BenchError, match="was stopped after"):
        run([sys.executable, "-c", "import signal; signal.pause()"], patience=1).succeeded()


# It fails on seed 1, and its iterations tell the part and the constant that it was given.
CORPUS_EXAMPLE = """
import json, os, sys
words = " ".join(sys.argv)
held_out = "even" in sys.argv or "--seed 1" in words or words[-1] in "13579" and "random" in words
iterations = 90 if held_out else int(float(os.environ.get("TAILRACE_PATIENCE", 10)))
line = {"scenario": "1", "status": "optimal", "iterations": iterations, "factorisations": 1}
print(json.dumps(line | {"total_cost": 1.0}))
sys.exit("--seed 1" in words)
"""


def run_corpus(tmp_path, **choices):
    example = tmp_path / "corpus"
    example.write_text(f"#!{sys.executable} -IS{CORPUS_EXAMPLE}")
    example.chmod(0o755)
    (tmp_path / "newave/2018-01").mkdir(parents=True)
    amounts = {"repeats": 1, "turns": 1, "scenarios": 1, "patience": 0, "most_windows": 1}
    choices |= {"pounce": False, "only": ("2018-01",)}
    bench = Workbench(Programs(examples=tmp_path), *[tmp_path] * 3, **amounts, **choices)
    section = Section("corpus")
    corpus(bench, section)
    return section


def test_the_corpus_shows_its_held_out_part_apart_and_counts_a_crash(tmp_path):
    section = run_corpus(tmp_path)
    fitting, held_out = (dict(zip(t.columns, t.rows[-1], strict=True)) for t in section.tables)
    assert (fitting["Solves"], fitting["Failed"], fitting["Most"]) == (4, 0, 10)
    assert (held_out["Solves"], held_out["Failed"], held_out["Most"]) == (6, 2, 90)
    assert section.failed
    assert "**MISSED**: 2018-01, windows: the most iterations" in section.markdown()


def test_another_constant_never_sees_the_held_out_part(tmp_path):
    section = run_corpus(tmp_path, constants=(("patience", 7.0),))
    [fitting] = section.tables
    assert {dict(zip(fitting.columns, row, strict=True))["Most"] for row in fitting.rows} == {7}
    assert not section.failed


def test_sensitivity_moves_each_constant_both_ways_on_the_fitting_part(tmp_path, monkeypatch):
    monkeypatch.setattr(sensitivity, "constants", lambda: {"patience": 10.0, "unused": 0.0})
    section = run_corpus(tmp_path, varied=("patience", "unused"))
    [table] = section.tables
    rows = [dict(zip(table.columns, row, strict=True)) for row in table.rows]
    assert [(r["To"], r["Its change"]) for r in rows] == [(None, 0), (5, -0.5), (20, 1)]
    assert "`unused` is zero" in section.markdown()
    assert not section.failed


def test_a_share_stays_a_share_when_it_is_moved():
    assert sensitivity.neighbours(0.5) == pytest.approx([1 / 3, 2 / 3])
    assert sensitivity.neighbours(1e-9) == pytest.approx([5e-10, 2e-9])


def test_a_reference_is_computed_again_only_if_its_case_or_options_change(write_case, tmp_path):
    case, calls = write_case(), itertools.count()

    def reference(*options):
        return kept(tmp_path / "cache", "count", [case], options, lambda: next(calls))

    assert [reference("a"), reference("a"), reference("b")] == [0, 0, 1]
    (case / "demand.csv").write_text("month,grid\n2021-01,301")
    assert reference("a") == 2


def test_only_a_constant_of_the_solver_can_be_set(capsys):
    assert len(constants()) > 10
    with pytest.raises(SystemExit):
        main(["corpus", "--set", "no_such_thing=1"])
    assert "no constant `no_such_thing`" in capsys.readouterr().err
