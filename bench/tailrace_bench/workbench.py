"""What every suite works with: the binary, the cases and a scratch folder."""

import json
import os
import shutil
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import median
from typing import TypeVar

from .process import Argument, BenchError, Finished, run
from .programs import Programs
from .windows import windows

CASES = ("thesis", "brazil")
DECKS = ("2018-01", "2023-10", "2025-06")
LATEST_DECK = DECKS[-1]

Job = TypeVar("Job")
Outcome = TypeVar("Outcome")

# Returns what is wrong with a result folder, or None.
Checker = Callable[[Path], str | None]


@dataclass(frozen=True)
class Solve:
    """One `tailrace solve`. Without a schedule, `cost` is NaN."""

    window: str
    status: str
    cost: float
    iterations: int
    solve_seconds: float
    command_seconds: float
    peak_mb: float
    # What the checker found wrong with the schedule.
    rejection: str | None

    @property
    def ms_per_iteration(self) -> float:
        """Set-up and verification included."""
        return 1e3 * self.solve_seconds / max(self.iterations, 1)

    @property
    def fault(self) -> str | None:
        cause = self.rejection if self.status == "optimal" else self.status
        return f"{self.window}: {cause}" if cause else None

    def excess_over(self, cost: float) -> float:
        return self.cost / cost - 1

    def fault_against(self, cost: float, tolerance: float) -> str | None:
        """Also a fault: a cost further than `tolerance` from `cost`, either way."""
        excess = self.excess_over(cost)
        return self.fault or (None if abs(excess) <= tolerance else f"{self.window}: {excess:+.1e}")

    def fault_above(self, cost: float, tolerance: float) -> str | None:
        """A lower cost is no fault: the schedule was checked, and `cost` is a local optimum."""
        return self.fault_against(cost, tolerance) if self.cost > cost else self.fault


@dataclass(frozen=True)
class Workbench:
    """Apart from `programs` and `scratch`, its fields are the options of `bench/run`."""

    programs: Programs
    shared: Path
    scratch: Path
    cache: Path
    repeats: int
    turns: int
    scenarios: int
    patience: int
    pounce: bool
    constants: tuple[tuple[str, float], ...] = ()
    varied: tuple[str, ...] = ()
    # These three shorten a run.
    only: tuple[str, ...] = ()
    months: int | None = None
    most_windows: int | None = None

    @property
    def refits(self) -> bool:
        """Whether it tries other constants than the product's."""
        return bool(self.constants or self.varied)

    def chosen(self, *names: str) -> list[str]:
        """Those of these cases and decks that the run covers."""
        return [name for name in names if name in self.only or not self.only]

    def source(self, name: str) -> Path:
        return self.deck(name) if name in DECKS else self.case(name)

    def folder(self, name: str) -> Path:
        return self.imported(name) if name in DECKS else self.case(name)

    def new_folder(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self.scratch))

    def released(self) -> "Workbench":
        """The same, with the release's binary."""
        return replace(self, programs=Programs(self.programs.released()))

    def in_shared(self, path: str) -> Path:
        if not (self.shared / path).exists():
            raise BenchError(f"{self.shared / path} is missing; see --shared")
        return self.shared / path

    def case(self, name: str) -> Path:
        return self.in_shared(f"cases/{name}")

    def deck(self, name: str) -> Path:
        return self.in_shared(f"newave/{name}")

    def imported(self, deck: str) -> Path:
        """The deck as a case folder, which is what the peer reads."""
        folder = self.scratch / f"deck-{deck}"
        if not folder.exists():
            self.tailrace("import", self.deck(deck), "--out", folder).succeeded()
        return folder

    @property
    def horizon(self) -> list[Argument]:
        return ["--months", self.months] if self.months else []

    def thinned(self, jobs: Sequence[Job]) -> list[Job]:
        """All of them, or `most_windows` evenly spread."""
        count = min(self.most_windows or len(jobs), len(jobs))
        return [jobs[k * len(jobs) // count] for k in range(count)]

    def windows(self, case: Path) -> list[str]:
        return self.thinned(windows(case))

    @contextmanager
    def output_folder(self) -> Iterator[Path]:
        parent = self.new_folder()
        try:
            yield parent / "out"
        finally:
            shutil.rmtree(parent)

    def run(
        self, command: Sequence[Argument], environment: Mapping[str, str] | None = None
    ) -> Finished:
        return run(command, environment, self.patience)

    def tailrace(self, *arguments: Argument) -> Finished:
        return self.run([self.programs.tailrace(), *arguments])

    def solve(
        self,
        case: Path,
        window: str | None = None,
        options: Sequence[Argument] = (),
        checker: Checker | None = None,
    ) -> Solve:
        """On one thread, writing the tables and the report."""
        chosen = [*self.horizon, *(["--inflow-start", window] if window else []), *options]
        with self.output_folder() as out:
            finished = self.tailrace("solve", case, "--out", out, "--threads", 1, *chosen)
            if finished.exit_status not in (0, 1) or not (out / "summary.json").exists():
                raise finished.error()
            summary = json.loads((out / "summary.json").read_text(encoding="utf-8"))
            if (summary["status"] == "optimal") != (finished.exit_status == 0):
                raise finished.error()
            has_schedule = summary["status"] in ("optimal", "feasible")
            return Solve(
                window=summary["inflow_start"],
                status=summary["status"],
                cost=summary["total_cost"] if has_schedule else float("nan"),
                iterations=summary["iterations"],
                solve_seconds=summary["solve_seconds"],
                command_seconds=finished.seconds,
                peak_mb=finished.peak_mb,
                rejection=checker(out) if checker and has_schedule else None,
            )

    def repeated_solves(
        self, case: Path, window: str | None = None, checker: Checker | None = None
    ) -> Iterator[Solve]:
        """`repeats` fresh processes, each run when it is asked for. Only the first is checked."""
        return (self.solve(case, window, (), None if k else checker) for k in range(self.repeats))

    def timed_solve(self, case: Path, checker: Checker | None = None) -> Solve:
        return typical(list(self.repeated_solves(case, checker=checker)))


def typical(runs: Sequence[Solve]) -> Solve:
    """Repeats of one solve as one, with their median times and any fault."""
    return replace(
        next((each for each in runs if each.fault), runs[0]),
        solve_seconds=median(each.solve_seconds for each in runs),
        command_seconds=median(each.command_seconds for each in runs),
        peak_mb=max(each.peak_mb for each in runs),
    )


def in_turns(turns: int, *works: Callable[[], Outcome]) -> list[list[Outcome]]:
    """The outcomes of each work. They alternate, so that a drift in speed falls on all alike."""
    rounds = [[work() for work in works] for _ in range(turns)]
    return [list(outcomes) for outcomes in zip(*rounds, strict=True)]


def on_all_cores(work: Callable[[Job], Outcome], jobs: Sequence[Job]) -> list[Outcome]:
    """For work that is not timed."""
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(work, jobs))
