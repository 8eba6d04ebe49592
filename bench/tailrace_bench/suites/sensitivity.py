"""What each constant of the solver earns: the fitting part of the corpus, with that one moved."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

import numpy as np

from ..corpus import Group, Solved, groups, solve_group
from ..programs import constants
from ..report import Cell, Section
from ..workbench import Workbench

FACTOR = 2


def neighbours(value: float) -> list[float]:
    """One below and one above. A share moves by its odds, so that it stays one; zero has none."""
    factors = (1 / FACTOR, FACTOR) if value else ()
    if 0 < value < 1:
        return [factor * value / (1 - value + factor * value) for factor in factors]
    return [factor * value for factor in factors]


def _solve(bench: Workbench, problems: Sequence[Group]) -> list[Solved]:
    return [each for group in problems for each in solve_group(bench, group, part_count=1)[0]]


def _figures(solved: Sequence[Solved], base: Sequence[Solved]) -> list[Cell]:
    counts = [each.iterations for each in solved]
    mean, work = fmean(counts), fmean(each.factorisations for each in solved)
    return [
        sum(each.status != "optimal" for each in solved),
        *(mean, mean / fmean(each.iterations for each in base) - 1),
        work / fmean(each.factorisations for each in base) - 1,
        *(int(np.percentile(counts, 99, method="higher")), max(counts)),
    ]


def sensitivity(bench: Workbench, section: Section) -> None:
    problems = list(groups(bench))
    values = constants() | dict(bench.constants)
    base = _solve(bench, problems)
    table = section.table(
        f"Iterations over the {len(base)} solves of the fitting part, with one constant moved",
        {"Constant": "", "From": ".3g", "To": ".3g", "Failed": "d", "Mean": ".2f"}
        | {"Its change": "+.1%", "That of factorisations": "+.1%", "99%": "d", "Most": "d"},
    )
    table.add("none", None, None, *_figures(base, base))
    section.check_each("every solve is optimal with no constant moved", [s.fault for s in base])
    for name in bench.varied:
        for value in neighbours(values[name]):
            with section.part(f"{name} at {value:.3g}"):
                moved = replace(bench, constants=(*bench.constants, (name, value)))
                table.add(name, values[name], value, *_figures(_solve(moved, problems), base))
    section.notes.append(
        f"Each is divided and multiplied by {FACTOR}; a share, by its odds. One that changes "
        "nothing either way is not needed by these problems, or belongs to warm starts or to "
        "plans, which the corpus does not have."
    )
    section.notes += [f"`{n}` is zero, and was not moved." for n in bench.varied if not values[n]]
