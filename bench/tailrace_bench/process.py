"""Runs a command in a fresh process, with its wall time and peak memory."""

import os
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

Argument = str | int | Path

# A child's peak memory starts from its parent's, so the parent must be small: a bare interpreter.
_LAUNCHER = """
import os, sys, time
began = time.perf_counter()
child = os.fork()
if child == 0:
    os.execv(sys.argv[1], sys.argv[1:])
_, status, usage = os.wait4(child, 0)
print()
print(os.waitstatus_to_exitcode(status), time.perf_counter() - began, usage.ru_maxrss, end="")
"""

_BYTES_PER_RSS_UNIT = 1 if sys.platform == "darwin" else 1024

ONE_THREAD = {f"{pool}_NUM_THREADS": "1" for pool in ("OMP", "OPENBLAS", "MKL", "RAYON")}


class BenchError(Exception):
    """A suite cannot go on."""


@dataclass(frozen=True)
class Finished:
    command: str
    exit_status: int
    stdout: str
    stderr: str
    seconds: float
    peak_mb: float

    def error(self) -> BenchError:
        return BenchError(f"`{self.command}` exited with {self.exit_status}: {self.stderr[-600:]}")

    def succeeded(self) -> "Finished":
        if self.exit_status != 0:
            raise self.error()
        return self


def run(command: Sequence[Argument], *, one_thread: bool = False) -> Finished:
    words = [str(word) for word in command]
    launched = subprocess.run(
        [sys.executable, "-I", "-S", "-c", _LAUNCHER, *words],
        env={**os.environ, **(ONE_THREAD if one_thread else {})},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        check=True,
    )
    stdout, _, measures = launched.stdout.rpartition("\n")
    status, seconds, peak = measures.split()
    peak_mb = int(peak) * _BYTES_PER_RSS_UNIT / 1e6
    return Finished(" ".join(words), int(status), stdout, launched.stderr, float(seconds), peak_mb)
