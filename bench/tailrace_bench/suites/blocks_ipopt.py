"""Load blocks against Ipopt on the same model."""

from pathlib import Path

from .. import rivals
from ..cases.blocks import write_blocks
from ..report import Section, Table
from ..windows import wet_to_dry
from ..workbench import CASES, Solve, Workbench, typical

MOST_ABOVE_IPOPT = 3e-4
TIMES_IPOPT = 100

# Ipopt takes a minute or so on `brazil`, so it is timed on one window only, and not again.
RACES = {("thesis", "driest"), ("thesis", "wettest"), ("brazil", "driest")}


def _window(bench: Workbench, section: Section, table: Table, case: Path, label: str) -> None:
    name, window = case.name, wet_to_dry(case)[label]
    checker = rivals.oracle_checker(bench, case, blocks=True)
    entrants = rivals.ipopt_on_blocks(bench)

    def solve(turn: int) -> Solve:
        return bench.solve(case, window, ["--blocks"], None if turn else checker)

    seconds = ratio = None
    if (name, label) in RACES:
        runs, ipopt = rivals.race(bench, entrants, case, window, solve, retimed=name == "thesis")
        ours = typical(runs)
        seconds, ratio = ipopt.seconds, ipopt.seconds / ours.solve_seconds
        section.at_least(f"`{name}`, {label}: {{}} times as fast as Ipopt", ratio, TIMES_IPOPT)
    else:
        ours, ipopt = solve(0), rivals.first_to_converge(bench, entrants, case, window)
    costs = (ours.cost, ours.excess_over(ipopt.cost))
    times = (1e3 * ours.solve_seconds, seconds, ipopt.label, ratio)
    table.add(name, f"{window} ({label})", ours.iterations, *costs, *times)
    section.check_each(
        f"`{name}`, {label}: optimal, passes the checker and is at most "
        f"{MOST_ABOVE_IPOPT:g} above Ipopt",
        [ours.fault_above(ipopt.cost, MOST_ABOVE_IPOPT)],
    )


def blocks_ipopt(bench: Workbench, section: Section) -> None:
    """Three load blocks against Ipopt, wet and dry: the cost and the solver's time."""
    table = section.table(
        "One thread, timed as in `speed`; on `brazil`, Ipopt has the quicker of one run with each "
        "setting, in the driest window alone",
        {"Case": "", "Window": "", "Iterations": "d", "Cost": ",.0f", "To Ipopt's": "+.1e"}
        | {"Tailrace, ms": ".1f", "Ipopt, s": ".2f", "Its settings": "", "Ipopt / Tailrace": ".0f"},
    )
    for name in bench.chosen(*CASES):
        case = write_blocks(bench.case(name), bench.new_folder() / name)
        for label in ("wettest", "driest"):
            with section.part(f"{name}, {label}"):
                _window(bench, section, table, case, label)
