"""Plans of the real decks: their prices, what moves them, and their reported error."""

from collections.abc import Sequence
from pathlib import Path
from statistics import fmean, stdev

from ..cases.edits import with_drier_past, with_less_storage
from ..plans import Plan, default_flags, recall_plan, sweep_flags
from ..process import Argument
from ..report import Section, Table
from ..workbench import DECKS, Workbench, on_all_cores

# The operator's Southeast marginal cost for the first week of the deck's month, in R$/MWh: ONS
# open data, as quoted in PLAN.md. They come from DECOMP, so they are shown and not judged.
PUBLISHED = {"2018-01": 179, "2023-10": 0, "2025-06": 290}

ERROR_SHARE = 0.15
HIGH_PRICE = 100
SEEDS = 10
ERROR_FACTOR = 3
# Per MWh. Below it prices are the same: that of surplus, which a price of nothing sits at.
CENT = 0.01


def plan_decks(bench: Workbench, section: Section) -> None:
    """Each deck's default plan, with its price beside the published one."""
    table = section.table(
        "The whole `tailrace plan DECK --out` on two threads; prices in R$/MWh",
        {"Deck": "", "Scenarios": "d", "Months in all": "d", "Southeast": ".1f", "Its error": ".1f"}
        | {
            "Published": "d",
            "The others": "",
            "Iterations": "d",
            "Seconds": ".1f",
            "Peak, MB": ".0f",
        },
    )
    for name in bench.chosen(*DECKS):
        with section.part(name):
            plan = recall_plan(bench, bench.deck(name), default_flags(bench), threads=2)
            summary = plan.summary
            size = (summary["scenarios"], summary["months"] + 12 * summary["post_study_years"])
            others = ", ".join(f"{n} {p:.1f}" for n, p in plan.prices.items() if n != plan.main)
            prices = (plan.price, plan.error, PUBLISHED[name], others)
            table.add(name, *size, *prices, summary["iterations"], plan.seconds, plan.peak_mb)
            section.check_each(f"{name} ends optimal", [plan.fault])
            shares = [plan.errors[n] / p for n, p in plan.prices.items() if p > HIGH_PRICE]
            if shares:
                claim = (
                    f"{name}: each price above {HIGH_PRICE} has an error under {ERROR_SHARE:.0%}"
                )
                holds = all(share < ERROR_SHARE for share in shares)
                section.target(claim, holds, f"at most {max(shares):.1%}")


def _sweep(
    bench: Workbench, plans: Sequence[tuple[Path, list[Argument]]]
) -> list[Plan | Exception]:
    """One thread each, since they are not timed. One that fails leaves the others."""

    def attempt(plan: tuple[Path, list[Argument]]) -> Plan | Exception:
        try:
            return recall_plan(bench, *plan)
        except Exception as error:
            return error

    return on_all_cores(attempt, plans)


def _variations(bench: Workbench, section: Section, table: Table, name: str) -> None:
    deck, folder, flags = bench.deck(name), bench.imported(name), sweep_flags(bench)
    base = recall_plan(bench, deck, flags, threads=2)
    risk = base.summary["risk"] or {"alpha": 0.15, "lambda": 0.0}
    averse = f"{risk['alpha']:g},{min(risk['lambda'] + 0.1, 1):g}"
    changes: dict[str, tuple[Path, list[Argument]]] = {
        "a tenth less storage": (with_less_storage(folder, bench.new_folder(), 0.9), flags),
        "a past 15% drier": (with_drier_past(folder, bench.new_folder(), 0.85), flags),
        "2% more load": (deck, [*flags, "--scale", "load=1.02"]),
        f"more aversion, {averse}": (deck, [*flags, "--risk", averse]),
    }
    section.check_each(f"{name}, unchanged: optimal", [base.fault])
    table.add(name, "none", base.price, base.error, None)
    for change, plan in zip(changes, _sweep(bench, list(changes.values())), strict=True):
        with section.part(f"{name}, {change}"):
            if isinstance(plan, Exception):
                raise plan
            rise = plan.price - base.price
            table.add(name, change, plan.price, plan.error, rise)
            section.check_each(f"{name}, {change}: optimal", [plan.fault])
            claim = f"{name}: {change} does not lower the price beyond its error"
            section.target(claim, rise >= -max(base.error, CENT), f"{rise:+.1f}")


def plan_monotone(bench: Workbench, section: Section) -> None:
    """Each deck's price with less storage, a drier past, more load and more aversion."""
    table = section.table(
        f"The Southeast price in R$/MWh, from {bench.scenarios} scenarios of the same seed",
        {"Deck": "", "Change": "", "Price": ".2f", "Its error": ".2f", "Rise": "+.2f"},
    )
    for name in bench.chosen(*DECKS):
        with section.part(name):
            _variations(bench, section, table, name)


def _seeds(bench: Workbench, section: Section, table: Table, name: str) -> None:
    seeds = range(max(min(bench.most_windows or SEEDS, SEEDS), 2))
    ended = _sweep(bench, [(bench.deck(name), sweep_flags(bench, seed)) for seed in seeds])
    faults = [
        " ".join(str(each).split()) if isinstance(each, Exception) else each.fault for each in ended
    ]
    section.check_each(f"{name}: the plan of every seed is optimal", faults)
    plans = [each for each in ended if isinstance(each, Plan)]
    prices = [plan.price for plan in plans]
    deviation, error = stdev(prices), fmean(plan.error**2 for plan in plans) ** 0.5
    listed = ", ".join(f"{price:.1f}" for price in prices)
    table.add(name, len(plans), fmean(prices), deviation, error, listed)
    if max(deviation, error) < CENT:
        section.notes.append(f"The price of {name} neither varies nor reports an error of a cent.")
        return
    claim = f"{name}: the deviation is within a factor of {ERROR_FACTOR} of the reported error"
    holds = error / ERROR_FACTOR <= deviation <= error * ERROR_FACTOR
    section.target(claim, holds, f"{deviation:.3g} against {error:.3g}")


def plan_seeds(bench: Workbench, section: Section) -> None:
    """The deviation of each deck's price over ten seeds, against the reported error."""
    table = section.table(
        f"The Southeast price in R$/MWh, from {bench.scenarios} scenarios; "
        "the error is the root mean square of those reported",
        {"Deck": "", "Seeds": "d", "Mean": ".2f", "Deviation": ".2f", "Error": ".2f", "Each": ""},
    )
    for name in bench.chosen(*DECKS):
        with section.part(name):
            _seeds(bench, section, table, name)
