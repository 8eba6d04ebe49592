"""Three load blocks for a case that has none."""

from math import cos, pi
from pathlib import Path

from ..peer.case import Case
from ..peer.files import format_month, read_csv, write_csv
from .edits import copy, edit, number

BLOCKS = ("heavy", "medium", "light")

# How much of its first line's capacity the system keeps at the peak.
_PEAK_CAPACITY = 0.8


def _shares(date: int) -> list[float]:
    heavy = 0.2 + 0.04 * cos(pi * date / 6)
    return [heavy, 0.55 - heavy, 0.45]


def write_blocks(source: Path, folder: Path) -> Path:
    """Shares follow the seasons, each subsystem has its own peak, and one limit is by block."""
    case, rows = Case(source), []
    for t, date in enumerate(case.dates):
        shares = _shares(date)
        demands = {}
        for k, (name, demand) in enumerate(case.demand.items()):
            shape = [1.2 + 0.05 * (k % 3), 1.08, 0.85]
            mean = sum(share * factor for share, factor in zip(shares, shape, strict=True))
            demands[name] = [demand[t] * factor / mean for factor in shape]
        rows += [
            {"month": format_month(date), "block": block, "share": shares[b]}
            | {name: values[b] for name, values in demands.items()}
            for b, block in enumerate(BLOCKS)
        ]
    write_csv(copy(source, folder) / "blocks.csv", rows)
    at_peak = [
        {"table": "lines", "name": line.name, "field": "max_flow", "from": format_month(case.start)}
        | {"to": "", "value": _PEAK_CAPACITY * line["max_flow"].min(), "block": BLOCKS[0]}
        for line in list(case.lines.values())[:1]
    ]
    write_csv(folder / "changes.csv", [*read_csv(source / "changes.csv"), *at_peak])
    return folder


def with_more_demand(source: Path, folder: Path, at: tuple[str, str, str], more: float) -> Path:
    """`at` is a month, a block and a subsystem; `more` is in MW."""
    month, block, area = at
    shares = {(r["month"], r["block"]): number(r, "share") for r in read_csv(source / "blocks.csv")}
    edit(
        copy(source, folder) / "blocks.csv",
        lambda r: {area: number(r, area) + more * ((r["month"], r["block"]) == (month, block))},
    )
    edit(
        folder / "demand.csv",
        lambda r: {area: number(r, area) + more * shares[month, block] * (r["month"] == month)},
    )
    return folder
