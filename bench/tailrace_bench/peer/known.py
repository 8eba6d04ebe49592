"""What the peer knows of a case. It refuses anything else, which could change the problem."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from .files import read_csv


def _numbered(name: str, first: int, last: int) -> set[str]:
    return {f"{name}_{k}" for k in range(first, last + 1)}


_PRICED = {"min_outflow", "max_outflow", "withdrawal", "min_final_volume", "min_generation"}
_PRICED |= {"operating_min_volume", "operating_min_turbined", "operating_max_turbined"}

_COLUMNS = {
    "subsystems": {"name", "deck_code", "deficit_cost_1", "deficit_cost_2"}
    | _numbered("tier_depth", 1, 4)
    | _numbered("tier_cost", 1, 4),
    "hydro": {"name", "deck_code", "subsystem", "downstream", "diversion_to", "max_diversion"}
    | {"min_volume", "max_volume", "initial_volume", "min_turbined", "max_turbined", "max_spill"}
    | {"max_generation", "productivity", "loss_kind", "loss", "spill_raises_tailrace"}
    | {column for limit in _PRICED for column in (limit, f"{limit}_penalty")}
    | {column for curve in ("forebay", "tailrace", "area") for column in _numbered(curve, 0, 4)}
    | _numbered("evaporation", 1, 12),
    "tailrace": {"name", "downstream_level", "from_flow", "to_flow"} | _numbered("tailrace", 0, 4),
    "thermal": {"name", "deck_code", "subsystem", "min_generation", "max_generation"}
    | {"committed_generation", "cost_0", "cost_1", "cost_2"},
    "lines": {"name", "from", "to", "min_flow", "max_flow"},
    "constraints": {"name", "min", "max", "penalty", "charge_month"},
    "constraint_terms": {"constraint", "quantity", "name", "weight"},
    "changes": {"table", "name", "field", "from", "to", "value", "block"},
}
_FIELDS = _COLUMNS | {"penalties": {*_PRICED, "surplus"}, "risk": {"alpha", "lambda"}}
_QUANTITIES = {"flow", "generation", "useful_volume", "stored_energy"}
_QUANTITIES |= {"thermal_generation", "turbined", "spill", "diversion"}

_SETTINGS = {"format", "start", "months", "inflow_start", "annual_discount_rate"}
_SETTINGS |= {"hours_per_month", "penalties"}
# These leave the problem of a solve as it is.
_SETTINGS |= {"name", "source", "lost", "what_ifs", "post_study_years", "risk"}
_TABLES = {*_COLUMNS, "demand", "inflows", "blocks"}
_TABLES |= {"recent_inflows", "demand_parts", "rees", "ree_plants"}


def _unknown(folder: Path, settings: Mapping[str, Any]) -> Iterator[str]:
    def beyond(what: str, found: Iterable[str], known: Iterable[str]) -> Iterator[str]:
        return (f"{what} `{name}`" for name in set(found).difference(known))

    yield from beyond("the setting", settings, _SETTINGS)
    yield from beyond("the penalty", settings.get("penalties", {}), _FIELDS["penalties"])
    yield from beyond("the table", (file.stem for file in folder.glob("*.csv")), _TABLES)
    tables = {table: read_csv(folder / f"{table}.csv") for table in _COLUMNS}
    for table, rows in tables.items():
        filled = (column for row in rows for column, cell in row.items() if cell)
        yield from beyond(f"{table}.csv's column", filled, _COLUMNS[table])
    yield from beyond(
        "the quantity", (term["quantity"] for term in tables["constraint_terms"]), _QUANTITIES
    )
    for table, field in {(change["table"], change["field"]) for change in tables["changes"]}:
        yield from beyond(f"a change of {table}'s", [field], _FIELDS.get(table, ()))


def require_known(folder: Path, settings: Mapping[str, Any]) -> None:
    if settings["format"] != 1:
        raise ValueError(f"{folder}: the peer reads format 1, not {settings['format']}")
    if unknown := sorted(_unknown(folder, settings)):
        raise ValueError(f"{folder}: the peer does not know {', '.join(unknown)}")
