"""A clean case folder, read into one vector of months for each numeric field."""

import calendar
import tomllib
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from math import inf
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .files import Row, format_month, parse_month, read_csv
from .known import require_known

Vector = NDArray[np.float64]

# Fields whose empty cell means "none". So does every penalty; any other means zero.
_UNLIMITED = {
    ("hydro", "max_spill"): inf,
    ("hydro", "max_generation"): inf,
    ("hydro", "max_outflow"): inf,
    ("hydro", "operating_max_turbined"): inf,
    ("thermal", "committed_generation"): inf,
    ("constraints", "min"): -inf,
    ("constraints", "max"): inf,
}


@dataclass(eq=False)
class Item:
    """One row of a table. `item[field]` is that field in each month, dated changes applied."""

    table: str
    cells: Row
    months: int
    _fields: dict[str, Vector] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.cells["name"]

    def text(self, column: str) -> str:
        return self.cells.get(column, "")

    def number(self, column: str, cell: str) -> float:
        if cell not in ("", "none"):
            return float(cell)
        if self.table == "penalties" or column.endswith("penalty"):
            return inf
        return _UNLIMITED.get((self.table, column), 0.0)

    def __getitem__(self, column: str) -> Vector:
        if column not in self._fields:
            self._fields[column] = np.full(self.months, self.number(column, self.text(column)))
        return self._fields[column]

    def polynomial(self, name: str) -> list[Vector]:
        """Coefficients, constant first."""
        return [self[f"{name}_{power}"] for power in range(5)]


class Case:
    """The months of one solve; or of one of its load blocks, whose costs count for its share."""

    def __init__(
        self,
        folder: Path,
        inflow_start: str | None = None,
        months: int | None = None,
        block: str | None = None,
    ):
        settings = tomllib.loads((folder / "case.toml").read_text(encoding="utf-8"))
        require_known(folder, settings)
        self.folder, self.block = folder, block
        self.start = parse_month(settings["start"])
        self.months: int = months or settings["months"]
        self.inflow_start: str = inflow_start or settings.get("inflow_start", settings["start"])
        self.dates = [self.start + t for t in range(self.months)]

        days = [calendar.monthrange(date // 12, date % 12 + 1)[1] for date in self.dates]
        self.hours: Vector = np.array([settings.get("hours_per_month", 24.0 * n) for n in days])
        self.hm3_per_flow: Vector = 0.0036 * self.hours
        years = np.arange(1, self.months + 1) / 12
        self.discount: Vector = (1.0 + settings.get("annual_discount_rate", 0.0)) ** -years

        prices = {key: str(value) for key, value in settings.get("penalties", {}).items()}
        self.penalties = Item("penalties", prices, self.months)
        self.subsystems = self._table("subsystems")
        self.hydro = self._table("hydro")
        self.thermal = self._table("thermal")
        self.lines = self._table("lines")
        self.constraints = self._table("constraints")
        self.terms = self._grouped("constraint_terms", "constraint")
        self.tailrace = self._grouped("tailrace", "name")
        self._apply_changes()

        self.demand = self._series("demand", self.subsystems, self.start)
        self.natural_inflow = self._series("inflows", self.hydro, parse_month(self.inflow_start))
        self.share: Vector = np.ones(self.months)
        if block is not None:
            self._take_block(block)
        # The present cost of one MW at one a MWh.
        self.weight: Vector = self.discount * self.hours

    def _take_block(self, block: str) -> None:
        months = self._grouped("blocks", "month")
        for t, date in enumerate(self.dates):
            rows = months[format_month(date)]
            own = next((row for row in rows if row["block"] == block), {"share": "0"})
            self.share[t] = float(own["share"]) / sum(float(row["share"]) for row in rows)
            for name, demand in self.demand.items():
                demand[t] = float(own.get(name) or demand[t])
        if not self.share.all():
            raise ValueError(f"{self.folder}: the peer needs block `{block}` in every month")
        self.discount = self.discount * self.share

    def blocks(self) -> list["Case"]:
        names = self._grouped("blocks", "block")
        return [Case(self.folder, self.inflow_start, self.months, name) for name in names]

    @cached_property
    def without_blocks(self) -> "Case":
        return self if self.block is None else Case(self.folder, self.inflow_start, self.months)

    def _table(self, table: str) -> dict[str, Item]:
        rows = read_csv(self.folder / f"{table}.csv")
        return {row["name"]: Item(table, row, self.months) for row in rows}

    def _grouped(self, table: str, key: str) -> dict[str, list[Row]]:
        groups = defaultdict(list)
        for row in read_csv(self.folder / f"{table}.csv"):
            groups[row[key]].append(row)
        return dict(groups)

    def _apply_changes(self) -> None:
        dates = np.array(self.dates)
        for change in read_csv(self.folder / "changes.csv"):
            table, column = change["table"], change["field"]
            # Risk weighs the draw of inflows, and is no part of a schedule's model.
            if table == "risk" or change.get("block", "") not in ("", self.block):
                continue
            item = self.penalties if table == "penalties" else getattr(self, table)[change["name"]]
            last = parse_month(change["to"]) if change.get("to") else inf
            covered = (parse_month(change["from"]) <= dates) & (dates <= last)
            item[column][covered] = item.number(column, change["value"])

    def _series(self, table: str, items: dict[str, Item], first: int) -> dict[str, Vector]:
        rows = {row["month"]: row for row in read_csv(self.folder / f"{table}.csv")}
        labels = [format_month(first + t) for t in range(self.months)]
        return {name: np.array([float(rows[label][name]) for label in labels]) for name in items}

    @cached_property
    def upstream(self) -> dict[str, list[str]]:
        """The plants just above each plant."""
        return self._sources("downstream")

    @cached_property
    def channels(self) -> dict[str, list[str]]:
        """The plants whose diversion channels end in each plant's lake."""
        return self._sources("diversion_to")

    def _sources(self, column: str) -> dict[str, list[str]]:
        sources: dict[str, list[str]] = {name: [] for name in self.hydro}
        for name, plant in self.hydro.items():
            if plant.text(column):
                sources[plant.text(column)].append(name)
        return sources

    def below(self, plant: Item) -> Item | None:
        return self.hydro.get(plant.text("downstream"))

    def incremental_inflow(self, plant: Item) -> Vector:
        inflow = self.natural_inflow[plant.name]
        for name in self.upstream[plant.name]:
            inflow = inflow - self.natural_inflow[name]
        return inflow

    def penalty(self, plant: Item, limit: str) -> Vector:
        """The plant's own price, or else the case's; infinite where the limit is hard."""
        own = plant[f"{limit}_penalty"]
        return np.where(np.isfinite(own), own, self.penalties[limit])
