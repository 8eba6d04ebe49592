"""Load blocks against Ipopt on the same model."""

from dataclasses import replace
from functools import partial
from math import ceil
from pathlib import Path

from .. import rivals
from ..cases.blocks import write_blocks
from ..peer.case import Case
from ..report import Section, Table
from ..windows import wet_to_dry
from ..workbench import Solve, Workbench, on_all_cores, typical

MOST_ABOVE_IPOPT = 3e-4
TIMES_IPOPT = 100
WINDOWS = ("wettest", "driest")

# Ipopt needs many minutes for the whole of `brazil`. So the costs are compared over fewer months,
# and on the whole it is stopped once it has taken this many times as long as Tailrace.
BRAZIL_MONTHS = 24
STOPPED_AT = 150


def _solve(bench: Workbench, case: Path, window: str, turn: int = 0) -> Solve:
    checker = None if turn else rivals.oracle_checker(bench, case, blocks=True)
    return bench.solve(case, window, ["--blocks"], checker)


class _Comparison:
    def __init__(self, bench: Workbench, section: Section, table: Table, name: str):
        self.bench, self.section, self.table, self.name = bench, section, table, name
        self.case = write_blocks(bench.case(name), bench.new_folder())
        self.windows = wet_to_dry(self.case)
        self.entrants = rivals.ipopt_on_blocks(bench, large=name == "brazil")

    def _judge(
        self, label: str, months: int | None, ours: Solve, ipopt: rivals.Attempt, *, timed: bool
    ) -> None:
        months = months or Case(self.case).months
        what = f"`{self.name}`, {label}, {months} months"
        excess = ours.excess_over(ipopt.cost) if ipopt.converged else None
        ratio = ipopt.seconds / ours.solve_seconds
        times = (1e3 * ours.solve_seconds, ipopt.seconds, ratio) if timed else (None, None, None)
        how = ipopt.label if ipopt.converged else "stopped: it needs longer than shown"
        problem = (self.name, f"{ours.window} ({label})", months)
        self.table.add(*problem, ours.iterations, ours.cost, excess, *times, how)
        self.section.check_each(f"{what}: optimal, and passes the checker", [ours.fault])
        if excess is not None:
            claim = f"{what}: costs at most {MOST_ABOVE_IPOPT:g} more than Ipopt's"
            self.section.check(claim, excess <= MOST_ABOVE_IPOPT, f"{excess:+.1e}")
        if timed:
            self.section.at_least(f"{what}: {{}} times as fast as Ipopt", ratio, TIMES_IPOPT)

    def race(self, label: str, *, to_the_end: bool) -> None:
        bench, window = self.bench, self.windows[label]
        solve = partial(_solve, bench, self.case, window)
        if not to_the_end:
            bench = replace(bench, patience=ceil(STOPPED_AT * solve(1).solve_seconds))
        runs, ipopt = rivals.race(
            bench, self.entrants, self.case, window, solve, retimed=to_the_end
        )
        self._judge(label, bench.months, typical(runs), ipopt, timed=True)

    def costs(self, months: int) -> None:
        bench = replace(self.bench, months=months)
        optimum = partial(rivals.first_to_converge, bench, self.entrants, self.case)
        windows = [self.windows[label] for label in WINDOWS]
        optima = on_all_cores(optimum, windows)
        for label, window, ipopt in zip(WINDOWS, windows, optima, strict=True):
            self._judge(label, months, _solve(bench, self.case, window), ipopt, timed=False)


def blocks_ipopt(bench: Workbench, section: Section) -> None:
    """Three load blocks against Ipopt, wet and dry: the cost and the solver's time."""
    table = section.table(
        "One thread. `thesis` is timed as in `speed`; on `brazil`, Ipopt has one run with its "
        f"default barrier and one with the adaptive, each of up to {STOPPED_AT} times Tailrace's",
        {"Case": "", "Window": "", "Months": "d", "Iterations": "d", "Cost": ",.0f"}
        | {"To Ipopt's": "+.1e", "Tailrace, ms": ".1f", "Ipopt, s": ".2f"}
        | {"Ipopt / Tailrace": ".0f", "Ipopt's settings": ""},
    )
    for name in bench.chosen("thesis"):
        thesis = _Comparison(bench, section, table, name)
        for label in WINDOWS:
            with section.part(f"{name}, {label}"):
                thesis.race(label, to_the_end=True)
    for name in bench.chosen("brazil"):
        brazil = _Comparison(bench, section, table, name)
        with section.part(f"{name}, time"):
            brazil.race("driest", to_the_end=False)
        with section.part(f"{name}, costs"):
            brazil.costs(bench.months or BRAZIL_MONTHS)
