"""Times and costs against the release, with the two binaries run in turns."""

from functools import partial
from statistics import median

from ..programs import RELEASE
from ..report import Section, Table
from ..studies import median_seconds, run_study, study_windows
from ..workbench import CASES, DECKS, LATEST_DECK, Workbench, in_turns, typical

STUDY_RATIO = 0.6
READ_RATIO = 1.2
SOLVE_RATIO = 1.1
SOLVER_RATIO = 1.05
# As far apart as docs/model.md says that two paths can end.
COST_TOLERANCE = 1e-4


def _study(both: list[Workbench], section: Section, table: Table, name: str) -> None:
    bench = both[0]
    starts = study_windows(bench, bench.folder(name))
    works = (partial(run_study, each, bench.source(name), starts, "--threads", 2) for each in both)
    runs = in_turns(bench.turns if name == LATEST_DECK else 1, *works)
    (now, *_), (then, *_) = runs
    seconds = [median_seconds(each) for each in runs]
    moves = {window: cost / then.costs[window] - 1 for window, cost in now.costs.items()}
    counts = [figure(each.iterations) for figure in (median, max) for each in (now, then)]
    largest = max(moves.values(), key=abs)
    table.add(name, len(starts), *seconds, seconds[0] / seconds[1], *counts, largest)

    section.check_each(f"every window of `{name}` is optimal", now.faults)
    claim = f"the median iterations of `{name}` are no more than {RELEASE}'s"
    section.target(claim, counts[0] <= counts[1], f"{counts[0]:g} against {counts[1]:g}")
    # A deck is now read more fully, which moves its cost.
    if name in CASES:
        section.check_each(
            f"each window of `{name}` costs what it did, within {COST_TOLERANCE:g}",
            [None if abs(m) <= COST_TOLERANCE else f"{w}: {m:+.1e}" for w, m in moves.items()],
        )
    if name == LATEST_DECK:
        claim = f"a foresight study of {name} takes {{}} of {RELEASE}'s time"
        section.at_most(claim, seconds[0] / seconds[1], STUDY_RATIO)


def _read(both: list[Workbench], section: Section, table: Table, name: str) -> None:
    works = (partial(each.tailrace, "check", each.deck(name)) for each in both)
    runs = in_turns(both[0].repeats, *works)
    now, then = (median(check.succeeded().seconds for check in each) for each in runs)
    table.add(f"`check`, {name}", 1e3 * now, 1e3 * then, now / then, None, None)
    section.at_most(f"reading {name} takes {{}} of {RELEASE}'s time", now / then, READ_RATIO)


def _solve(both: list[Workbench], section: Section, table: Table, name: str) -> None:
    works = (partial(each.solve, each.source(name)) for each in both)
    now, then = map(typical, in_turns(both[0].repeats, *works))
    ratio = now.command_seconds / then.command_seconds
    wholes = (1e3 * each.command_seconds for each in (now, then))
    solvers = (1e3 * each.solve_seconds for each in (now, then))
    table.add(f"`solve --out`, {name}", *wholes, ratio, *solvers)
    section.check_each(f"`{name}` is optimal with both binaries", [now.fault, then.fault])
    claim = f"a solve of `{name}` with its files takes {{}} of {RELEASE}'s time"
    section.at_most(claim, ratio, SOLVE_RATIO)
    claim = f"without `--blocks`, the solver takes {{}} of {RELEASE}'s time on `{name}`"
    section.at_most(claim, now.solve_seconds / then.solve_seconds, SOLVER_RATIO)


def release(bench: Workbench, section: Section) -> None:
    """Studies, reading and solving against the first release: times, iterations and costs."""
    both = [bench, bench.released()]
    studies = section.table(
        f"The whole foresight `study --out` on two threads, now and then (at {RELEASE}); "
        f"the times of {LATEST_DECK} are medians of {bench.turns} runs",
        {"Case": "", "Windows": "d", "Now, s": ".2f", "Then, s": ".2f", "Now / then": ".2f"}
        | {"Median iterations": "g", "Median then": "g", "Most": "d", "Most then": "d"}
        | {"Largest move in cost": "+.1e"},
    )
    commands = section.table(
        f"Whole commands on one thread, now and at {RELEASE}; medians of {bench.repeats} runs",
        {"Command": "", "Now, ms": ".1f", "Then, ms": ".1f", "Now / then": ".2f"}
        | {"Solver now, ms": ".1f", "Solver then, ms": ".1f"},
    )
    for what, measure, table, names in (
        ("study", _study, studies, (*CASES, *DECKS)),
        ("check", _read, commands, DECKS),
        ("solve", _solve, commands, (*CASES, *DECKS)),
    ):
        for name in bench.chosen(*names):
            with section.part(f"{what} of {name}"):
                measure(both, section, table, name)
