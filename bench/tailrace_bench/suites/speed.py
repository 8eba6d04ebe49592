"""Solver time against Ipopt and POUNCE."""

from dataclasses import dataclass, replace
from statistics import geometric_mean, median

from .. import rivals
from ..peer.case import Case
from ..process import BenchError
from ..report import Section
from ..windows import wet_to_dry
from ..workbench import CASES, Solve, Workbench, progress, typical

TIMES_IPOPT = 75
BRAZIL_MB = 100
COST_TOLERANCE = 5e-5
SOLVES_PER_IPOPT = 3


@dataclass(frozen=True)
class _Race:
    ours: Solve
    ipopt: rivals.Attempt
    pounce: rivals.Attempt | None

    @property
    def times_ipopt(self) -> float:
        return self.ipopt.seconds / self.ours.solve_seconds

    @property
    def times_pounce(self) -> float | None:
        return self.pounce.seconds / self.ours.solve_seconds if self.pounce else None


def _race(bench: Workbench, name: str, window: str) -> _Race:
    case, entrants = bench.case(name), rivals.ipopt_on_both_models(bench)
    progress(f"{name} {window}: Ipopt")
    best = rivals.quickest(bench, entrants, case, window)
    if best is None:
        raise BenchError(f"Ipopt did not converge on {name} {window}")
    # The least of several times is partly luck, so the winner is timed afresh; and in turns with
    # Tailrace, so that a drift in the machine's speed falls on both.
    winner = next(entrant for entrant in entrants if entrant.label == best.label)
    checker, ours, theirs = rivals.oracle_checker(bench, case), [], []
    for turn, solve in enumerate(bench.repeated_solves(case, window, checker)):
        ours.append(solve)
        if turn % SOLVES_PER_IPOPT == 0:
            theirs.append(rivals.attempt(bench, winner, case, window).seconds)
    progress(f"{name} {window}: POUNCE")
    pounce = rivals.quickest(bench, rivals.pounce_on_full_model(), case, window)
    return _Race(typical(ours), replace(best, seconds=median(theirs)), pounce)


def _tabulate(section: Section, name: str, races: dict[str, _Race]) -> None:
    times = section.table(
        f"`{name}`: solver time on one thread",
        {"Window": "", "Tailrace, ms": ".1f", "Ipopt, s": ".2f", "Ipopt / Tailrace": ".0f"}
        | {"POUNCE, s": ".2f", "POUNCE / Tailrace": ".0f", "Peak, MB": ".0f"},
    )
    paths = section.table(
        f"`{name}`: iterations, winning settings, and Tailrace's cost relative to each solver's",
        {"Window": "", "Tailrace": "d", "Ipopt": "d", "Ipopt's best": "", "To Ipopt": "+.1e"}
        | {"POUNCE": "d", "POUNCE's best": "", "To POUNCE": "+.1e"},
    )
    for label, race in races.items():
        ours, ipopt, pounce = race.ours, race.ipopt, race.pounce
        window = f"{ours.window} ({label})"
        against_ipopt = (ipopt.seconds, race.times_ipopt)
        against_pounce = (pounce.seconds if pounce else None, race.times_pounce)
        times.add(window, 1e3 * ours.solve_seconds, *against_ipopt, *against_pounce, ours.peak_mb)
        paths.add(
            window,
            ours.iterations,
            *(ipopt.iterations, ipopt.label, ours.excess_over(ipopt.cost)),
            *(
                (pounce.iterations, pounce.label, ours.excess_over(pounce.cost))
                if pounce
                else (None, "did not converge", None)
            ),
        )


def speed(bench: Workbench, section: Section) -> None:
    """Solver time against Ipopt and POUNCE, from the wettest window to the driest."""
    for name in CASES:
        case = bench.case(name)
        spread = dict(bench.thinned(list(wet_to_dry(case).items())))
        windows = {"default": Case(case).inflow_start, **spread}
        raced = {window: _race(bench, name, window) for window in dict.fromkeys(windows.values())}
        races = {label: raced[window] for label, window in windows.items()}
        _tabulate(section, name, races)

        mean = geometric_mean(races[label].times_ipopt for label in spread)
        pounce = [ratio for label in spread if (ratio := races[label].times_pounce)]
        pounce_mean = geometric_mean(pounce) if len(pounce) == len(spread) else None
        over = f"geometric mean of {len(spread)}, wet to dry"
        section.tables[-2].add(over, None, None, mean, None, pounce_mean, None)

        section.check_each(
            f"`{name}` is optimal, passes the checker and is within {COST_TOLERANCE:g} of Ipopt",
            [race.ours.fault_against(race.ipopt.cost, COST_TOLERANCE) for race in raced.values()],
        )
        for where, ratio in (("default window", races["default"].times_ipopt), (over, mean)):
            claim = f"`{name}` at least {TIMES_IPOPT} times as fast as Ipopt, {where}"
            section.target(claim, ratio >= TIMES_IPOPT, f"{ratio:.1f} times")
        if name == "brazil":
            peak = max(race.ours.peak_mb for race in raced.values())
            section.target(f"`{name}` under {BRAZIL_MB} MB", peak < BRAZIL_MB, f"{peak:.0f} MB")
    section.notes.append(
        f"Tailrace: median `solve_seconds` of {bench.repeats} fresh processes, set-up included. "
        "Ipopt: the solver call alone, at the quickest of its default and tuned "
        f"(`{' '.join(rivals.IPOPT_SETTINGS['tuned'])}`) settings on two statements of the model; "
        f"the median of further runs, one between every {SOLVES_PER_IPOPT} of Tailrace's. "
        "POUNCE: the quicker of its default and adaptive settings. "
        "The windows are the extremes and quartiles of natural inflow energy."
    )
