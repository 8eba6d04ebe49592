"""The problems on which the solver's constants are fitted, and those held out of any fitting."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import nan
from pathlib import Path
from typing import Literal

from .cases.blocks import write_blocks
from .cases.cascades import write_random
from .cases.edits import copy, keep_windows
from .cases.large import write_wide
from .cases.rescaled import write_rescaled
from .peer.case import Case
from .process import ONE_THREAD, Argument
from .workbench import CASES, DECKS, LATEST_DECK, Workbench, on_all_cores

PARTS = ("fitting", "held out")

POST_STUDY_YEARS = 5
RANDOM_CASES = 200
COPIES = (1, 10, 100)
# Factors on water and power, and on prices. The first leaves the case as it is.
RESCALINGS = ((1, 1), (0.01, 1), (10, 1), (100, 1), (1, 1e-3), (1, 1e3))

# Copies and rescaled cases keep a few windows, around the worst drought on record.
_FIRST_YEAR = 1950
_FEW_WINDOWS = 4

# Every record has the windows of these years, among which a shortened run chooses.
_ODD_YEARS = range(1933, 2011, 2)

Kind = Literal["windows", "blocks", "draws", "long draws", "random", "rescaled", "copies"]


@dataclass(frozen=True)
class Run:
    """One run of the `corpus` example."""

    # The index in `PARTS`.
    part: int
    arguments: Sequence[Argument]
    # What tells its scenarios from those of the group's other runs.
    prefix: str = ""


@dataclass(frozen=True)
class Group:
    """One row of the report."""

    kind: Kind
    case: str
    label: str
    runs: Sequence[Run]
    # What its costs are multiplied by, if it is rescaled.
    cost_factor: float = 1.0


@dataclass(frozen=True)
class Solved:
    name: str
    status: str
    iterations: int = 0
    factorisations: int = 0
    cost: float = nan

    @property
    def fault(self) -> str | None:
        return None if self.status == "optimal" else f"{self.name}: {self.status}"


def _by_year(*arguments: Argument) -> list[Run]:
    return [Run(part, ["--years", years, *arguments]) for part, years in enumerate(("odd", "even"))]


def _of_record(bench: Workbench, *arguments: Argument) -> list[Run]:
    if bench.most_windows is None:
        return _by_year(*arguments)
    pairs = (f"{year},{year + 1}" for year in bench.thinned(_ODD_YEARS))
    return _by_year("--only", ",".join(pairs), *arguments)


def _by_seed(deck: Path, draws: int, post_years: int) -> list[Run]:
    drawn: list[Argument] = ["--draws", draws, "--post-years", post_years, deck]
    return [Run(seed, ["--seed", seed, *drawn], f"seed {seed}, ") for seed in range(len(PARTS))]


def _by_number(bench: Workbench) -> list[Run]:
    return [
        Run(part, [write_random(seed, bench.new_folder() / f"random-{seed}")], f"system {seed}, ")
        for part in range(len(PARTS))
        for seed in bench.thinned(range(part, RANDOM_CASES, len(PARTS)))
    ]


def _few_windows(folder: Path) -> Path:
    return keep_windows(folder, _FIRST_YEAR, _FEW_WINDOWS, Case(folder).months)


def groups(bench: Workbench) -> Iterator[Group]:
    """Each one's cases are written as it is asked for."""
    for name in bench.chosen(*CASES, *DECKS):
        yield Group("windows", name, f"{name}, windows", _of_record(bench, bench.source(name)))
    for name in bench.chosen(*DECKS):
        deck, draws = bench.deck(name), bench.scenarios
        yield Group("draws", name, f"{name}, drawn", _by_seed(deck, draws, 0))
        label = f"{name}, drawn, {POST_STUDY_YEARS} post-study years"
        yield Group("long draws", name, label, _by_seed(deck, draws, POST_STUDY_YEARS))
    yield Group("random", "random", "random systems", _by_number(bench))
    for name in bench.chosen(*CASES):
        short = _few_windows(copy(bench.case(name), bench.new_folder()))
        for size, money in RESCALINGS:
            runs = _by_year(write_rescaled(short, bench.new_folder(), size, money))
            label = f"{name}, quantities × {size:g}, prices × {money:g}"
            yield Group("rescaled", name, label, runs, size * money)
    for name in bench.chosen("thesis"):
        for copies in COPIES[: bench.most_windows]:
            case, folder = bench.case(name), bench.new_folder() / "copies"
            wide = write_wide(case, folder, copies) if copies > 1 else copy(case, folder)
            label = f"{name} × {copies}, as linked copies"
            yield Group("copies", name, label, _by_year(_few_windows(wide)))
    for name in bench.chosen(*CASES, LATEST_DECK):
        case = bench.source(name)
        case = case if name in DECKS else write_blocks(case, bench.new_folder())
        runs = _of_record(bench, "--blocks", case)
        yield Group("blocks", name, f"{name}, windows with load blocks", runs)


def _solve(bench: Workbench, program: Path, run: Run, horizon: Sequence[Argument]) -> list[Solved]:
    constants = {f"TAILRACE_{name.upper()}": repr(value) for name, value in bench.constants}
    finished = bench.run([program, *horizon, *run.arguments], ONE_THREAD | constants)
    solved = [
        Solved(
            name=f"{run.prefix}{line['scenario']}",
            status=line["status"],
            iterations=line["iterations"],
            factorisations=line["factorisations"],
            cost=line["total_cost"] or nan,
        )
        for line in map(json.loads, finished.stdout.splitlines())
    ]
    # A run that breaks off is a failure among the rest, and keeps what it had solved.
    if finished.exit_status != 0 or not solved:
        solved.append(Solved(f"{run.prefix}broke off", " ".join(str(finished.error()).split())))
    return solved


def solve_group(bench: Workbench, group: Group, part_count: int) -> list[list[Solved]]:
    """The solves of each of the first so many of `PARTS`."""
    program = bench.programs.example("corpus", refit=bench.refits)
    runs = [run for run in group.runs if run.part < part_count]
    # A random system has its own few months.
    horizon = [] if group.kind == "random" else bench.horizon
    outcomes = on_all_cores(lambda run: _solve(bench, program, run, horizon), runs)
    parts: list[list[Solved]] = [[] for _ in range(part_count)]
    for run, solved in zip(runs, outcomes, strict=True):
        parts[run.part] += solved
    return parts
