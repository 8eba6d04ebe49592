"""A case whose tables are DataFrames that may be edited in place."""

import datetime
from collections.abc import Mapping
from typing import Any, Self, overload

import pandas as pd

from . import _changes, _native
from ._edits import PENALTY, RISK, emptied, overridden
from ._errors import InputError, warn
from ._frames import Cell, Cells, cell, from_cells, to_cells
from ._types import StrPath
from ._what_if import Changes, Scale, Storage, applied


def _checked_frame(name: str, frame: object) -> pd.DataFrame:
    if not isinstance(frame, pd.DataFrame):
        raise TypeError(f"{name} must be a pandas DataFrame, not {type(frame).__name__}")
    return frame


def _same(frame: pd.DataFrame, other: pd.DataFrame | None) -> bool:
    return other is not None and frame.equals(other) and frame.index.names == other.index.names


def _entries(
    settings: Mapping[str, Any], penalties: Mapping[str, Any], risk: Mapping[str, Any]
) -> list[tuple[str, Cell]]:
    if not isinstance(risk, Mapping):
        raise TypeError(f"risk must be like {{'alpha': 0.15, 'lambda': 0.4}}, not {risk!r}")
    # A program that names no format means the first, in every release.
    entries = [(str(key), cell(value)) for key, value in {"format": 1, **settings}.items()]
    for prefix, section in ((PENALTY, penalties), (RISK, risk)):
        entries += [(f"{prefix}{key}", cell(value)) for key, value in section.items()]
    return entries


def _section(entries: dict[str, Any], prefix: str) -> dict[str, Any]:
    """Takes a section of `case.toml` out of `entries`."""
    keys = [key for key in entries if key.startswith(prefix)]
    return {key.removeprefix(prefix): entries.pop(key) for key in keys}


def _cells(base: _native.Case, name: str) -> Cells:
    dated = name in (_changes.PLAIN, _changes.BY_BLOCK)
    cells = base.table(_changes.PLAIN if dated else name)
    assert cells is not None
    return _changes.split(cells)[name] if dated else cells


def _tables(frames: Mapping[str, pd.DataFrame], base: _native.Case | None) -> dict[str, Cells]:
    """The files that `frames` stand for. `base` has the case's other tables."""
    tables = {name: to_cells(name, frame) for name, frame in frames.items()}
    if _changes.PLAIN in tables or _changes.BY_BLOCK in tables:
        loaded = (base and base.table(_changes.PLAIN)) or ([], [])
        parts = _changes.split(loaded) | tables
        tables.pop(_changes.BY_BLOCK, None)
        tables["changes"] = _changes.joined(parts[_changes.PLAIN], parts[_changes.BY_BLOCK], loaded)
    return tables


class _Table:
    """A table of a case. Every access gives the same DataFrame, so that edits to it count."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    @overload
    def __get__(self, case: None, owner: type) -> Self: ...
    @overload
    def __get__(self, case: "Case", owner: type) -> pd.DataFrame: ...
    def __get__(self, case: "Case | None", owner: type) -> Self | pd.DataFrame:
        if case is None:
            return self
        if self.name not in case._frames:
            case._frames.setdefault(self.name, from_cells(self.name, _cells(case._base, self.name)))
        return case._frames[self.name]

    def __set__(self, case: "Case", frame: pd.DataFrame) -> None:
        case._frames[self.name] = _checked_frame(self.name, frame)


class Case:
    """A power system and the months to plan: the files of a case folder, as DataFrames.

    The tables, `settings`, `penalties` and `risk` are the case's own: edit them in place or assign
    new ones. Whatever uses the case next checks it again and sees the edits.
    """

    # A misspelt attribute is then an error, and not an edit that nothing reads.
    __slots__ = ("_base", "_frames", "_last", "_notes", "_warned", "penalties", "risk", "settings")

    settings: dict[str, Any]
    """The keys of `case.toml`, such as `start`, `months` and `annual_discount_rate`."""
    penalties: dict[str, float | None]
    """The prices of `[penalties]`. A limit without one is hard."""
    risk: dict[str, float]
    """The `alpha` and `lambda` of `[risk]`, as shares."""

    subsystems = _Table()
    hydro = _Table()
    tailrace = _Table()
    thermal = _Table()
    lines = _Table()
    constraints = _Table()
    constraint_terms = _Table()
    demand = _Table()
    inflows = _Table()
    changes = _Table()
    block_changes = _Table()
    recent_inflows = _Table()
    blocks = _Table()
    demand_parts = _Table()
    rees = _Table()
    ree_plants = _Table()

    def __init__(
        self,
        *,
        settings: Mapping[str, Any],
        subsystems: pd.DataFrame,
        demand: pd.DataFrame,
        hydro: pd.DataFrame | None = None,
        inflows: pd.DataFrame | None = None,
        thermal: pd.DataFrame | None = None,
        lines: pd.DataFrame | None = None,
        tailrace: pd.DataFrame | None = None,
        constraints: pd.DataFrame | None = None,
        constraint_terms: pd.DataFrame | None = None,
        changes: pd.DataFrame | None = None,
        penalties: Mapping[str, float | None] | None = None,
        recent_inflows: pd.DataFrame | None = None,
        risk: Mapping[str, float] | None = None,
        block_changes: pd.DataFrame | None = None,
        blocks: pd.DataFrame | None = None,
        demand_parts: pd.DataFrame | None = None,
        rees: pd.DataFrame | None = None,
        ree_plants: pd.DataFrame | None = None,
    ) -> None:
        """Checks and copies the tables. `settings` needs `start` and `months`."""
        given = {
            "subsystems": subsystems,
            "hydro": hydro,
            "tailrace": tailrace,
            "thermal": thermal,
            "lines": lines,
            "constraints": constraints,
            "constraint_terms": constraint_terms,
            "demand": demand,
            "inflows": inflows,
            "changes": changes,
            "recent_inflows": recent_inflows,
            "block_changes": block_changes,
            "blocks": blocks,
            "demand_parts": demand_parts,
            "rees": rees,
            "ree_plants": ree_plants,
        }
        frames = {name: _checked_frame(name, it) for name, it in given.items() if it is not None}
        tables = _tables(frames, None)
        built = _native.Case.build(_entries(settings, penalties or {}, risk or {}), tables, None)
        self._open(built, ())
        warn(message for _, message in built.warnings())

    def _open(self, base: _native.Case, notes: tuple[str, ...]) -> Self:
        # `_base` gives the tables that are not in `_frames`.
        self._base, self._notes = base, notes
        self._frames: dict[str, pd.DataFrame] = {}
        self._warned = {cause for cause, _ in base.warnings()}
        entries: dict[str, Any] = dict(base.settings())
        self.penalties, self.risk = _section(entries, PENALTY), _section(entries, RISK)
        counts = ("format", "months", "post_study_years")
        self.settings = entries | {key: int(entries[key]) for key in counts}
        # The last case that was checked, and copies of what it was made from.
        self._last = (base, _entries(self.settings, self.penalties, self.risk), dict(self._frames))
        return self

    def _checked(self) -> _native.Case:
        """The case as it stands, with every edit."""
        old, old_entries, old_frames = self._last
        entries, frames = _entries(self.settings, self.penalties, self.risk), dict(self._frames)
        if entries == old_entries and all(_same(frames[n], old_frames.get(n)) for n in frames):
            return old
        frames = {name: frame.copy() for name, frame in frames.items()}
        tables = _tables(frames, self._base)
        built = _native.Case.build(entries, tables, self._base)
        # What a deck lost comes back with its file's name before it.
        warned = tuple(self._warned)
        warn(message for cause, message in built.warnings() if not cause.endswith(warned))
        warn(emptied(old, built, tables))
        warn(overridden(old, built, ["penalties", "risk", *frames]))
        self._warned = {cause for cause, _ in built.warnings()}
        self._last = (built, entries, frames)
        return built

    @property
    def notes(self) -> tuple[str, ...]:
        """For a NEWAVE deck, each part that was not used and each value that was adjusted."""
        return self._notes

    def check(self) -> None:
        """Raises `InputError` if an edit has made the case invalid."""
        self._checked()

    def copy(self) -> Self:
        """A case that can be edited without changing this one."""
        twin = object.__new__(type(self))
        twin._base, twin._last = self._base, self._last
        twin._notes, twin._warned = self._notes, self._warned
        twin.settings, twin.penalties = dict(self.settings), dict(self.penalties)
        twin.risk = dict(self.risk)
        twin._frames = {name: frame.copy() for name, frame in self._frames.items()}
        return twin

    def add_change(
        self,
        table: str,
        name: str | None,
        field: str,
        value: float | None,
        *,
        start: str | pd.Period | datetime.date | None = None,
        end: str | pd.Period | datetime.date | None = None,
        block: str | None = None,
    ) -> None:
        """Sets `field` of the row `name` to `value`, over whatever else the case says.

        It holds from `start` to `end`, which are the first and the last month by default, and in
        one load `block` or in all. A `value` of None is no limit. A change that the case cannot
        take raises `InputError`, and is not added.
        """
        first = cell(self.settings.get("start") if start is None else start)
        cells = [table, name, field, first, cell(end), "none" if value is None else cell(value)]
        row = dict(zip(_changes.HEADERS, cells, strict=True))
        into = _changes.PLAIN if block is None else _changes.BY_BLOCK
        added = pd.DataFrame([row if block is None else row | {"block": block}], dtype=object)
        before = getattr(self, into)
        self._frames[into] = pd.concat([before, added], ignore_index=True) if len(before) else added
        try:
            # The base remembers the order between the two tables, for the next change to follow.
            self._base = self._checked()
        except InputError:
            self._frames[into] = before
            raise

    def what_if(
        self,
        *,
        scale: Scale | None = None,
        initial_storage: Storage | None = None,
        changes: Changes | None = None,
    ) -> Self:
        """A changed copy, whose results list what was changed. `solve`, `study` and `plan` take the
        same keywords.

        Args:
            scale: Factors of `load`, `wind`, `solar`, `inflows` or `fuel`, in all subsystems or in
                one: `{"load": 1.03, "wind:NORDESTE": 0.8}`.
            initial_storage: The percentage of its useful volume at which each lake starts: `40`, or
                `{"SUDESTE": 40}`. The final target stays where it was.
            changes: More rows of `changes`, applied last: a file or a DataFrame, or a list of them.
        """
        changed = applied(self._checked(), scale, initial_storage, changes)
        return object.__new__(type(self))._open(changed, self._notes)

    def write(self, path: StrPath) -> None:
        """Saves the case to a new or empty folder, or to a new workbook if it ends in `.xlsx`."""
        self._checked().write(path)

    def __copy__(self) -> Self:
        return self.copy()

    def __deepcopy__(self, memo: dict[int, object]) -> Self:
        return self.copy()

    def __getstate__(self) -> dict[str, Any]:
        return {"case": self._checked().store(), "notes": list(self._notes)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._open(_native.Case.reopen(state["case"]), tuple(state["notes"]))

    def __repr__(self) -> str:
        name, months, start = map(self.settings.get, ("name", "months", "start"))
        return f"<tailrace.Case {name!r}: {months} months from {start}>"


def checked(case: object) -> _native.Case:
    """What a function that takes a case works on."""
    if not isinstance(case, Case):
        kind = type(case).__name__
        raise TypeError(f"case must be a tailrace.Case, not {kind}; tailrace.load(path) reads one")
    return case._checked()


def load(path: StrPath, *, final_storage: float | None = None) -> Case:
    """Reads a case folder, a workbook, or a NEWAVE deck as a folder or a zip.

    For a deck, `final_storage` is the percentage of its useful volume that each reservoir must
    hold at the end. By default each must end no lower than it began.
    """
    base, warnings, notes = _native.load(path, final_storage)
    warn(warnings)
    return object.__new__(Case)._open(base, tuple(notes))


def example() -> Case:
    """The test system of Kleina (2012), reconstructed: 21 hydro and 32 thermal plants."""
    return object.__new__(Case)._open(_native.example(), ())
