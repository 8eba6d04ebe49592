"""The general solvers and the two checkers, each run in a process of its own."""

import json
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .process import Argument, BenchError, run
from .workbench import Checker, Workbench, progress

_PEER = (sys.executable, "-m", "tailrace_bench.peer")

IPOPT_SETTINGS = {"tuned": ("mu_strategy=adaptive", "mumps_pivot_order=0"), "default": ()}
POUNCE_SETTINGS = {"default": (), "adaptive": ("mu_strategy=adaptive",)}

# Ipopt's `tol` applies to an objective that it scales down by the dearest penalty, which can leave
# the cost 1e-5 high. This bound is on the unscaled one; it is for costs, and not used in races.
_SHARP = "compl_inf_tol=1e-8"

# No entrant may run longer than this, in seconds.
_PATIENCE = 1800.0


@dataclass(frozen=True)
class Entrant:
    """A solver, on one statement of the model, with one set of settings."""

    label: str
    program: tuple[Argument, ...]
    settings: tuple[str, ...]


@dataclass(frozen=True)
class Attempt:
    label: str
    status: str
    cost: float
    iterations: int
    seconds: float

    @property
    def converged(self) -> bool:
        return self.status in ("Solve_Succeeded", "Solved_To_Acceptable_Level")


def _oracle(bench: Workbench) -> tuple[Argument, ...]:
    return sys.executable, bench.in_shared("tools/oracle.py")


def ipopt_on_full_model() -> list[Entrant]:
    return [Entrant(f"peer, {name}", (*_PEER, "solve"), s) for name, s in IPOPT_SETTINGS.items()]


def ipopt_on_both_models(bench: Workbench) -> list[Entrant]:
    """For the cases that the oracle's smaller model covers.

    Default settings go first and so cap the tuned ones, which are at times 20 times slower.
    """
    programs = {"oracle": _oracle(bench), "peer": _PEER}
    return [
        Entrant(f"{model}, {name}", (*program, "solve"), settings)
        for name, settings in reversed(IPOPT_SETTINGS.items())
        for model, program in programs.items()
    ]


def pounce_on_full_model() -> list[Entrant]:
    program = (*_PEER, "solve", "--solver", "pounce")
    return [Entrant(name, program, settings) for name, settings in POUNCE_SETTINGS.items()]


def _json_from(command: Sequence[Argument]) -> Any:
    finished = run(command, one_thread=True)
    try:
        return json.loads(finished.stdout.splitlines()[-1])
    except (IndexError, ValueError):
        raise finished.error() from None


def attempt(
    bench: Workbench,
    entrant: Entrant,
    case: Path,
    window: str,
    extra: Sequence[Argument] = (),
    time_limit: float = _PATIENCE,
) -> Attempt:
    settings = [*entrant.settings, f"max_wall_time={time_limit:.3f}"]
    flags = [word for setting in settings for word in ("--set", setting)]
    command = [*entrant.program, case, "--inflow-start", window, *bench.horizon, *flags, *extra]
    found = _json_from(command)
    measures = (found[key] for key in ("status", "total_cost", "iterations", "solve_seconds"))
    return Attempt(entrant.label, *measures)


def quickest(
    bench: Workbench, entrants: Sequence[Entrant], case: Path, window: str
) -> Attempt | None:
    """The best time of those that converge. An entrant is stopped once it cannot win."""
    best = None
    for entrant in entrants:
        tried = attempt(bench, entrant, case, window, (), best.seconds if best else _PATIENCE)
        progress(f"  {tried.label}: {tried.status} after {tried.seconds:.2f} s")
        if tried.converged and (best is None or tried.seconds < best.seconds):
            best = tried
    return best


def ipopt_optimum(bench: Workbench, case: Path, window: str) -> Attempt:
    """The first settings that converge on the full model, with the schedule checked."""
    for entrant in ipopt_on_full_model():
        with bench.output_folder() as out:
            tried = attempt(bench, entrant, case, window, ["--out", out, "--set", _SHARP])
            if tried.converged and not full_model_checker(case)(out):
                return tried
    raise BenchError(f"Ipopt found no valid schedule for {case.name} {window}: {tried.status}")


def oracle_checker(bench: Workbench, case: Path) -> Checker:
    def rejection(result: Path) -> str | None:
        verdict = _json_from([*_oracle(bench), "check", case, result])
        return None if verdict["ok"] else f"the oracle rejects it: {verdict}"

    return rejection


def full_model_checker(case: Path) -> Checker:
    def rejection(result: Path) -> str | None:
        return "; ".join(_json_from([*_PEER, "check", case, result])["faults"][:3]) or None

    return rejection
