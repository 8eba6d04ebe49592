"""The general solvers and the two checkers, each run in a process of its own."""

import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from math import ceil
from pathlib import Path
from statistics import median
from typing import Any

from .cache import kept
from .process import ONE_THREAD, Argument, BenchError, run
from .report import progress
from .workbench import Checker, Outcome, Workbench

_PEER = (sys.executable, "-m", "tailrace_bench.peer")

IPOPT_SETTINGS = {"tuned": ("mu_strategy=adaptive", "mumps_pivot_order=0"), "default": ()}
_BARRIER_SETTINGS = {"default": (), "adaptive": ("mu_strategy=adaptive",)}

# Ipopt's `tol` applies to an objective that it scales down by the dearest penalty, which can leave
# the cost 1e-5 high. This bound is on the unscaled one; it is for costs, and not used in races.
_SHARP = "compl_inf_tol=1e-8"

SOLVES_PER_RIVAL = 3

# Beyond its time limit, a rival has this long to state the model and to end its last iteration.
_GRACE_SECONDS = 180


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
    # Of a plan's first month, by subsystem.
    prices: Mapping[str, float]

    @property
    def converged(self) -> bool:
        return self.status in ("Solve_Succeeded", "Solved_To_Acceptable_Level")

    @property
    def stopped(self) -> bool:
        """It ran out of time: `seconds` is less than it needs, and `cost` is no optimum."""
        return self.status == "Maximum_WallTime_Exceeded"


def _oracle(bench: Workbench, blocks: bool = False) -> tuple[Argument, ...]:
    return sys.executable, bench.in_shared(f"tools/oracle{'_blocks' * blocks}.py")


def _with_each_setting(model: str, *program: Argument) -> list[Entrant]:
    return [Entrant(f"{model}, {name}", program, s) for name, s in IPOPT_SETTINGS.items()]


def ipopt_on_full_model() -> list[Entrant]:
    return _with_each_setting("peer", *_PEER, "solve")


def ipopt_on_blocks(bench: Workbench, *, large: bool) -> list[Entrant]:
    """On a large case the tuned ordering fills in so much that one iteration outlasts a solve."""
    program = (*_oracle(bench, blocks=True), "solve")
    settings = _BARRIER_SETTINGS if large else dict(reversed(IPOPT_SETTINGS.items()))
    return [Entrant(f"oracle, {name}", program, each) for name, each in settings.items()]


def ipopt_on_plans(bench: Workbench) -> list[Entrant]:
    """Their window is the years that start the scenarios, with commas between."""
    oracle = bench.in_shared("tools/oracle_plan.py")
    program = (sys.executable, "-m", "tailrace_bench.plan_oracle", oracle)
    return _with_each_setting("oracle", *program)[::-1]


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
    return [Entrant(name, program, settings) for name, settings in _BARRIER_SETTINGS.items()]


def _json_from(command: Sequence[Argument], patience: int = 0) -> Any:
    return run(command, ONE_THREAD, patience).last_json()


def attempt(
    bench: Workbench,
    entrant: Entrant,
    case: Path,
    window: str,
    extra: Sequence[Argument] = (),
    time_limit: float | None = None,
) -> Attempt:
    time_limit = time_limit or bench.patience
    settings = [*entrant.settings, f"max_wall_time={time_limit:.3f}"]
    flags = [word for setting in settings for word in ("--set", setting)]
    command = [*entrant.program, case, "--inflow-start", window, *bench.horizon, *flags, *extra]
    found = _json_from(command, ceil(time_limit) + _GRACE_SECONDS)
    return Attempt(
        label=entrant.label,
        status=found["status"],
        cost=found["total_cost"],
        iterations=found["iterations"],
        seconds=found["solve_seconds"],
        prices=found.get("marginal_cost", {}),
    )


def quickest(
    bench: Workbench, entrants: Sequence[Entrant], case: Path, window: str
) -> Attempt | None:
    """The best time of those that converge, or else the least of those that ran out of patience.

    An entrant is stopped once it cannot win.
    """
    best, stopped = None, []
    for entrant in entrants:
        tried = attempt(bench, entrant, case, window, (), best.seconds if best else None)
        progress(f"  {tried.label}: {tried.status} after {tried.seconds:.2f} s")
        if tried.converged and (best is None or tried.seconds < best.seconds):
            best = tried
        elif tried.stopped:
            stopped.append(tried)
    return best or min(stopped, key=lambda each: each.seconds, default=None)


def race(
    bench: Workbench,
    entrants: Sequence[Entrant],
    case: Path,
    window: str,
    ours: Callable[[int], Outcome],
    *,
    retimed: bool = True,
) -> tuple[list[Outcome], Attempt]:
    """Tailrace's `repeats` runs, each given its turn, and the quickest entrant's attempt.

    The least of several times is partly luck, so the winner is timed afresh; and in turns with
    Tailrace, so that a drift in the machine's speed falls on both. Where that takes too long,
    `retimed` is false: the luck then goes to the rival, with Tailrace's runs on either side of it.
    Only then may the attempt be one that was stopped.
    """
    runs = [] if retimed else [ours(turn) for turn in range(bench.repeats // 2)]
    best = quickest(bench, entrants, case, window)
    if best is None or (retimed and best.stopped):
        raise BenchError(f"Ipopt did not converge on {case.name} {window}")
    winner = next(entrant for entrant in entrants if entrant.label == best.label)
    theirs = []
    for turn in range(len(runs), bench.repeats):
        runs.append(ours(turn))
        if retimed and turn % SOLVES_PER_RIVAL == 0:
            theirs.append(attempt(bench, winner, case, window).seconds)
    return runs, replace(best, seconds=median(theirs or [best.seconds]))


def first_to_converge(
    bench: Workbench, entrants: Sequence[Entrant], case: Path, window: str
) -> Attempt:
    """For its cost and prices. It is kept in the cache, so its time may be another day's."""

    def solve() -> dict[str, Any]:
        for entrant in entrants:
            tried = attempt(bench, entrant, case, window)
            if tried.converged:
                return asdict(tried)
        raise BenchError(f"Ipopt did not converge on {case.name} {window}: {tried.status}")

    options = [window, *bench.horizon, *(entrant.label for entrant in entrants)]
    return Attempt(**kept(bench.cache, "ipopt", [case], options, solve))


def ipopt_optimum(bench: Workbench, case: Path, window: str) -> Attempt:
    """The first settings that converge on the full model, with the schedule checked."""
    for entrant in ipopt_on_full_model():
        with bench.output_folder() as out:
            tried = attempt(bench, entrant, case, window, ["--out", out, "--set", _SHARP])
            if tried.converged and not full_model_checker(case)(out):
                return tried
    raise BenchError(f"Ipopt found no valid schedule for {case.name} {window}: {tried.status}")


def oracle_checker(bench: Workbench, case: Path, *, blocks: bool = False) -> Checker:
    def rejection(result: Path) -> str | None:
        verdict = _json_from([*_oracle(bench, blocks), "check", case, result])
        return None if verdict["ok"] else f"the oracle rejects it: {verdict}"

    return rejection


def full_model_checker(case: Path) -> Checker:
    def rejection(result: Path) -> str | None:
        return "; ".join(_json_from([*_PEER, "check", case, result])["faults"][:3]) or None

    return rejection
