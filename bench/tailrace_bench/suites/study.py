"""Studies over the record: against single solves and on two threads."""

from functools import partial

from ..peer.case import Case
from ..report import Section, Table
from ..studies import median_seconds, run_study, study_windows
from ..workbench import Workbench, in_turns, on_all_cores

DECK = "2023-10"
COST_TOLERANCE = 1e-9
TWO_THREADS = 1.7
FORESIGHT_SECONDS = 60
ROLLING_SECONDS = 20


def _threads(bench: Workbench, section: Section, table: Table) -> None:
    case = bench.case("thesis")
    starts = study_windows(bench, case)
    works = (partial(run_study, bench, case, starts, "--threads", threads) for threads in (1, 2))
    runs = dict(enumerate(in_turns(bench.repeats, *works), 1))
    for threads, done in runs.items():
        table.add("thesis, foresight", len(starts), threads, median_seconds(done), done[0].peak_mb)

    first = runs[1][0]
    singles = on_all_cores(partial(bench.solve, case), starts)
    section.check_each(
        f"each window of `thesis` is optimal and within {COST_TOLERANCE:g} of a single solve",
        [
            fault or single.fault_against(first.costs[single.window], COST_TOLERANCE)
            for fault, single in zip(first.faults, singles, strict=True)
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
    gain = median_seconds(runs[1]) / median_seconds(runs[2])
    section.at_least("two threads are {} times as fast as one", gain, TWO_THREADS)


def _deck(bench: Workbench, section: Section, table: Table) -> None:
    folder = bench.imported(DECK)
    for policy, starts, threads, most in (
        ("foresight", study_windows(bench, folder), 2, FORESIGHT_SECONDS),
        ("rolling", [Case(folder).inflow_start], 1, ROLLING_SECONDS),
    ):
        done = run_study(bench, bench.deck(DECK), starts, "--policy", policy, "--threads", threads)
        table.add(f"{DECK}, {policy}", len(starts), threads, done.seconds, done.peak_mb)
        section.check_each(f"every {policy} scenario of {DECK} is optimal", done.faults)
        claim = f"the {policy} study of {DECK} takes under {most} s"
        section.target(claim, done.seconds < most, f"{done.seconds:.1f} s")


def study(bench: Workbench, section: Section) -> None:
    """Studies of `thesis` on one and two threads, and of a deck under two policies."""
    table = section.table(
        f"The whole `tailrace study --out`; for `thesis`, the median of {bench.repeats} runs",
        {"Study": "", "Windows": "d", "Threads": "d", "Seconds": ".2f", "Peak, MB": ".0f"},
    )
    for name in bench.chosen("thesis", DECK):
        with section.part(name):
            (_deck if name == DECK else _threads)(bench, section, table)
