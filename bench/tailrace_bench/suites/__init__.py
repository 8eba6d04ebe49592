"""Each suite fills a section of the report."""

from collections.abc import Callable

from ..report import Section
from ..workbench import Workbench
from .blocks import blocks
from .blocks_decks import blocks_decks
from .blocks_ipopt import blocks_ipopt
from .corpus import corpus
from .decks import decks, decks_ipopt
from .plan_decks import plan_decks, plan_monotone, plan_seeds
from .plan_policy import plan_policy
from .plan_reference import plan_reference
from .plan_sddp import plan_sddp
from .plan_speed import plan_speed
from .reference import reference
from .release import release
from .scale import scale
from .speed import speed
from .study import study
from .variants import variants
from .warm_starts import warm_starts

# `plan-speed` comes before the suites that can use its plans again.
SUITES: dict[str, Callable[[Workbench, Section], None]] = {
    "speed": speed,
    "reference": reference,
    "decks": decks,
    "decks-ipopt": decks_ipopt,
    "variants": variants,
    "scale": scale,
    "study": study,
    "release": release,
    "warm-starts": warm_starts,
    "corpus": corpus,
    "plan-reference": plan_reference,
    "plan-sddp": plan_sddp,
    "plan-speed": plan_speed,
    "plan-decks": plan_decks,
    "plan-monotone": plan_monotone,
    "plan-seeds": plan_seeds,
    "plan-policy": plan_policy,
    "blocks": blocks,
    "blocks-decks": blocks_decks,
    "blocks-ipopt": blocks_ipopt,
}
