"""A plan's time and memory, each against something measured beside it."""

import subprocess
import time
import tomllib
from functools import partial
from statistics import median

from .. import rivals
from ..plans import default_flags, run_plan, share_first_month, shortened, sweep_flags
from ..process import Argument, BenchError
from ..report import Section, Table
from ..workbench import LATEST_DECK, Workbench, in_turns
from .plan_reference import REFERENCES

TIMES_STUDY = 2.5
TIMES_IPOPT = 100
TWO_THREADS = 1.7
PEAK_MB = 4000
DRAWING_SHARE = 0.1


def _ipopt(bench: Workbench, section: Section, table: Table) -> None:
    reference = REFERENCES[0].shortened(bench)
    timed, case, flags = reference.write(bench)
    entrants = rivals.ipopt_on_plans(bench)
    plans, ipopt = rivals.race(
        timed, entrants, case, reference.window, lambda _: run_plan(timed, case, flags)
    )
    seconds = median(plan.summary["solve_seconds"] for plan in plans)
    table.add(f"{reference}: `solve_seconds`", 1, len(plans), seconds, plans[0].peak_mb)
    table.add(f"The same: Ipopt's call ({ipopt.label})", 1, None, ipopt.seconds, None)
    section.check_each("the first reference is optimal", [plan.fault for plan in plans])
    claim = "the first reference is planned {} times as fast as by Ipopt"
    section.at_least(claim, ipopt.seconds / seconds, TIMES_IPOPT)


def _study(bench: Workbench, section: Section, table: Table, name: str) -> None:
    """A study has no post-study years. Neither writes files, of which a study has far more."""
    source, drawn = bench.source(name), bench.new_folder() / "drawn"
    risk = tomllib.loads((bench.folder(name) / "case.toml").read_text("utf-8")).get("risk")
    draw: list[Argument] = [*sweep_flags(bench), "--openings", 20, *bench.horizon]
    draw += ["--risk", f"{risk['alpha']},{risk['lambda']}"] if risk else []
    bench.tailrace("inflows", source, "--out", drawn, *draw).succeeded()

    series = share_first_month(drawn / "series.csv")
    same: list[Argument] = [source, "--series", series, "--priced", "--threads", 1, *bench.horizon]
    plan = partial(bench.tailrace, "plan", *same, "--post-years", 0)
    runs = in_turns(bench.turns, plan, partial(bench.tailrace, "study", *same))
    seconds = [median(run.succeeded().seconds for run in each) for each in runs]
    for command, each, taken in zip(("plan", "study"), runs, seconds, strict=True):
        what = f"{name}: `{command} --series` of {bench.scenarios} drawn scenarios, without files"
        table.add(what, 1, len(each), taken, each[0].peak_mb)
    claim = f"a plan of `{name}` takes {{}} times a foresight study of the same scenarios"
    section.at_most(claim, seconds[0] / seconds[1], TIMES_STUDY)


def _seconds_to_draw(bench: Workbench) -> float:
    """Until the default plan says that it starts to solve: reading the deck is in it too."""
    flags = [*shortened(bench), *default_flags(bench), "--threads", 2]
    command = map(str, [bench.programs.tailrace(), "plan", bench.deck(LATEST_DECK), *flags])
    began = time.perf_counter()
    with subprocess.Popen(list(command), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as plan:
        said = any(line.startswith(b"Planning for") for line in plan.stderr or ())
        seconds = time.perf_counter() - began
        plan.kill()
    if not said:
        raise BenchError("`tailrace plan` never said `Planning for`")
    return seconds


def _drawn(bench: Workbench, section: Section, table: Table) -> None:
    """Each of these takes long enough to be run once."""
    deck, plans = bench.deck(LATEST_DECK), []
    for flags, threads in (
        (sweep_flags(bench), 1),
        (sweep_flags(bench), 2),
        (default_flags(bench), 2),
    ):
        plans.append(plan := run_plan(bench, deck, flags, threads))
        what = f"{LATEST_DECK}: `plan --out`, {plan.summary['scenarios']} scenarios"
        table.add(what, threads, 1, plan.seconds, plan.peak_mb)
    section.check_each(f"these plans of {LATEST_DECK} are optimal", [plan.fault for plan in plans])
    alone, small, default = plans
    section.at_least(
        "two threads are {} times as fast as one", alone.seconds / small.seconds, TWO_THREADS
    )
    same = (
        alone.prices == small.prices
        and alone.summary["expected_cost"] == small.summary["expected_cost"]
    )
    section.check(
        "one thread and two give the same cost and prices",
        same,
        f"{alone.price!r}, {small.price!r}",
    )
    claim = f"the default plan of {LATEST_DECK} stays under {PEAK_MB} MB"
    section.target(claim, default.peak_mb < PEAK_MB, f"{default.peak_mb:.0f} MB")

    few, many = sorted((small, default), key=lambda plan: plan.summary["scenarios"])
    growth = many.summary["scenarios"] / few.summary["scenarios"]
    if growth > 1:
        claim = f"{growth:g} times the scenarios take {{}} times the"
        section.at_most(f"{claim} time", many.seconds / few.seconds, growth)
        section.at_most(f"{claim} memory", many.peak_mb / few.peak_mb, growth)

    drawing = median(_seconds_to_draw(bench) for _ in range(bench.turns))
    table.add("Of the last: reading, fitting and drawing", 2, bench.turns, drawing, None)
    claim = "reading, fitting and drawing take {} of the default plan"
    section.at_most(claim, drawing / default.seconds, DRAWING_SHARE)


def plan_speed(bench: Workbench, section: Section) -> None:
    """A plan against Ipopt and a study; on two threads; with more scenarios; its memory."""
    table = section.table(
        "Whole commands unless said otherwise; those that are compared run in turns",
        {"What": "", "Threads": "d", "Median of": "d", "Seconds": ".3f", "Peak, MB": ".0f"},
    )
    if bench.chosen(REFERENCES[0].case):
        with section.part("against Ipopt"):
            _ipopt(bench, section, table)
    for name in bench.chosen("thesis", LATEST_DECK):
        with section.part(f"{name} against a study"):
            _study(bench, section, table, name)
    if bench.chosen(LATEST_DECK):
        with section.part("threads, scenarios and drawing"):
            _drawn(bench, section, table)
