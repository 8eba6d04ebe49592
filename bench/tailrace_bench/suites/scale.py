"""Time per iteration and memory at ten times the size."""

from dataclasses import replace

from ..cases.large import FACTOR, write_both
from ..programs import RELEASE
from ..report import Section, progress
from ..rivals import full_model_checker
from ..workbench import Workbench, typical

PEAK_MB = 600
OVERHEAD_SECONDS = 0.3

_USUAL = "as it is"


def scale(bench: Workbench, section: Section) -> None:
    """`brazil` at 600 months and as ten linked copies, and the cost of its files and report."""
    table = section.table(
        f"`brazil` on one thread, with files and report; median of {bench.repeats} fresh "
        f"processes, in turns with those of {RELEASE}",
        {"Size": "", "Status": "", "Iterations": "d", "Solver, s": ".3f", "Command, s": ".3f"}
        | {"Each iteration, ms": ".2f", "To the usual": ".1f", "Peak, MB": ".0f"}
        | {"Iterations then": "d", "Each then, ms": ".2f", "To the usual then": ".1f"},
    )
    brazil = bench.case("brazil")
    long, wide = write_both(brazil, bench.new_folder())
    longer = replace(bench, months=FACTOR * bench.months if bench.months else None)
    sizes = {
        _USUAL: (bench, brazil),
        "ten times the months": (longer, long),
        "ten linked copies": (bench, wide),
    }
    progress("brazil at three sizes")
    series = [b.repeated_solves(c, checker=full_model_checker(c)) for b, c in sizes.values()]
    series += [b.released().repeated_solves(c) for b, c in sizes.values()]
    # In turns, so that a drift in the machine's speed falls on all alike.
    turns = list(zip(*series, strict=True))
    solves = [typical(runs) for runs in zip(*turns, strict=True)]
    now, then = (dict(zip(sizes, solves[k:], strict=False)) for k in (0, len(sizes)))
    for size, ours in now.items():
        ratio, before = (s[size].ms_per_iteration / s[_USUAL].ms_per_iteration for s in (now, then))
        seconds = (ours.solve_seconds, ours.command_seconds, ours.ms_per_iteration)
        released = (then[size].iterations, then[size].ms_per_iteration, before)
        table.add(size, ours.status, ours.iterations, *seconds, ratio, ours.peak_mb, *released)

        section.check_each(f"{size}: optimal, and passes the checker", [ours.fault])
        if size == _USUAL:
            overhead = ours.command_seconds - ours.solve_seconds
            claim = f"{size}: the command takes at most {OVERHEAD_SECONDS:g} s more than the solver"
            section.target(claim, overhead <= OVERHEAD_SECONDS, f"{overhead:.3f} s")
        else:
            claim = f"{size}: an iteration's time over the usual is no more than at {RELEASE}"
            section.target(claim, ratio <= before, f"{ratio:.1f} against {before:.1f}")
            claim = f"{size}: under {PEAK_MB} MB"
            section.target(claim, ours.peak_mb < PEAK_MB, f"{ours.peak_mb:.0f} MB")
