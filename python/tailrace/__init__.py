"""Plans the monthly operation of a hydrothermal power system, with the exact production function.

>>> import tailrace
>>> tailrace.solve(tailrace.example(), inflow_start="1993-01").status
'optimal'

Units are hm³, m³/s, m, MW (monthly mean) and money per MWh.
"""

from ._case import Case, example, load
from ._diff import Diff, diff
from ._errors import (
    ExecutorError,
    InputError,
    NoResultError,
    OutputError,
    TailraceError,
    TailraceWarning,
)
from ._inflows import Inflows, inflows
from ._native import VERSION as _VERSION
from ._plan import Plan, plan
from ._report import report
from ._result import Result, solve
from ._run import study
from ._study import Study

__version__: str = _VERSION

__all__ = [
    "Case",
    "Diff",
    "ExecutorError",
    "Inflows",
    "InputError",
    "NoResultError",
    "OutputError",
    "Plan",
    "Result",
    "Study",
    "TailraceError",
    "TailraceWarning",
    "diff",
    "example",
    "inflows",
    "load",
    "plan",
    "report",
    "solve",
    "study",
]

# Pickles name a class by its module, and the private modules may move.
for _name in __all__:
    globals()[_name].__module__ = __name__
