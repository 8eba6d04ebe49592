"""Load blocks on the real decks."""

from statistics import median

from ..peer.files import format_month, read_csv
from ..report import Section, Table
from ..rivals import full_model_checker
from ..studies import run_study, study_windows
from ..workbench import DECKS, Workbench
from .decks import IMPORT_TOLERANCE

REPORTED_DECK = "2023-10"
DEMAND_TOLERANCE = 1.5

# The names that the deck gives to the subsystems which NEWAVE's report numbers.
_SUBSYSTEMS = {"1": "SUDESTE", "2": "SUL", "3": "NORDESTE", "4": "NORTE"}


def _demand(bench: Workbench, section: Section) -> None:
    table = bench.imported(REPORTED_DECK) / "blocks.csv"
    ours = {(row["month"], row["block"]): row for row in read_csv(table)}
    errors = []
    for row in read_csv(bench.in_shared(f"newave/expected-{REPORTED_DECK}/net_load_blocks.csv")):
        month = format_month(12 * int(row["year"]) + int(row["month"]) - 1)
        demand = ours[month, row["block"]][_SUBSYSTEMS[row["subsystem"]]]
        errors.append(abs(float(demand) - float(row["net_mw"])))
    section.check(
        f"{REPORTED_DECK}: the demand by block is within {DEMAND_TOLERANCE} MW of NEWAVE's report",
        max(errors) <= DEMAND_TOLERANCE,
        f"at most {max(errors):.2f} MW in {len(errors)} values",
    )


def _windows(bench: Workbench, section: Section, table: Table, name: str) -> None:
    deck, folder = bench.deck(name), bench.imported(name)
    ours = bench.solve(deck, None, ["--blocks"], full_model_checker(folder))
    section.check_each(f"{name} is optimal with blocks, and passes the checker", [ours.fault])
    imported = bench.solve(folder, None, ["--blocks"])
    claim = f"{name} costs the same with blocks once imported"
    section.check_each(claim, [imported.fault_against(ours.cost, IMPORT_TOLERANCE)])

    done = run_study(bench, deck, study_windows(bench, folder), "--blocks", "--threads", 2)
    counts = (len(done.faults), done.faults.count(None), median(done.iterations))
    table.add(name, *counts, max(done.iterations), done.seconds)
    section.check_each(f"every window of {name} is optimal with blocks", done.faults)


def blocks_decks(bench: Workbench, section: Section) -> None:
    """Load blocks on the decks: the demand against NEWAVE's report, and every window."""
    decks = bench.chosen(*DECKS)
    table = section.table(
        "The whole `tailrace study DECK --blocks --out`, on two threads",
        {"Deck": "", "Windows": "d", "Optimal": "d", "Median iterations": "g", "Most": "d"}
        | {"Seconds": ".1f"},
    )
    if REPORTED_DECK in decks:
        with section.part(f"the demand of {REPORTED_DECK}"):
            _demand(bench, section)
    for name in decks:
        with section.part(f"{name} with blocks"):
            _windows(bench, section, table, name)
