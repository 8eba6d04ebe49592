"""Runs a command in a fresh process, with its wall time and peak memory."""

import json
import os
import signal
import subprocess
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Argument = str | int | Path

# A child's peak memory starts from its parent's, so the parent must be small: a bare interpreter.
# An alarm outlasts `execv`, and ends the command.
_LAUNCHER = """
import _signal, os, sys, time
began = time.perf_counter()
child = os.fork()
if child == 0:
    _signal.alarm(int(sys.argv[1]))
    os.execv(sys.argv[2], sys.argv[2:])
_, status, usage = os.wait4(child, 0)
print()
print(os.waitstatus_to_exitcode(status), time.perf_counter() - began, usage.ru_maxrss, end="")
"""

_BYTES_PER_RSS_UNIT = 1 if sys.platform == "darwin" else 1024

ONE_THREAD = {f"{pool}_NUM_THREADS": "1" for pool in ("OMP", "OPENBLAS", "MKL", "RAYON")}


class BenchError(Exception):
    """A part of a suite cannot go on."""


@dataclass(frozen=True)
class Finished:
    command: str
    exit_status: int
    stdout: str
    stderr: str
    seconds: float
    peak_mb: float

    def error(self) -> BenchError:
        if self.exit_status == -signal.SIGALRM:
            return BenchError(f"`{self.command}` was stopped after {self.seconds:.0f} s")
        said = self.stderr[-600:] or self.stdout[-600:]
        return BenchError(f"`{self.command}` exited with {self.exit_status}: {said}")

    def succeeded(self) -> "Finished":
        if self.exit_status != 0:
            raise self.error()
        return self

    def last_json(self) -> Any:
        """The last line printed, whatever the exit status."""
        try:
            return json.loads(self.stdout.splitlines()[-1])
        except (IndexError, ValueError):
            raise self.error() from None


def run(
    command: Sequence[Argument], environment: Mapping[str, str] | None = None, patience: int = 0
) -> Finished:
    """The command is stopped after `patience` seconds, unless that is zero."""
    words = [str(word) for word in command]
    launched = subprocess.run(
        [sys.executable, "-I", "-S", "-c", _LAUNCHER, str(patience), *words],
        env={**os.environ, **(environment or {})},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        check=True,
    )
    stdout, _, measures = launched.stdout.rpartition("\n")
    status, seconds, peak = measures.split()
    peak_mb = int(peak) * _BYTES_PER_RSS_UNIT / 1e6
    return Finished(" ".join(words), int(status), stdout, launched.stderr, float(seconds), peak_mb)
