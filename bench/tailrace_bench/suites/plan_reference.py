"""Plans of given scenarios against Ipopt on the same two-stage problem."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from .. import rivals
from ..cases.edits import starting_at
from ..peer.check import check_paths
from ..plans import Plan, relative_difference, run_plan, write_windows
from ..process import Argument
from ..report import Section, Table
from ..workbench import Workbench, on_all_cores

COST_TOLERANCE = 1e-4
PRICE_TOLERANCE = 0.02


@dataclass(frozen=True)
class Reference:
    """Each lake starts at `share` of its useful volume, and each year starts a scenario."""

    case: str
    share: float
    months: int
    years: tuple[int, ...]

    def __str__(self) -> str:
        size = f"{len(self.years)} scenarios of {self.months} months"
        return f"{self.case} from {self.share:.0%}, {size}"

    @property
    def window(self) -> str:
        return ",".join(map(str, self.years))

    def write(self, bench: Workbench) -> tuple[Workbench, Path, list[Argument]]:
        """The workbench with its horizon, the case, and the flags of its plan.

        A trial run has fewer scenarios but not fewer months, in which the lakes could not refill.
        """
        case = starting_at(bench.case(self.case), bench.new_folder(), self.share)
        series = write_windows(case, self.years, self.months, bench.new_folder() / "series.csv")
        return replace(bench, months=self.months), case, ["--series", series]

    def shortened(self, bench: Workbench) -> "Reference":
        return replace(self, years=self.years[:2]) if bench.months else self


# The first two are those of PLAN.md.
REFERENCES = (
    Reference("thesis", 0.5, 36, (1934, 1944, 1953, 1963, 1968, 1977, 1999, 2012)),
    Reference("thesis", 0.3, 24, (1933, 1940, 1954, 1955, 1970, 1985)),
    Reference("thesis", 0.65, 30, (1936, 1945, 1952, 1971, 1986)),
    Reference("thesis", 0.9, 48, (1949, 1982, 2011)),
    Reference("brazil", 0.25, 15, (1934, 1953, 1971, 2001)),
    Reference("brazil", 0.1, 12, (1953, 1954, 1955)),
)


def _ipopt(bench: Workbench, reference: Reference) -> rivals.Attempt | Exception:
    try:
        timed, case, _ = reference.write(bench)
        return rivals.first_to_converge(timed, rivals.ipopt_on_plans(bench), case, reference.window)
    except Exception as error:
        return error


def _price_difference(ours: Plan, ipopt: rivals.Attempt) -> float:
    return max(abs(relative_difference(p, ipopt.prices[name])) for name, p in ours.prices.items())


def _compare(
    bench: Workbench, section: Section, table: Table, reference: Reference, ipopt: rivals.Attempt
) -> None:
    timed, case, flags = reference.write(bench)
    ours = run_plan(
        timed, case, [*flags, "--paths"], checker=lambda out: "; ".join(check_paths(case, out)[:3])
    )
    cost = ours.summary["expected_cost"]
    excess, apart = cost / ipopt.cost - 1, _price_difference(ours, ipopt)
    table.add(str(reference), cost, ipopt.cost, excess, ours.price, ipopt.prices[ours.main], apart)
    claim = f"{reference}: optimal; each scenario passes the checker, with the same first month"
    section.check_each(claim, [ours.fault])
    claim = f"{reference}: the expected cost is within {COST_TOLERANCE:g} of Ipopt's"
    section.check(claim, abs(excess) <= COST_TOLERANCE, f"{excess:+.1e}")
    claim = f"{reference}: each price is within {PRICE_TOLERANCE:.0%} of Ipopt's"
    section.check(claim, apart <= PRICE_TOLERANCE, f"{apart:.1e}")


def _identical(bench: Workbench, section: Section) -> None:
    reference = Reference("thesis", 0.5, 36, (1952,) * 4)
    timed, case, flags = reference.write(bench)
    plan = run_plan(timed, case, flags)
    cost = plan.summary["expected_cost"]
    single = timed.solve(case, "1952-01")
    claim = f"a plan of identical scenarios costs what `solve` does, within {COST_TOLERANCE:g}"
    fault = plan.fault or single.fault_against(cost, COST_TOLERANCE)
    section.check(claim, not fault, fault or f"{cost / single.cost - 1:+.1e}")


def plan_reference(bench: Workbench, section: Section) -> None:
    """A plan's expected cost and prices against Ipopt's."""
    table = section.table(
        "Scenarios from the record; the price is that of the subsystem with the most demand",
        {"Plan": "", "Expected cost": ",.0f", "Ipopt's cost": ",.0f", "Difference": "+.1e"}
        | {"Price": ".2f", "Ipopt's price": ".2f", "Largest difference of a price": ".1e"},
    )
    chosen = [each.shortened(bench) for each in REFERENCES if bench.chosen(each.case)]
    chosen = bench.thinned(chosen)
    for reference, ipopt in zip(chosen, on_all_cores(partial(_ipopt, bench), chosen), strict=True):
        with section.part(str(reference)):
            if isinstance(ipopt, Exception):
                raise ipopt
            _compare(bench, section, table, reference, ipopt)
    with section.part("identical scenarios"):
        _identical(bench, section)
