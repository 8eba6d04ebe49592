"""What a suite found, as Markdown or JSON."""

import os
import platform
from collections.abc import Sequence
from dataclasses import dataclass, field
from importlib.metadata import version
from math import isnan
from pathlib import Path
from typing import Literal

Cell = str | int | float | None


@dataclass
class Table:
    """`columns` maps each heading to the format of its cells, which is empty for text."""

    title: str
    columns: dict[str, str]
    rows: list[list[Cell]] = field(default_factory=list)

    def add(self, *cells: Cell) -> None:
        """A NaN, which JSON cannot hold, is an absent value."""
        self.rows.append([None if isinstance(c, float) and isnan(c) else c for c in cells])

    def markdown(self) -> str:
        specs = self.columns.values()
        lines = [list(self.columns), ["--:" if spec else "---" for spec in specs]]
        lines += [[_shown(*pair) for pair in zip(row, specs, strict=True)] for row in self.rows]
        return "\n".join([self.title, "", *(f"| {' | '.join(line)} |" for line in lines)])


def _shown(cell: Cell, spec: str) -> str:
    if cell is None:
        return "-"
    return " ".join(cell.split()).replace("|", r"\|") if isinstance(cell, str) else f"{cell:{spec}}"


@dataclass(frozen=True)
class Finding:
    """A failed check means a wrong answer. A missed target may only mean a busy machine."""

    kind: Literal["check", "target"]
    claim: str
    holds: bool
    measured: str

    def markdown(self) -> str:
        words = ("FAILED", "Passed") if self.kind == "check" else ("MISSED", "Met")
        return f"- **{words[self.holds]}**: {self.claim} ({self.measured})."


@dataclass
class Section:
    """One suite's output."""

    suite: str
    tables: list[Table] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def table(self, title: str, columns: dict[str, str]) -> Table:
        self.tables.append(Table(title, columns))
        return self.tables[-1]

    def target(self, claim: str, holds: bool, measured: str) -> None:
        self.findings.append(Finding("target", claim, bool(holds), measured))

    def check(self, claim: str, holds: bool, measured: str) -> None:
        self.findings.append(Finding("check", claim, bool(holds), measured))

    def check_each(self, claim: str, faults: Sequence[str | None]) -> None:
        """One entry for each thing checked: its fault, or `None`. Checking nothing fails."""
        found = [fault for fault in faults if fault]
        measured = [f"{len(faults) - len(found)} of {len(faults)}", *found[:10]]
        self.check(claim, bool(faults) and not found, "; ".join(measured))

    @property
    def failed(self) -> bool:
        return any(finding.kind == "check" and not finding.holds for finding in self.findings)

    def markdown(self) -> str:
        findings = "\n".join(finding.markdown() for finding in self.findings)
        parts = [f"## {self.suite}", *(t.markdown() for t in self.tables), *self.notes, findings]
        return "\n\n".join(parts)


def _processor() -> str:
    listing = Path("/proc/cpuinfo")
    for line in listing.read_text().splitlines() if listing.exists() else []:
        if line.startswith("model name"):
            return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


def machine() -> dict[str, str]:
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    return {
        "Hardware": f"{_processor()}, {os.cpu_count()} logical cores, {memory:.0f} GiB",
        "System": f"{platform.system()} {platform.machine()}",
        "Load at the start": f"{os.getloadavg()[0]:.1f}",
        "Peers": f"Ipopt with MUMPS from casadi {version('casadi')}, "
        f"POUNCE {version('pounce-solver')}",
    }
