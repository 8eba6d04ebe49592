import sys

import numpy as np
import pytest

from tailrace_bench.large_cases import write_both
from tailrace_bench.peer.case import Case
from tailrace_bench.peer.files import format_month
from tailrace_bench.process import run
from tailrace_bench.report import Section
from tailrace_bench.windows import wet_to_dry, windows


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
