"""A plan's price against the true multistage optimum of a linear case."""

import sys
from collections.abc import Sequence
from pathlib import Path

from ..cache import kept
from ..cases.edits import starting_at
from ..plans import relative_difference, run_plan
from ..process import ONE_THREAD, Argument, run
from ..report import Section
from ..workbench import Workbench

CASE = "four-subsystems"
SCENARIOS = 512
PRICE_TOLERANCE = 0.15

# Besides the case's own, which is about 30%.
OTHER_STORAGES = (0.15, 0.5)
PASSES = 150

# α and λ, and SDDP's price from the case's own storage as PLAN.md gives it.
RISKS = {"neutral": (1.0, 0.0, 267.0), "0.15,0.4": (0.15, 0.4, 733.0)}


def price_histories(
    cases: Sequence[Path], options: Sequence[Argument], cache: Path
) -> list[dict[str, list[float]]]:
    """For each case and subsystem, SDDP's price of the first month after each pass."""
    command = [sys.executable, "-m", "tailrace_bench.sddp", *cases, *options]
    histories: list[dict[str, list[float]]] = kept(
        cache, "sddp", cases, options, lambda: run(command, ONE_THREAD).last_json()
    )
    return histories


def plan_sddp(bench: Workbench, section: Section) -> None:
    """A plan's price against SDDP's on `four-subsystems`, from three initial storages."""
    scenarios, passes = (bench.scenarios, 2) if bench.months else (SCENARIOS, PASSES)
    table = section.table(
        f"The first month's Southeast price: a plan of {scenarios} scenarios of independent "
        f"months, and the benchmark's SDDP after {passes} passes from each storage",
        {"Storage": "", "Risk": "", "Plan": ".1f", "Its error": ".1f", "SDDP": ".1f"}
        | {"Its range in the last quarter": "", "Plan to it": "+.1%"}
        | {"Published SDDP": ".0f", "Plan to that": "+.1%"},
    )
    section.notes.append(
        "SDDP's price moves as it learns, so two runs differ. Where one is published for the case, "
        "the plan is held to both. Ours draws its forward passes with the weights of the risk."
    )
    own = bench.case(CASE)
    cases = {"the case's": own}
    cases |= {f"{s:.0%}": starting_at(own, bench.new_folder(), s) for s in OTHER_STORAGES}
    for risk, (alpha, weight, published) in RISKS.items():
        options: list[Argument] = ["--alpha", str(alpha), "--lambda", str(weight)]
        options += ["--passes", passes, *bench.horizon]
        histories = price_histories(list(cases.values()), options, bench.cache)
        flags: list[Argument] = ["--scenarios", scenarios, "--order", 0, "--openings", 0]
        for (storage, case), history in zip(cases.items(), histories, strict=True):
            with section.part(f"{storage} storage, {risk}"):
                ours = run_plan(bench, case, [*flags, "--risk", risk], threads=2)
                section.check_each(f"{storage} storage, {risk}: optimal", [ours.fault])
                late = history[ours.main][3 * passes // 4 :]
                known = published if case == own and not bench.months else None
                apart = {"our SDDP's": relative_difference(ours.price, late[-1])}
                if known:
                    apart["the published"] = relative_difference(ours.price, known)
                sddp = (late[-1], f"{min(late):.1f} to {max(late):.1f}", apart["our SDDP's"])
                others = (known, apart.get("the published"))
                table.add(storage, risk, ours.price, ours.error, *sddp, *others)
                for whose, off in apart.items():
                    claim = f"{storage} storage, {risk}: within {PRICE_TOLERANCE:.0%} of {whose}"
                    section.target(f"{claim} price", abs(off) <= PRICE_TOLERANCE, f"{off:+.1%}")
