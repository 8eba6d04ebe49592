"""The types of arguments that several functions share."""

from collections.abc import Mapping
from os import PathLike
from typing import Literal, TypeAlias, TypedDict

StrPath: TypeAlias = str | PathLike[str]
Language: TypeAlias = Literal["en", "pt"]
Risk: TypeAlias = tuple[float, float] | Mapping[str, float] | Literal["neutral"]
TableName = Literal[
    "hydro",
    "thermal",
    "lines",
    "subsystems",
    "constraints",
    "violations",
    "rees",
    "hydro_blocks",
    "thermal_blocks",
    "lines_blocks",
    "subsystems_blocks",
]
Status: TypeAlias = Literal["optimal", "feasible", "infeasible", "not_converged"]


class SolverOptions(TypedDict, total=False):
    """The flags that solves, plans and studies share. None is the default."""

    months: int | None
    blocks: bool | None
    deficit_cost: Literal["tiers", "quadratic"] | None
    method: Literal["default", "thesis"] | None
    barrier: Literal["log", "inverse", "modified"] | None
    hessian: Literal["exact", "gauss-newton"] | None
    centring: Literal["predictor-corrector", "thesis"] | None
    start: Literal["interior", "linear"] | None
    initial_barrier: float | None
    tolerance: float | None
    max_iterations: int | None
    time_limit: float | None
