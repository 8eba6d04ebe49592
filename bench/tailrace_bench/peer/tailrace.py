"""Tailrace levels: piecewise in the flow, interpolated in the level of the lake below.

A kink is rounded by adding a cubic bump that vanishes a short way from it, so a curve is exact
everywhere else. A `rounding` of zero gives the exact curves.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from math import inf, isfinite

import numpy as np
from numpy.polynomial import polynomial

from .algebra import Monthly, horner, select
from .case import Case, Item

# A bump of half-width w that cancels a change of slope s is s·w/6 high.
_BUMP_HEIGHT = 1 / 6

# Pieces that meet with slopes this close, in m per m³/s, are taken to be smooth.
_SMOOTH = 1e-9


@dataclass(frozen=True)
class Piece:
    start: float
    coefficients: tuple[float, ...]

    def slope(self, flow: float) -> float:
        return float(horner(polynomial.polyder(self.coefficients).tolist(), flow))


@cache
def _first_peak(coefficients: tuple[float, ...]) -> float:
    # In thousands of m³/s the coefficients are of like size, which the root finder needs.
    slope = polynomial.polytrim(polynomial.polyder(np.array(coefficients) * 1e3 ** np.arange(5)))
    bend = polynomial.polyder(slope)
    roots = [root.real for root in polynomial.polyroots(slope) if abs(root.imag) < 1e-9]
    peaks = [root for root in roots if root > 0 and polynomial.polyval(root, bend) < 0]
    return 1e3 * float(min(peaks, default=inf))


def _held_flat(pieces: list[Piece], end: float) -> list[Piece]:
    """Closes a curve with a level piece, from its last flow or else from its first peak."""
    last = pieces[-1]
    if not isfinite(end):
        end = _first_peak(last.coefficients)
    if not last.start < end < inf:
        return pieces
    return [*pieces, Piece(end, (horner(last.coefficients, end), 0.0, 0.0, 0.0, 0.0))]


def _bump(distance: Monthly, width: Monthly) -> Monthly:
    """(1 − |distance| / width)³ within the width, and zero outside it."""
    nearness = 1 - select(distance > 0, distance, -distance) / width
    return select(nearness > 0, nearness**3, 0.0)


def _curve_level(pieces: Sequence[Piece], flow: Monthly, rounding: float) -> Monthly:
    coefficients: list[Monthly] = list(pieces[0].coefficients)
    for piece in pieces[1:]:
        reached = flow > piece.start
        pairs = zip(piece.coefficients, coefficients, strict=True)
        coefficients = [select(reached, new, old) for new, old in pairs]
    level = horner(coefficients, flow)
    if rounding == 0:
        return level
    for left, right in pairwise(pieces):
        joint = right.start
        kink = right.slope(joint) - left.slope(joint)
        step = horner(right.coefficients, joint) - horner(left.coefficients, joint)
        if abs(kink) < _SMOOTH and abs(step) < 1e-9:
            continue
        width = min(rounding / (_BUMP_HEIGHT * max(abs(kink), _SMOOTH)), 0.05 * joint)
        # Published pieces miss each other by a fraction of a millimetre; each side gives half.
        height = kink * width * _BUMP_HEIGHT + select(flow > joint, -step / 2, step / 2)
        level = level + height * _bump(flow - joint, width)
    return level


def _drowned_level(
    curves: dict[float, list[Piece]], flow: Monthly, lake_below: Monthly, rounding: float
) -> Monthly:
    """The lowest curve, plus a ramp from each reference level that changes the slope there."""
    references = sorted(curves)
    levels = [_curve_level(curves[reference], flow, rounding) for reference in references]
    gaps = np.diff(references).tolist()
    slopes = [(high - low) / gap for (low, high), gap in zip(pairwise(levels), gaps, strict=True)]
    level = levels[0]
    for k, (before, after) in enumerate(pairwise([0.0, *slopes, 0.0])):
        above, kink = lake_below - references[k], after - before
        ramp = select(above > 0, above, 0.0)
        if rounding > 0:
            # As wide as this flow's kink allows, since Newton steps cycle over a narrow bump,
            # but never reaching the next reference level.
            widest = min(gaps[max(k - 1, 0) : k + 1])
            width = ((kink * _BUMP_HEIGHT / rounding) ** 2 + widest**-2) ** -0.5
            ramp = ramp + width * _BUMP_HEIGHT * _bump(above, width)
        level = level + kink * ramp
    return level


def _listed_curves(case: Case, plant: Item) -> dict[float, list[Piece]]:
    rows = defaultdict(list)
    for row in case.tailrace[plant.name]:
        coefficients = tuple(float(row.get(f"tailrace_{power}") or 0) for power in range(5))
        piece = Piece(float(row.get("from_flow") or 0), coefficients)
        end = inf if row.get("to_flow", "") in ("", "none") else float(row["to_flow"])
        rows[float(row.get("downstream_level") or 0)].append((piece, end))
    curves = {}
    for reference, found in rows.items():
        found.sort(key=lambda pair: pair[0].start)
        curves[reference] = _held_flat([piece for piece, _ in found], end=found[-1][1])
    return curves


def tailrace_level(
    case: Case, plant: Item, flow: Monthly, lake_below: Monthly, rounding: float
) -> Monthly:
    """In m. Each kink moves it by at most `rounding` m."""
    if plant.name in case.tailrace:
        curves = _listed_curves(case, plant)
        if len(curves) > 1:
            return _drowned_level(curves, flow, lake_below, rounding)
        return _curve_level(next(iter(curves.values())), flow, rounding)
    # Dated changes can give the plant's own polynomial other coefficients in some months.
    by_month = np.column_stack(plant.polynomial("tailrace"))
    level = 0.0
    for coefficients in np.unique(by_month, axis=0):
        pieces = _held_flat([Piece(0.0, tuple(coefficients.tolist()))], inf)
        in_force = (by_month == coefficients).all(axis=1).astype(float)
        level = _curve_level(pieces, flow, rounding) * in_force + level
    return level
