"""Solver time against Ipopt and POUNCE."""

from dataclasses import dataclass
from statistics import geometric_mean

from .. import rivals
from ..peer.case import Case
from ..process import BenchError
from ..report import Section
from ..windows import wet_to_dry
from ..workbench import CASES, Solve, Workbench, progress

TIMES_IPOPT = 75
BRAZIL_MB = 100
COST_TOLERANCE = 5e-5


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
    case = bench.case(name)
    ours = bench.timed_solve(case, window, rivals.oracle_checker(bench, case))
    progress(f"{name} {window}: Ipopt")
    ipopt = rivals.quickest(bench, rivals.ipopt_on_both_models(bench), case, window)
    if ipopt is None:
        raise BenchError(f"Ipopt did not converge on {name} {window}")
    progress(f"{name} {window}: POUNCE")
    return _Race(ours, ipopt, rivals.quickest(bench, rivals.pounce_on_full_model(), case, window))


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
        f"(`{' '.join(rivals.IPOPT_SETTINGS['tuned'])}`) settings on two statements of the model. "
        "POUNCE: the quicker of its default and adaptive settings. "
        "The windows are the extremes and quartiles of natural inflow energy."
    )
