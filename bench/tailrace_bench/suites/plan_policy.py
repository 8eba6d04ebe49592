"""Whether hedging pays: the three policies on the same windows."""

from ..report import Section
from ..studies import run_study, study_windows
from ..workbench import Workbench
from .plan_sddp import CASE

SHARE_CLOSED = 1 / 3


def plan_policy(bench: Workbench, section: Section) -> None:
    """The stochastic policy against the rolling one and foresight, on `four-subsystems`."""
    case = bench.case(CASE)
    starts = study_windows(bench, case)
    table = section.table(
        f"`{CASE}`, each policy with its defaults, on two threads",
        {"Policy": "", "Windows": "d", "Mean cost": ",.0f", "CVaR 95%": ",.0f"}
        | {"Unserved, MW-months": ",.0f", "Seconds": ".1f"},
    )
    cost, unserved = {}, {}
    for policy in ("foresight", "rolling", "stochastic"):
        done = run_study(bench, case, starts, "--policy", policy, "--threads", 2)
        summary = done.summary
        cost[policy], unserved[policy] = summary["mean_cost"], summary["expected_deficit_mw_months"]
        table.add(
            policy, len(starts), cost[policy], summary["cvar_cost"], unserved[policy], done.seconds
        )
        section.check_each(f"every {policy} scenario is optimal", done.faults)

    for what, figure in (("a lower mean cost", cost), ("less unserved energy", unserved)):
        ours, theirs = figure["stochastic"], figure["rolling"]
        claim = f"the stochastic policy has {what} than the rolling one"
        section.target(claim, ours < theirs, f"{ours:.4g} against {theirs:.4g}")
    closed = (cost["rolling"] - cost["stochastic"]) / (cost["rolling"] - cost["foresight"])
    claim = "it closes a third of the distance from the rolling policy's cost to foresight's"
    section.target(claim, closed >= SHARE_CLOSED, f"{closed:.0%}")
