"""The few operations that numpy vectors and casadi columns spell differently."""

from collections.abc import Sequence
from typing import Any

import casadi
import numpy as np

# One value a month: a numpy vector when checking, a casadi column when optimising.
Monthly = Any


def select(condition: Monthly, then: Monthly, otherwise: Monthly) -> Monthly:
    if any(isinstance(part, casadi.SX) for part in (condition, then, otherwise)):
        return casadi.if_else(casadi.SX(condition), then, otherwise)
    return np.where(condition, then, otherwise)


def delayed(values: Monthly, first: float) -> Monthly:
    """Each month's value of the month before."""
    if isinstance(values, casadi.SX):
        return casadi.vertcat(first, values)[: values.numel()]
    return np.concatenate([[first], values[:-1]])


def horner(coefficients: Sequence[Monthly], at: Monthly) -> Monthly:
    """A polynomial, constant first."""
    value = 0.0
    for coefficient in reversed(coefficients):
        value = at * value + coefficient
    return value
