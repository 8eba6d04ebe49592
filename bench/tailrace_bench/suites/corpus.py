"""Iterations and failures over the corpus. Counts do not depend on the machine's load."""

from statistics import fmean, median

import numpy as np

from ..corpus import PARTS, Group, Solved, groups, solve_group
from ..report import Cell, Section
from ..workbench import Workbench
from .sensitivity import sensitivity

MOST_ITERATIONS = {"windows": 80, "draws": 100}
MEDIAN_ITERATIONS = {"draws": 35, "long draws": 45}
RESCALED_TOLERANCE = 1e-4


def _distribution(solved: list[Solved]) -> list[Cell]:
    counts = [each.iterations for each in solved]
    slowest = max(solved, key=lambda each: each.iterations)
    failures = sum(each.status != "optimal" for each in solved)
    spread = np.percentile(counts, [90, 99], method="higher").tolist()
    work = fmean(each.factorisations for each in solved)
    figures = (fmean(counts), median(counts), *spread, slowest.iterations, slowest.name, work)
    return [len(solved), failures, *figures]


def _judge(section: Section, group: Group, parts: list[list[Solved]]) -> None:
    """Over all of the group's solves; the held-out figure is given beside."""
    solved = [each for part in parts for each in part]
    section.check_each(f"{group.label}: every solve is optimal", [each.fault for each in solved])
    for what, figure, most in (
        ("the most iterations are at most {}", max, MOST_ITERATIONS.get(group.kind)),
        ("the median is at most {}", median, MEDIAN_ITERATIONS.get(group.kind)),
    ):
        if most is not None:
            reached = figure([each.iterations for each in solved])
            held_out = [f"held out {figure([s.iterations for s in part]):g}" for part in parts[1:]]
            measured = "; ".join([f"{reached:g}", *held_out])
            section.target(f"{group.label}: {what.format(most)}", reached <= most, measured)


def _distributions(bench: Workbench, section: Section) -> None:
    names = PARTS[:1] if bench.constants else PARTS
    columns = {"Problems": "", "Solves": "d", "Failed": "d", "Mean": ".1f", "Median": "g"}
    columns |= {"90%": "d", "99%": "d", "Most": "d", "Slowest": "", "Mean factorisations": ".1f"}
    tables = [section.table(f"Iterations, {part}", columns) for part in names]
    section.notes.append(
        "Constants are fitted on windows of odd years, draws of seed 0 and even-numbered random "
        "systems. Even years, seed 1 and odd-numbered systems are held out. Windows overlap, and "
        "both parts have the same decks, so neither shows how another deck would fare."
    )

    everything: list[list[Solved]] = [[] for _ in names]
    unscaled: dict[str, list[float]] = {}
    for group in groups(bench):
        with section.part(group.label):
            parts = solve_group(bench, group, len(names))
            for table, solved, so_far in zip(tables, parts, everything, strict=True):
                table.add(group.label, *_distribution(solved))
                so_far += solved
            _judge(section, group, parts)
            if group.kind == "rescaled":
                costs = [each.cost / group.cost_factor for part in parts for each in part]
                if unscaled.setdefault(group.case, costs) is not costs:
                    move = np.max(np.abs(np.divide(costs, unscaled[group.case]) - 1))
                    # Not a check: another path may end at another local optimum.
                    claim = f"{group.label}: the same cost, within {RESCALED_TOLERANCE:g}"
                    section.target(claim, move <= RESCALED_TOLERANCE, f"{move:.1e}")
    for table, solved in zip(tables, everything, strict=True):
        table.add("**All**", *_distribution(solved))


def corpus(bench: Workbench, section: Section) -> None:
    """Iterations and failures on decks, dry draws, random systems, other units and sizes."""
    # Now, so that a missing one is said once.
    bench.programs.example("corpus", refit=bench.refits)
    section.notes += [f"`{name}` is set to {value:g}." for name, value in bench.constants]
    (sensitivity if bench.varied else _distributions)(bench, section)
