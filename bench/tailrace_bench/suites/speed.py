"""Solver time against Ipopt and POUNCE."""

from dataclasses import dataclass
from statistics import geometric_mean

from .. import rivals
from ..peer.case import Case
from ..report import Section, progress
from ..windows import wet_to_dry
from ..workbench import CASES, DECKS, LATEST_DECK, Solve, Workbench, typical

TIMES_IPOPT = {"thesis": 100, "brazil": 250}
BRAZIL_MB = 100
COST_TOLERANCE = 5e-5
DECK_TOLERANCE = 1e-4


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
    """Ipopt takes minutes on a deck, and the oracle's smaller model does not cover one."""
    folder, is_deck = bench.folder(name), name in DECKS
    entrants = rivals.ipopt_on_full_model() if is_deck else rivals.ipopt_on_both_models(bench)
    checker = rivals.full_model_checker(folder) if is_deck else rivals.oracle_checker(bench, folder)

    def solve(turn: int) -> Solve:
        return bench.solve(bench.source(name), window, (), None if turn else checker)

    runs, ipopt = rivals.race(bench, entrants, folder, window, solve, retimed=not is_deck)
    ours = typical(runs)
    progress(f"  Tailrace {1e3 * ours.solve_seconds:.1f} ms, Ipopt {ipopt.seconds:.2f} s")
    entrants = rivals.pounce_on_full_model() if bench.pounce else []
    pounce = rivals.quickest(bench, entrants, folder, window)
    return _Race(ours, ipopt, pounce if pounce and pounce.converged else None)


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
            *(
                (ipopt.iterations, ipopt.label, ours.excess_over(ipopt.cost))
                if ipopt.converged
                else (ipopt.iterations, "stopped: it needs longer than shown", None)
            ),
            *(
                (pounce.iterations, pounce.label, ours.excess_over(pounce.cost))
                if pounce
                else (None, "not run, or did not converge", None)
            ),
        )


def _case(bench: Workbench, section: Section, name: str) -> None:
    case = bench.case(name)
    spread = dict(bench.thinned(list(wet_to_dry(case).items())))
    windows = {"default": Case(case).inflow_start, **spread}
    raced = {}
    for window in dict.fromkeys(windows.values()):
        with section.part(f"{name} {window}"):
            raced[window] = _race(bench, name, window)
    races = {label: raced[window] for label, window in windows.items() if window in raced}
    _tabulate(section, name, races)
    section.check_each(
        f"`{name}` is optimal, passes the checker and is within {COST_TOLERANCE:g} of Ipopt",
        [race.ours.fault_against(race.ipopt.cost, COST_TOLERANCE) for race in raced.values()],
    )
    if len(races) < len(windows):
        return

    mean = geometric_mean(races[label].times_ipopt for label in spread)
    pounce = [ratio for label in spread if (ratio := races[label].times_pounce)]
    pounce_mean = geometric_mean(pounce) if len(pounce) == len(spread) else None
    over = f"geometric mean of {len(spread)}, wet to dry"
    section.tables[-2].add(over, None, None, mean, None, pounce_mean, None)
    for where, ratio in (("default window", races["default"].times_ipopt), (over, mean)):
        section.at_least(f"`{name}` {{}} times as fast as Ipopt, {where}", ratio, TIMES_IPOPT[name])
    if name == "brazil":
        peak = max(race.ours.peak_mb for race in raced.values())
        section.target(f"`{name}` under {BRAZIL_MB} MB", peak < BRAZIL_MB, f"{peak:.0f} MB")


def _deck(bench: Workbench, section: Section, name: str) -> None:
    race = _race(bench, name, Case(bench.imported(name)).inflow_start)
    _tabulate(section, name, {"default": race})
    section.check_each(f"{name} is optimal and passes the checker", [race.ours.fault])
    if race.ipopt.converged:
        fault = race.ours.fault_above(race.ipopt.cost, DECK_TOLERANCE)
        section.check_each(f"{name} costs at most {DECK_TOLERANCE:g} more than Ipopt's", [fault])
    else:
        section.notes.append(
            f"Ipopt had not solved {name} in {bench.patience} s with either setting, so its time "
            "and ratio are lower bounds, and the costs are not compared."
        )


def speed(bench: Workbench, section: Section) -> None:
    """Solver time against Ipopt and POUNCE, from the wettest window to the driest."""
    section.notes.append(
        f"Tailrace: median `solve_seconds` of {bench.repeats} fresh processes, set-up included. "
        "Ipopt: the solver call alone, at the quickest of its default and tuned "
        f"(`{' '.join(rivals.IPOPT_SETTINGS['tuned'])}`) settings on two statements of the model; "
        f"the median of further runs, one between every {rivals.SOLVES_PER_RIVAL} of Tailrace's. "
        "On the deck it has the full model alone, and the quicker of one run with each setting. "
        "POUNCE: the quicker of its default and adaptive settings. "
        "The windows are the extremes and quartiles of natural inflow energy."
    )
    for name in bench.chosen(*CASES, LATEST_DECK):
        with section.part(name):
            (_deck if name in DECKS else _case)(bench, section, name)
