"""Runs `tailrace plan`."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import Any

from .peer.case import Case
from .peer.files import format_month, read_csv, write_csv
from .process import Argument, BenchError
from .workbench import Checker, Workbench

# A price counts as at least this much, per MWh, in its relative difference.
_LEAST_PRICE = 1.0


@dataclass(frozen=True)
class Plan:
    """A plan with a schedule. Its prices are the first month's, where there is demand."""

    summary: dict[str, Any]
    # By falling demand.
    prices: dict[str, float]
    errors: dict[str, float]
    seconds: float
    peak_mb: float
    rejection: str | None

    @property
    def fault(self) -> str | None:
        status: str = self.summary["status"]
        return self.rejection if status == "optimal" else f"{status}: {self.summary['advice']}"

    @property
    def main(self) -> str:
        """The subsystem with the most demand, whose price is the one quoted."""
        return next(iter(self.prices))

    @property
    def price(self) -> float:
        return self.prices[self.main]

    @property
    def error(self) -> float:
        return self.errors[self.main]


# The latest run of each plan, for the suites that want its result and not its time.
_RAN: dict[tuple[Workbench, Path, tuple[Argument, ...]], Plan] = {}


def run_plan(
    bench: Workbench,
    case: Path,
    options: Sequence[Argument] = (),
    threads: int = 1,
    checker: Checker | None = None,
) -> Plan:
    """It is an error to end without a schedule."""
    with bench.output_folder() as out:
        chosen = [*shortened(bench), *options, "--threads", threads]
        finished = bench.tailrace("plan", case, "--out", out, *chosen)
        if not (out / "summary.json").exists():
            raise finished.error()
        summary = json.loads((out / "summary.json").read_text(encoding="utf-8"))
        if summary["status"] not in ("optimal", "feasible"):
            raise BenchError(f"`{finished.command}` ended {summary['status']}: {summary['advice']}")
        if (summary["status"] == "optimal") != (finished.exit_status == 0):
            raise finished.error()
        rows = [row for row in read_csv(out / "subsystems.csv") if float(row["demand"]) != 0]
        rows.sort(key=lambda row: -float(row["demand"]))
        prices, errors = (
            {row["name"]: float(row[column] or "nan") for row in rows}
            for column in ("marginal_cost", "marginal_cost_error")
        )
        rejection = checker(out) if checker else None
    plan = Plan(summary, prices, errors, finished.seconds, finished.peak_mb, rejection)
    _RAN[bench, case, tuple(options)] = plan
    return plan


def recall_plan(
    bench: Workbench, case: Path, options: Sequence[Argument] = (), threads: int = 1
) -> Plan:
    """Runs it only if no suite has yet."""
    return _RAN.get((bench, case, tuple(options))) or run_plan(bench, case, options, threads)


def relative_difference(price: float, reference: float) -> float:
    return (price - reference) / max(abs(reference), _LEAST_PRICE)


def shortened(bench: Workbench) -> list[Argument]:
    return [*bench.horizon, "--post-years", 0] if bench.months else []


def default_flags(bench: Workbench) -> list[Argument]:
    """None, except in a trial run."""
    return ["--scenarios", 4 * bench.scenarios] if bench.months else []


def sweep_flags(bench: Workbench, seed: int = 0) -> list[Argument]:
    return ["--scenarios", bench.scenarios, "--seed", seed]


def write_windows(folder: Path, years: Sequence[int], months: int, file: Path) -> Path:
    """A file for `--series`, with the record's window of each year."""
    first = Case(folder, months=1).start % 12
    record = {row["month"]: row for row in read_csv(folder / "inflows.csv")}
    rows = (
        {"scenario": number} | record[format_month(12 * year + first + t)]
        for number, year in enumerate(years, 1)
        for t in range(months)
    )
    write_csv(file, rows)
    return file


def share_first_month(file: Path) -> Path:
    """Gives the drawn scenarios of a `series.csv` their mean first month, as a plan would."""
    rows = read_csv(file)
    firsts = [row for row in rows if row["month"] == rows[0]["month"]]
    for plant in rows[0].keys() - {"scenario", "month"}:
        mean = fmean(float(row[plant]) for row in firsts)
        for row in firsts:
            row[plant] = repr(mean)
    write_csv(file, rows)
    return file
