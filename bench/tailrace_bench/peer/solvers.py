"""Ipopt and POUNCE on a program. Only the call to the solver is timed."""

import time
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import casadi
import numpy as np

from .case import Vector
from .program import Program

Settings = Mapping[str, str | int | float]

# Money per unit of the solver's objective: 1,000 MW for a month at 100 a MWh.
COST_UNIT = 7.3e7

# Bounds are not relaxed, since a schedule outside them would not pass the check.
_COMMON: Settings = {"tol": 1e-8, "max_iter": 3000, "bound_relax_factor": 0.0, "print_level": 0}


@dataclass(frozen=True)
class Answer:
    status: str
    point: Vector
    cost: float
    iterations: int
    seconds: float


def _ipopt_solver(program: Program, settings: Settings) -> Any:
    problem = {
        "x": casadi.vertcat(*program.symbols),
        "f": program.cost / COST_UNIT,
        "g": casadi.densify(casadi.vertcat(*program.rows)),
    }
    options = {"print_time": False, "ipopt": {**_COMMON, "sb": "yes", **settings}}
    return casadi.nlpsol("peer", "ipopt", problem, options)


def ipopt(program: Program, settings: Settings) -> Answer:
    solver = _ipopt_solver(program, settings)
    data = {
        "x0": casadi.DM(program.start),
        "lbx": casadi.DM(program.lower),
        "ubx": casadi.DM(program.upper),
        "lbg": casadi.DM(program.row_lower),
        "ubg": casadi.DM(program.row_upper),
    }
    began = time.perf_counter()
    found = solver(**data)
    seconds = time.perf_counter() - began
    stats = solver.stats()
    point, cost = found["x"].full().ravel(), float(found["f"]) * COST_UNIT
    return Answer(stats["return_status"], point, cost, stats["iter_count"], seconds)


class _Evaluator:
    """A casadi function's last output, on numpy memory: converting would cost more than it."""

    def __init__(self, function: Any):
        self._last = function.n_out() - 1
        self._size = function.nnz_out(self._last)
        self._buffer, self._evaluate = function.buffer()
        self.rows, self.columns = map(np.array, function.sparsity_out(self._last).get_triplet())

    def __call__(self, *arguments: Any) -> Vector:
        inputs = [np.array(argument, dtype=float, ndmin=1) for argument in arguments]
        output = np.empty(self._size)
        for index, values in enumerate(inputs):
            self._buffer.set_arg(index, values.data)
        self._buffer.set_res(self._last, output.data)
        self._evaluate()
        return output


class _Callbacks:
    """The very derivatives that Ipopt is given, in the form that POUNCE asks for."""

    def __init__(self, program: Program):
        solver = _ipopt_solver(program, {})
        names = ("nlp_f", "nlp_grad_f", "nlp_g", "nlp_jac_g", "nlp_hess_l")
        self._cost, self._gradient, self._rows, self._jacobian, self._hessian = (
            _Evaluator(solver.get_function(name)) for name in names
        )

    def objective(self, x: Vector) -> float:
        return float(self._cost(x)[0])

    def gradient(self, x: Vector) -> Vector:
        return self._gradient(x)

    def constraints(self, x: Vector) -> Vector:
        return self._rows(x)

    def jacobian(self, x: Vector) -> Vector:
        return self._jacobian(x)

    def jacobianstructure(self) -> tuple[Any, Any]:
        return self._jacobian.rows, self._jacobian.columns

    def hessian(self, x: Vector, multipliers: Vector, cost_weight: float) -> Vector:
        return self._hessian(x, [], cost_weight, multipliers)

    def hessianstructure(self) -> tuple[Any, Any]:
        """casadi holds the upper triangle; POUNCE takes the lower."""
        return self._hessian.columns, self._hessian.rows


def pounce(program: Program, settings: Settings) -> Answer:
    from pounce import Problem  # Slow to import, and only this solver needs it.

    problem = Problem(
        n=len(program.start),
        m=len(program.rows),
        problem_obj=_Callbacks(program),
        lb=program.lower,
        ub=program.upper,
        cl=program.row_lower,
        cu=program.row_upper,
    )
    for name, value in {**_COMMON, **settings}.items():
        problem.add_option(name, value)
    start = np.array(program.start)
    began = time.perf_counter()
    point, found = problem.solve(start)
    seconds = time.perf_counter() - began
    cost = found["obj_val"] * COST_UNIT
    return Answer(found["status_msg"], point, cost, found["iter_count"], seconds)


SOLVERS = {"ipopt": ipopt, "pounce": pounce}
