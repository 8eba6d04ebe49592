"""The real NEWAVE decks, on the full model."""

from functools import partial
from statistics import median

from ..report import Section, progress
from ..rivals import full_model_checker, ipopt_optimum
from ..workbench import DECKS, Workbench, on_all_cores
from .reference import SWEEP_COLUMNS, sweep_cells

READ_SECONDS = 0.1
COMMAND_SECONDS = 2.0
TIMES_BRAZIL = 2.0
IMPORT_TOLERANCE = 1e-9
IPOPT_TOLERANCE = 1e-4


def decks(bench: Workbench, section: Section) -> None:
    """Every start year of each deck, and the time to read and solve them."""
    times = section.table(
        f"Default window, one thread, median of {bench.repeats} fresh processes",
        {"Case": "", "Window": "", "`check`, s": ".3f", "`solve --out`, s": ".3f"}
        | {"Solver, s": ".3f", "Iterations": "d", "Each, ms": ".2f", "Peak, MB": ".0f"},
    )
    sweeps = section.table("Every start year", {"Deck": "", **SWEEP_COLUMNS})
    sources = {name: bench.source(name) for name in ("brazil", *bench.chosen(*DECKS))}
    solves, reads = {}, {}
    for name, source in sources.items():
        with section.part(name):
            checks = [bench.tailrace("check", source).succeeded() for _ in range(bench.repeats)]
            reads[name] = median(check.seconds for check in checks)
            solves[name] = ours = bench.timed_solve(source)
            seconds = (reads[name], ours.command_seconds, ours.solve_seconds)
            times.add(
                name, ours.window, *seconds, ours.iterations, ours.ms_per_iteration, ours.peak_mb
            )

    for name in bench.chosen(*DECKS):
        with section.part(name):
            ours, folder = solves[name], bench.imported(name)
            windows = bench.windows(folder)
            progress(f"{name}: {len(windows)} start years")
            solve = partial(bench.solve, sources[name], checker=full_model_checker(folder))
            sweep = on_all_cores(solve, windows)
            sweeps.add(name, *sweep_cells(sweep))

            claim = f"every start year of {name} is optimal and passes the full model's checker"
            section.check_each(claim, [each.fault for each in sweep])
            claim = f"{name} costs the same once imported"
            section.check_each(
                claim, [bench.solve(folder).fault_against(ours.cost, IMPORT_TOLERANCE)]
            )
            claim = f"{name} is read, by a whole `tailrace check`, in under {READ_SECONDS:g} s"
            section.target(claim, reads[name] < READ_SECONDS, f"{reads[name]:.3f} s")
            claim = f"the whole `tailrace solve` of {name} takes under {COMMAND_SECONDS:g} s"
            seconds_taken = ours.command_seconds
            section.target(claim, seconds_taken < COMMAND_SECONDS, f"{seconds_taken:.2f} s")
            ratio = ours.ms_per_iteration / solves["brazil"].ms_per_iteration
            claim = f"an iteration on {name} takes at most {TIMES_BRAZIL:g} times one on `brazil`"
            section.target(claim, ratio <= TIMES_BRAZIL, f"{ratio:.2f} times")


def decks_ipopt(bench: Workbench, section: Section) -> None:
    """The cost of each deck's default window against Ipopt's, on the full model."""
    table = section.table(
        "Default window, one thread; Ipopt is set for an accurate cost, not for speed",
        {"Deck": "", "Window": "", "Tailrace's cost": ",.0f", "Ipopt's cost": ",.0f"}
        | {
            "Difference": "+.1e",
            "Tailrace, s": ".3f",
            "Ipopt, s": ".1f",
            "Ipopt's iterations": "d",
        },
    )
    for name in bench.chosen(*DECKS):
        with section.part(name):
            folder = bench.imported(name)
            ours = bench.timed_solve(bench.deck(name), checker=full_model_checker(folder))
            progress(f"{name} {ours.window}: Ipopt")
            ipopt = ipopt_optimum(bench, folder, ours.window)
            costs = (ours.cost, ipopt.cost, ours.excess_over(ipopt.cost))
            table.add(
                name, ours.window, *costs, ours.solve_seconds, ipopt.seconds, ipopt.iterations
            )
            section.check_each(
                f"{name} is optimal, passes the checker and is within {IPOPT_TOLERANCE:g} of Ipopt",
                [ours.fault_against(ipopt.cost, IPOPT_TOLERANCE)],
            )
