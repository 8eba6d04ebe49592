"""The dissertation's method and the other barriers, over the record of its test system."""

from functools import partial

from ..report import Section, progress
from ..rivals import ipopt_optimum, oracle_checker
from ..workbench import Solve, Workbench, on_all_cores
from .reference import SWEEP_COLUMNS, reference_costs, sweep_cells

VARIANTS = ("--method default", "--method thesis", "--barrier inverse", "--barrier modified")
DISSERTATION_WINDOWS = ("1952-01", "1993-01")
COST_TOLERANCE = 1e-4
SHARE_SOLVED = 80 / 84


def variants(bench: Workbench, section: Section) -> None:
    """The dissertation's method and the other barriers, on every window of `thesis`."""
    case = bench.case("thesis")
    checker = oracle_checker(bench, case)
    windows = sorted({*bench.windows(case), *DISSERTATION_WINDOWS})
    costs = reference_costs(bench, "thesis")
    unlisted = [window for window in windows if window not in costs]
    progress(f"Ipopt on the {len(unlisted)} windows with no reference cost")
    optima = on_all_cores(partial(ipopt_optimum, bench, case), unlisted)
    costs |= {window: optimum.cost for window, optimum in zip(unlisted, optima, strict=True)}

    table = section.table(
        "`thesis`, against the reference cost or, where none is listed, Ipopt's",
        {"Variant": "", **SWEEP_COLUMNS, "Right": "d", "Largest cost difference": ".1e"},
    )
    for variant in VARIANTS:
        progress(f"{variant}: {len(windows)} windows")
        solve = partial(bench.solve, case, options=variant.split(), checker=checker)
        solves = on_all_cores(solve, windows)
        faults = {s.window: s.fault_against(costs[s.window], COST_TOLERANCE) for s in solves}
        right = sum(fault is None for fault in faults.values())
        gaps = [abs(s.excess_over(costs[s.window])) for s in solves if s.status == "optimal"]
        table.add(f"`{variant}`", *sweep_cells(solves), right, max(gaps, default=None))

        claim = f"`{variant}` is right for {' and '.join(DISSERTATION_WINDOWS)}"
        section.check_each(claim, [faults[window] for window in DISSERTATION_WINDOWS])
        section.check(
            f"`{variant}` is right in at least {SHARE_SOLVED:.0%} of the windows",
            right / len(windows) >= SHARE_SOLVED,
            "; ".join([f"{right} of {len(windows)}", *list(filter(None, faults.values()))[:10]]),
        )
        section.check_each(
            f"`{variant}` claims no status that it has not earned",
            [faults[s.window] if s.status == "optimal" else _unearned(s) for s in solves],
        )
    section.notes.append(
        f"Right means optimal, passed by the checker and within {COST_TOLERANCE:g} of that cost."
    )


def _unearned(solve: Solve) -> str | None:
    """Every window has a schedule, so none is infeasible; a feasible one passes the checker."""
    cause = solve.status if solve.status == "infeasible" else solve.rejection
    return f"{solve.window}: {cause}" if cause else None
