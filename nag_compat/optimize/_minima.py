"""Telling local minima apart."""

import numpy as np

from .._routines.arguments import Reals
from ._problem import Problem, half_widths

_NEAR = 1e-3  # of a variable's size
_RESOLUTION = 1e-8  # of a variable's range
_NO_BOUND = 1e20


def distinct_minima(points: Reals, values: Reals, problem: Problem) -> tuple[Reals, Reals]:
    """Sort points by value, and drop those with no finite value or with a lower one nearby.

    Nearness is relative to each variable's range, or to its size where the range is far greater.
    """
    half = half_widths(problem.lower, problem.upper)
    floor = np.where(half < _NO_BOUND, 2 * _RESOLUTION * half, 0)
    kept: list[int] = []
    for index in np.argsort(values, kind="stable"):
        x = points[index]
        near = np.maximum(2 * _NEAR * np.minimum(half, np.maximum(np.abs(x), 1) / 2), floor)
        if np.isfinite(values[index]) and not (np.abs(points[kept] - x) <= near).all(axis=1).any():
            kept.append(index)
    return points[kept], values[kept]
