"""Time per iteration and memory at ten times the size."""

from dataclasses import replace

from ..large_cases import FACTOR, write_both
from ..report import Section
from ..rivals import full_model_checker
from ..workbench import Workbench, progress, typical

TIMES_PER_ITERATION = 15
PEAK_MB = 600
OVERHEAD_SECONDS = 0.3


def scale(bench: Workbench, section: Section) -> None:
    """`brazil` at 600 months and as ten linked copies, and the cost of its files and report."""
    table = section.table(
        f"`brazil` on one thread, with files and report; median of {bench.repeats} fresh processes",
        {"Size": "", "Status": "", "Iterations": "d", "Solver, s": ".3f", "Command, s": ".3f"}
        | {"Each iteration, ms": ".2f", "To the usual": ".1f", "Peak, MB": ".0f"},
    )
    brazil = bench.case("brazil")
    long, wide = write_both(brazil, bench.scratch)
    longer = replace(bench, months=FACTOR * bench.months if bench.months else None)
    sizes = {
        "as it is": (bench, brazil),
        "ten times the months": (longer, long),
        "ten linked copies": (bench, wide),
    }
    progress("brazil at three sizes")
    series = [
        workbench.repeated_solves(case, checker=full_model_checker(case))
        for workbench, case in sizes.values()
    ]
    # In turns, so that a drift in the machine's speed falls on all three.
    turns = list(zip(*series, strict=True))
    solves = {size: typical([turn[k] for turn in turns]) for k, size in enumerate(sizes)}
    for size, ours in solves.items():
        ratio = ours.ms_per_iteration / solves["as it is"].ms_per_iteration
        seconds = (ours.solve_seconds, ours.command_seconds)
        per_iteration = (ours.ms_per_iteration, ratio)
        table.add(size, ours.status, ours.iterations, *seconds, *per_iteration, ours.peak_mb)

        section.check_each(f"{size}: optimal, and passes the checker", [ours.fault])
        if size == "as it is":
            overhead = ours.command_seconds - ours.solve_seconds
            claim = f"{size}: the command takes at most {OVERHEAD_SECONDS:g} s more than the solver"
            section.target(claim, overhead <= OVERHEAD_SECONDS, f"{overhead:.3f} s")
        else:
            claim = f"{size}: an iteration takes at most {TIMES_PER_ITERATION} times the usual"
            section.target(claim, ratio <= TIMES_PER_ITERATION, f"{ratio:.1f} times")
            claim = f"{size}: under {PEAK_MB} MB"
            section.target(claim, ours.peak_mb < PEAK_MB, f"{ours.peak_mb:.0f} MB")
