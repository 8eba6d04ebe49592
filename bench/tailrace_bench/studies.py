"""Runs `tailrace study`."""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any

from .peer.files import Row, read_csv
from .process import Argument
from .windows import windows
from .workbench import Workbench


@dataclass(frozen=True)
class Study:
    summary: dict[str, Any]
    scenarios: list[Row]
    tables_digest: str
    seconds: float
    peak_mb: float

    @property
    def faults(self) -> list[str | None]:
        return [
            None if row["status"] == "optimal" else f"{row['inflow_start']}: {row['status']}"
            for row in self.scenarios
        ]

    @property
    def iterations(self) -> list[int]:
        return [int(row["iterations"] or 0) for row in self.scenarios]

    @property
    def costs(self) -> dict[str, float]:
        """By window; NaN without a schedule."""
        return {row["inflow_start"]: float(row["total_cost"] or "nan") for row in self.scenarios}


def median_seconds(runs: list[Study]) -> float:
    return median(each.seconds for each in runs)


def study_windows(bench: Workbench, folder: Path) -> list[str]:
    """A study takes consecutive windows, so a shortened run has the first."""
    return windows(folder)[: bench.most_windows]


def run_study(bench: Workbench, case: Path, starts: list[str], *options: Argument) -> Study:
    """Of the windows from the first of `starts` to the last, which must be just those."""
    years = ("--from", starts[0][:4], "--to", starts[-1][:4])
    with bench.output_folder() as out:
        finished = bench.tailrace("study", case, "--out", out, *years, *bench.horizon, *options)
        scenarios = read_csv(out / "scenarios.csv")
        if finished.exit_status not in (0, 1) or [r["inflow_start"] for r in scenarios] != starts:
            raise finished.error()
        summary = json.loads((out / "summary.json").read_text(encoding="utf-8"))
        digest = hashlib.sha256()
        for table in sorted(out.glob("*.csv")):
            digest.update(table.read_bytes())
    return Study(summary, scenarios, digest.hexdigest(), finished.seconds, finished.peak_mb)
