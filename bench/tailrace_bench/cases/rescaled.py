"""The same problem in other units: a solver that scales well takes the same path on it."""

import tomllib
from functools import partial
from pathlib import Path

from ..peer.files import Row
from .edits import copy, edit

# For each table and field, the powers of size and of money in its unit. Heads stay in metres.
_SIZE, _PRICE, _PRICE_SLOPE = (1, 0), (0, 1), (-1, 1)
_POWERS = {
    "hydro": dict.fromkeys(("min_volume", "max_volume", "initial_volume"), _SIZE)
    | dict.fromkeys(("min_final_volume", "max_turbined", "min_outflow", "max_generation"), _SIZE)
    | dict.fromkeys(("min_turbined", "max_spill", "withdrawal"), _SIZE)
    | dict.fromkeys(("productivity", "loss"), (0, 0))
    | {f"{curve}_{k}": (-k, 0) for curve in ("forebay", "tailrace") for k in range(5)},
    "thermal": dict.fromkeys(("min_generation", "max_generation"), _SIZE)
    | {"cost_0": (1, 1), "cost_1": _PRICE, "cost_2": _PRICE_SLOPE},
    "lines": dict.fromkeys(("min_flow", "max_flow"), _SIZE),
    "subsystems": {"deficit_cost_1": _PRICE, "deficit_cost_2": _PRICE_SLOPE},
}
_TEXT = {"name", "subsystem", "downstream", "loss_kind", "spill_raises_tailrace", "from", "to"}


def write_rescaled(source: Path, folder: Path, size: float, money: float) -> Path:
    """Water and power are `size` times as large and prices `money` times; the cost is both.

    Raises `KeyError` for a field whose unit it does not know.
    """

    def scaled(table: str, field: str, cell: str) -> float:
        of_size, of_money = _POWERS[table][field]
        return float(cell) * size**of_size * money**of_money

    def plant(table: str, row: Row) -> dict[str, float]:
        cells = {f: scaled(table, f, cell) for f, cell in row.items() if cell and f not in _TEXT}
        if row.get("loss_kind") == "quadratic":
            cells["loss"] /= size**2
        return cells

    copy(source, folder)
    for table in _POWERS:
        edit(folder / f"{table}.csv", partial(plant, table))
    edit(folder / "changes.csv", lambda c: {"value": scaled(c["table"], c["field"], c["value"])})
    for series in ("demand.csv", "inflows.csv"):
        edit(folder / series, lambda r: {n: size * float(r[n]) for n in r if n != "month"})

    settings = (source / "case.toml").read_text(encoding="utf-8")
    prices = tomllib.loads(settings).get("penalties", {})
    lines = [settings.partition("[penalties]")[0], "[penalties]"]
    lines += [f"{limit} = {money * price!r}" for limit, price in prices.items()]
    (folder / "case.toml").write_text("\n".join(lines), encoding="utf-8")
    return folder
