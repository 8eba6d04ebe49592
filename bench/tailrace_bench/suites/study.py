"""Studies over the record: agreement with single solves, threads, and warm starts."""

import hashlib
import json
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import median

from ..peer.case import Case
from ..peer.files import Row, read_csv
from ..process import Argument, BenchError, run
from ..report import Section, Table
from ..windows import wet_to_dry, windows
from ..workbench import CASES, Workbench, on_all_cores, progress

DECK = "2023-10"
COST_TOLERANCE = 1e-9
TWO_THREADS = 1.7
FORESIGHT_SECONDS = 60
ROLLING_SECONDS = 20
WARM_SHARE = 0.5


@dataclass(frozen=True)
class _Study:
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


def _study(bench: Workbench, case: Path, starts: list[str], *options: Argument) -> _Study:
    """Of the windows from the first of `starts` to the last, which must be just those."""
    years = ("--from", starts[0][:4], "--to", starts[-1][:4])
    with bench.output_folder() as out:
        finished = bench.tailrace("study", case, "--out", out, *years, *bench.horizon, *options)
        scenarios = read_csv(out / "scenarios.csv")
        if finished.exit_status not in (0, 1) or [r["inflow_start"] for r in scenarios] != starts:
            raise finished.error()
        digest = hashlib.sha256()
        for table in sorted(out.glob("*.csv")):
            digest.update(table.read_bytes())
    return _Study(scenarios, digest.hexdigest(), finished.seconds, finished.peak_mb)


def _threads(bench: Workbench, section: Section, table: Table) -> None:
    case = bench.case("thesis")
    starts = windows(case)[: bench.most_windows]
    progress(f"thesis: {len(starts)} windows")
    runs: dict[int, list[_Study]] = {1: [], 2: []}
    # In turns, so that a drift in the machine's speed falls on both.
    for _ in range(bench.repeats):
        for threads, done in runs.items():
            done.append(_study(bench, case, starts, "--threads", threads))
    seconds = {threads: median(each.seconds for each in done) for threads, done in runs.items()}
    for threads, done in runs.items():
        table.add("thesis, foresight", len(starts), threads, seconds[threads], done[0].peak_mb)

    first = runs[1][0]
    singles = on_all_cores(partial(bench.solve, case), starts)
    section.check_each(
        f"each window of `thesis` is optimal and within {COST_TOLERANCE:g} of a single solve",
        [
            fault or single.fault_against(float(row["total_cost"]), COST_TOLERANCE)
            for fault, row, single in zip(first.faults, first.scenarios, singles, strict=True)
        ],
    )
    section.check_each(
        "the tables are the same in every run, on one thread or two",
        [
            None if each.tables_digest == first.tables_digest else f"a run on {threads} differs"
            for threads, done in runs.items()
            for each in done
        ],
    )
    gain = seconds[1] / seconds[2]
    claim = f"two threads are at least {TWO_THREADS} times as fast as one"
    section.target(claim, gain >= TWO_THREADS, f"{gain:.2f} times")


def _deck(bench: Workbench, section: Section, table: Table) -> None:
    folder = bench.imported(DECK)
    for policy, starts, threads, most in (
        ("foresight", windows(folder)[: bench.most_windows], 2, FORESIGHT_SECONDS),
        ("rolling", [Case(folder).inflow_start], 1, ROLLING_SECONDS),
    ):
        progress(f"{DECK}: {policy}")
        done = _study(bench, bench.deck(DECK), starts, "--policy", policy, "--threads", threads)
        table.add(f"{DECK}, {policy}", len(starts), threads, done.seconds, done.peak_mb)
        section.check_each(f"every {policy} scenario of {DECK} is optimal", done.faults)
        claim = f"the {policy} study of {DECK} takes under {most} s"
        section.target(claim, done.seconds < most, f"{done.seconds:.1f} s")


def _warm_starts(bench: Workbench, section: Section) -> None:
    """The command has no way to start a rolling step cold, so a library example measures it."""
    program = bench.binary.parent / "examples" / "warm_start"
    if not program.exists():
        raise BenchError(f"{program} is missing; build the `warm_start` example of `tailrace`")
    table = section.table(
        "The re-solves of rolling windows from wet to dry, each started both warm and cold",
        {"Case": "", "Windows": "d", "Steps": "d", "Warm iterations": ".1f"}
        | {"Cold iterations": ".1f", "Warm / cold": ".2f", "The same, in time": ".2f"},
    )
    folders = {name: bench.case(name) for name in CASES} | {DECK: bench.imported(DECK)}
    for name, folder in folders.items():
        progress(f"{name}: warm and cold starts")
        years = [window[:4] for window in bench.thinned(list(wet_to_dry(folder).values()))]
        lines = run([program, folder, *years]).succeeded().stdout.splitlines()
        warm, cold = (
            {
                key: sum(json.loads(line)[start][key] for line in lines)
                for key in ("steps", "optimal", "iterations", "seconds")
            }
            for start in ("warm", "cold")
        )
        steps, share = warm["steps"], warm["iterations"] / cold["iterations"]
        means = (warm["iterations"] / steps, cold["iterations"] / steps)
        table.add(name, len(years), steps, *means, share, warm["seconds"] / cold["seconds"])
        claim = f"every warm-started step of `{name}` is optimal"
        section.check(claim, warm["optimal"] == steps, f"{warm['optimal']} of {steps}")
        claim = f"a warm start on `{name}` takes at most {WARM_SHARE:g} of a cold one's iterations"
        section.target(claim, share <= WARM_SHARE, f"{share:.2f}")


def study(bench: Workbench, section: Section) -> None:
    """Studies against single solves, on one and two threads, and warm starts against cold."""
    table = section.table(
        f"The whole `tailrace study --out`; for `thesis`, the median of {bench.repeats} runs",
        {"Study": "", "Windows": "d", "Threads": "d", "Seconds": ".2f", "Peak, MB": ".0f"},
    )
    _threads(bench, section, table)
    _deck(bench, section, table)
    _warm_starts(bench, section)
