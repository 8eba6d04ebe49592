"""Costs against published optima, and convergence over the whole record."""

from collections.abc import Sequence
from functools import partial
from statistics import median

from ..peer.files import read_csv
from ..report import Cell, Section, progress
from ..rivals import oracle_checker
from ..workbench import CASES, Solve, Workbench, on_all_cores

MOST_ABOVE_REFERENCE = 5e-5

SWEEP_COLUMNS = {"Windows": "d", "Optimal": "d", "Median iterations": ".0f", "Most": "d"}


def sweep_cells(solves: Sequence[Solve]) -> list[Cell]:
    iterations = [solve.iterations for solve in solves]
    optimal = sum(solve.status == "optimal" for solve in solves)
    return [len(solves), optimal, median(iterations), max(iterations)]


def reference_costs(bench: Workbench, name: str) -> dict[str, float]:
    """By window. They are for the whole horizon, so a shortened run has none."""
    rows = [] if bench.months else read_csv(bench.in_shared("cases/reference.csv"))
    return {row["inflow_start"]: float(row["total_cost"]) for row in rows if row["case"] == name}


def reference(bench: Workbench, section: Section) -> None:
    """Every reference cost, and every January window of both cases."""
    table = section.table(
        "Default settings; the last two columns are costs relative to the reference",
        {"Case": "", **SWEEP_COLUMNS, "References": "d", "Lowest": "+.1e", "Highest": "+.1e"},
    )
    for name in bench.chosen(*CASES):
        case = bench.case(name)
        costs = dict(bench.thinned(list(reference_costs(bench, name).items())))
        windows = sorted({*bench.windows(case), *costs})
        progress(f"{name}: {len(windows)} windows")
        solve = partial(bench.solve, case, checker=oracle_checker(bench, case))
        solves = on_all_cores(solve, windows)
        excess = {s.window: s.excess_over(costs[s.window]) for s in solves if s.window in costs}
        extremes = (min(excess.values(), default=None), max(excess.values(), default=None))
        table.add(name, *sweep_cells(solves), len(costs), *extremes)

        claim = f"every window of `{name}` is optimal and passes the checker"
        section.check_each(claim, [solve.fault for solve in solves])
        if bench.months:
            section.notes.append(f"The references of `{name}` do not apply to a shortened horizon.")
            continue
        section.check_each(
            f"`{name}` costs at most {MOST_ABOVE_REFERENCE:g} more than each reference",
            [None if e <= MOST_ABOVE_REFERENCE else f"{w}: {e:+.1e}" for w, e in excess.items()],
        )
