"""What a suite found, as Markdown or JSON."""

import os
import platform
import sys
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from importlib.metadata import version
from math import isnan
from pathlib import Path
from typing import Literal

from .process import BenchError

Cell = str | int | float | None


def progress(text: str) -> None:
    """Rows and findings are shown here too as they come, so a run that is killed loses none."""
    print(f"  {text}", file=sys.stderr, flush=True)


@dataclass
class Table:
    """`columns` maps each heading to the format of its cells, which is empty for text."""

    title: str
    columns: dict[str, str]
    rows: list[list[Cell]] = field(default_factory=list)

    def add(self, *cells: Cell) -> None:
        """A NaN, which JSON cannot hold, is an absent value."""
        self.rows.append([None if isinstance(c, float) and isnan(c) else c for c in cells])
        pairs = zip(self.columns.items(), self.rows[-1], strict=True)
        progress("; ".join(f"{heading}: {_shown(cell, spec)}" for (heading, spec), cell in pairs))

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


def _tally(faults: Sequence[str | None]) -> tuple[bool, str]:
    found = [fault for fault in faults if fault]
    measured = [f"{len(faults) - len(found)} of {len(faults)}", *found[:10]]
    return bool(faults) and not found, "; ".join(measured)


@dataclass
class Section:
    """One suite's output."""

    suite: str
    tables: list[Table] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    seconds: float = 0.0

    def table(self, title: str, columns: dict[str, str]) -> Table:
        self.tables.append(Table(title, columns))
        return self.tables[-1]

    def target(self, claim: str, holds: bool, measured: str) -> None:
        self._find(Finding("target", claim, bool(holds), measured))

    def check(self, claim: str, holds: bool, measured: str) -> None:
        self._find(Finding("check", claim, bool(holds), measured))

    def _find(self, finding: Finding) -> None:
        self.findings.append(finding)
        progress(finding.markdown())

    @contextmanager
    def part(self, name: str) -> Iterator[None]:
        """Whatever goes wrong in a part is a failed check, and the run goes on."""
        progress(f"{name}…")
        try:
            yield
        except Exception as error:
            if not isinstance(error, BenchError):
                traceback.print_exc()
            cause = str(error) if isinstance(error, BenchError) else repr(error)
            self.check(f"{name}: runs to its end", False, " ".join(cause.split()))

    def check_each(self, claim: str, faults: Sequence[str | None]) -> None:
        """One entry for each thing checked: its fault, or `None`. Checking nothing fails."""
        self.check(claim, *_tally(faults))

    def target_each(self, claim: str, faults: Sequence[str | None]) -> None:
        self.target(claim, *_tally(faults))

    def at_most(self, claim: str, ratio: float, most: float) -> None:
        """A target. `claim` has `{}` where the limit goes."""
        self.target(claim.format(f"at most {most:g}"), ratio <= most, f"{ratio:.3g}")

    def at_least(self, claim: str, ratio: float, least: float) -> None:
        self.target(claim.format(f"at least {least:g}"), ratio >= least, f"{ratio:.3g}")

    @property
    def failed(self) -> bool:
        return any(finding.kind == "check" and not finding.holds for finding in self.findings)

    def markdown(self) -> str:
        findings = "\n".join(finding.markdown() for finding in self.findings)
        tables = (table.markdown() for table in self.tables if table.rows)
        heading = f"## {self.suite} ({self.seconds:.0f} s)"
        return "\n\n".join([heading, *tables, *self.notes, findings])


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
        f"POUNCE {version('pounce-solver')}, HiGHS {version('highspy')}",
    }
