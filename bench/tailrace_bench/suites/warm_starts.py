"""Warm starts against cold, by a library example: the command cannot start a step cold."""

import json

from ..programs import RELEASE
from ..report import Section, progress
from ..windows import wet_to_dry
from ..workbench import Workbench
from .study import DECK

# Warm iterations over cold, as this suite printed them at the release. No machine changes them.
RELEASED_SHARES = {"thesis": 0.77, "brazil": 0.64, DECK: 0.73}


def warm_starts(bench: Workbench, section: Section) -> None:
    """The steps of rolling studies, each started both warm and cold."""
    program = bench.programs.example("warm_start")
    table = section.table(
        "The re-solves of rolling windows from wet to dry, each started both warm and cold",
        {"Case": "", "Windows": "d", "Steps": "d", "Warm iterations": ".1f"}
        | {"Cold iterations": ".1f", "Warm / cold": ".2f", "The same, in time": ".2f"},
    )
    for name in bench.chosen(*RELEASED_SHARES):
        folder = bench.folder(name)
        progress(f"{name}: warm and cold starts")
        years = [window[:4] for window in bench.thinned(list(wet_to_dry(folder).values()))]
        lines = bench.run([program, folder, *years]).succeeded().stdout.splitlines()
        warm, cold = (
            {
                key: sum(json.loads(line)[start][key] for line in lines)
                for key in ("steps", "optimal", "iterations", "seconds")
            }
            for start in ("warm", "cold")
        )
        steps, share = warm["steps"], warm["iterations"] / cold["iterations"]
        means = (warm["iterations"] / steps, cold["iterations"] / steps)
        table.add(name, len(years), steps, *means, share, warm["seconds"] / cold["seconds"])
        claim = f"every warm-started step of `{name}` is optimal"
        section.check(claim, warm["optimal"] == steps, f"{warm['optimal']} of {steps}")
        before = RELEASED_SHARES[name]
        claim = f"`{name}`: a warm start's share of a cold one's iterations is at most {RELEASE}'s"
        section.target(claim, round(share, 2) <= before, f"{share:.2f} against {before:.2f}")
