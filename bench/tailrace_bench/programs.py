"""The programs that are measured: each is the one named, or else is built when first needed."""

import json
import re
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

from .process import BenchError

CHECKOUT = Path(__file__).resolve().parents[2]

# The commit that times and costs are compared with.
RELEASE = "9d3a977"


def _build(workspace: Path, *target: str | Path) -> Path:
    command = ["cargo", "build", "--release", "--locked", *target]
    command.append("--message-format=json-render-diagnostics")
    built = subprocess.run(command, cwd=workspace, stdout=subprocess.PIPE, text=True)
    if built.returncode != 0:
        raise BenchError(f"`cargo build {' '.join(map(str, target))}` failed in {workspace}")
    messages = map(json.loads, built.stdout.splitlines())
    return Path(next(each["executable"] for each in messages if each.get("executable")))


def unpack(commit: str, folder: Path) -> Path:
    """Files get the commit's date, so cargo does not build them twice."""
    archive = subprocess.run(["git", "archive", commit], cwd=CHECKOUT, capture_output=True)
    if archive.returncode != 0:
        raise BenchError(f"git has no commit {commit}; fetch the whole history, or give --released")
    folder.mkdir(parents=True, exist_ok=True)
    subprocess.run(["tar", "-x"], cwd=folder, input=archive.stdout, check=True)
    return folder


def constants() -> dict[str, float]:
    """The solver's constants, as its source declares them."""
    sources = sorted((CHECKOUT / "crates/tailrace-tuning/src").rglob("*.rs"))
    declared = re.compile(r"(?m)^    (\w+) = ([-+.\de_]+);$")
    found = (pair for source in sources for pair in declared.findall(source.read_text("utf-8")))
    return {name: float(value) for name, value in found}


@dataclass(eq=False)
class Programs:
    binary: Path | None = None
    released_binary: Path | None = None
    examples: Path | None = None
    _built: dict[tuple[str, ...], Path] = field(default_factory=dict)

    def tailrace(self) -> Path:
        self.binary = self.binary or _build(CHECKOUT, "--package", "tailrace-cli")
        return self.binary

    def released(self) -> Path:
        if not self.released_binary:
            source = unpack(RELEASE, CHECKOUT / "target" / f"bench-{RELEASE}")
            own_target = ("--target-dir", source / "target")
            self.released_binary = _build(source, "--package", "tailrace-cli", *own_target)
        return self.released_binary

    def example(self, name: str, *, refit: bool = False) -> Path:
        """With `refit`, one that takes the solver's constants from the environment."""
        if self.examples:
            program = self.examples / name
            if not program.is_file():
                raise BenchError(f"{program} is missing; build the `{name}` example of `tailrace`")
            if refit and b"TAILRACE_" not in program.read_bytes():
                raise BenchError(f"{program} was built without `--features tailrace-tuning/refit`")
            return program
        features = ("--features", "tailrace-tuning/refit") if refit else ()
        target = ("--package", "tailrace", "--example", name, *features)
        if target not in self._built:
            self._built[target] = _build(CHECKOUT, *target)
        return self._built[target]
