"""Load blocks against one block, and their prices against finite differences of the cost."""

from functools import partial
from math import isfinite
from pathlib import Path

from ..cases.blocks import BLOCKS, with_more_demand, write_blocks
from ..peer.case import Case
from ..peer.files import format_month, read_csv
from ..plans import relative_difference
from ..report import Section, Table
from ..windows import wet_to_dry
from ..workbench import CASES, LATEST_DECK, Workbench, in_turns, typical

TIMES_ONE_BLOCK = 3.5
MEMORY_OF_ONE_BLOCK = 3

# The finite difference moves a block's demand by this share, in the study's third month.
STEP = 0.005
SLOPE_TOLERANCE = 0.01
_SHARP = ("--blocks", "--tolerance", "1e-9")


def _slopes(bench: Workbench, section: Section, table: Table, name: str, case: Path) -> None:
    """The cost has kinks, so a price may lie anywhere between the slopes on either side."""
    window, data = wet_to_dry(case)["driest"], Case(case, months=bench.months)
    t, area = min(2, data.months - 1), max(data.demand, key=lambda n: data.demand[n].mean())
    month, step = format_month(data.dates[t]), STEP * float(data.demand[area][t])
    prices: dict[str, float] = {}

    def note_prices(out: Path) -> None:
        for row in read_csv(out / "subsystems_blocks.csv"):
            if (row["month"], row["name"]) == (month, area):
                prices[row["block"]] = float(row["marginal_cost"])

    base = bench.solve(case, window, _SHARP, note_prices)
    faults = []
    for block in BLOCKS:
        hours = Case(case, months=bench.months, block=block).weight[t]
        slopes = []
        for more in (-step, step):
            moved = with_more_demand(case, bench.new_folder(), (month, block, area), more)
            slopes.append((bench.solve(moved, window, _SHARP).cost - base.cost) / (more * hours))
        table.add(name, f"{area}, {month}, {block}", prices[block], *slopes)
        nearest = min(max(prices[block], min(slopes)), max(slopes))
        holds = (
            all(map(isfinite, slopes))
            and abs(relative_difference(prices[block], nearest)) <= SLOPE_TOLERANCE
        )
        faults.append(None if holds else f"{block}: {prices[block]:.2f}")
    claim = f"`{name}`: each block's price is within {SLOPE_TOLERANCE:.0%} of the cost's slopes"
    section.check_each(claim, faults)


def _one_block(bench: Workbench, section: Section, table: Table, name: str, case: Path) -> None:
    works = (partial(bench.solve, case, None, flags) for flags in (["--blocks"], []))
    three, one = map(typical, in_turns(bench.repeats, *works))
    time, memory = three.solve_seconds / one.solve_seconds, three.peak_mb / one.peak_mb
    times = (1e3 * three.solve_seconds, 1e3 * one.solve_seconds, time)
    whole = three.command_seconds / one.command_seconds
    table.add(name, three.iterations, one.iterations, *times, whole, three.peak_mb, one.peak_mb)
    section.check_each(f"`{name}` is optimal with blocks and without", [three.fault, one.fault])
    section.at_most(
        f"`{name}`: three blocks take {{}} times the time of one", time, TIMES_ONE_BLOCK
    )
    section.at_most(f"`{name}`: they take {{}} times its memory", memory, MEMORY_OF_ONE_BLOCK)


def _unused(bench: Workbench, section: Section, name: str, case: Path) -> None:
    """The suite `release` sets the case without any against what it was."""
    plain = bench.solve(bench.case(name))
    section.check_each(
        f"`{name}` without `--blocks` costs just what the case without any does",
        [bench.solve(case).fault_against(plain.cost, 0)],
    )


def blocks(bench: Workbench, section: Section) -> None:
    """Three load blocks against one in time and memory, and each block's price."""
    against_one = section.table(
        f"Three blocks against one in the default window; median of {bench.repeats} runs in turns",
        {"Case": "", "Iterations": "d", "With one": "d", "Solver, ms": ".1f", "With one, ms": ".1f"}
        | {"Ratio": ".2f", "Of whole commands": ".2f", "Peak, MB": ".0f", "With one, MB": ".0f"},
    )
    slopes = section.table(
        f"The driest window: a block's price, and the cost's slope over {STEP:.1%} of the demand",
        {"Case": "", "Where": "", "Price": ".2f", "Slope below": ".2f", "Slope above": ".2f"},
    )
    cases = {n: write_blocks(bench.case(n), bench.new_folder() / n) for n in bench.chosen(*CASES)}
    sources = cases | {name: bench.deck(name) for name in bench.chosen(LATEST_DECK)}
    for name, case in sources.items():
        with section.part(f"{name}, against one block"):
            _one_block(bench, section, against_one, name, case)
    for name, case in cases.items():
        with section.part(f"{name}, without blocks"):
            _unused(bench, section, name, case)
        with section.part(f"{name}, finite differences"):
            _slopes(bench, section, slopes, name, case)
