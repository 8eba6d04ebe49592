"""Each suite fills a section of the report."""

from collections.abc import Callable

from ..report import Section
from ..workbench import Workbench
from .decks import decks, decks_ipopt
from .reference import reference
from .scale import scale
from .speed import speed
from .study import study
from .variants import variants

SUITES: dict[str, Callable[[Workbench, Section], None]] = {
    "speed": speed,
    "reference": reference,
    "decks": decks,
    "decks-ipopt": decks_ipopt,
    "variants": variants,
    "scale": scale,
    "study": study,
}
