"""Asking the objective whether a journal's values are still its own."""

import math
from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from ..._routines.arguments import Reals

_ROUNDING = 1e-13  # relative: what another processor or order of summation may change
# The relative distances at which a point shows the curvature of F: closer ones show only noise.
_NEAREST, _FURTHEST = 1e-10, 0.1
_JUMP = 1e-4  # a rise above this share of the greatest may be a jump to a penalty
# The least of many noisy values lies 3 or 4 standard deviations low, and two calls may differ by
# far less than one. The range of eight is rarely under a fifth of that distance.
_MOST_CALLS, _RANGES = 8, 5


class Verdict(Enum):
    """What the calls at one point say of the value that is stored for it."""

    SAME = auto()
    NOISY = auto()
    DIFFERENT = auto()
    UNANSWERED = auto()


class Finding(NamedTuple):
    """A verdict, the values that led to it, and the exception that ended the calls, if any."""

    verdict: Verdict
    values: list[float]
    error: Exception | None = None


def check(call: Callable[[], float], stored: float, error: float) -> Finding:
    """Repeat an evaluation: once if it agrees, twice if it differs repeatably, and more if noisy.

    `error` is the rounding error of a residual. recorder/sample.c has the same rule, and
    tests/recorder/test_recorder_rule.py holds both to it.
    """

    def agree(a: float, b: float) -> bool:
        if not (math.isfinite(a) and math.isfinite(b)):
            return a == b or (math.isnan(a) and math.isnan(b))
        slack = error * (2 * math.sqrt(min(abs(a), abs(b))) + error)
        return math.isclose(a, b, rel_tol=_ROUNDING, abs_tol=slack)

    values: list[float] = []
    for _ in range(_MOST_CALLS):
        try:
            values.append(call())
        except Exception as raised:
            return Finding(Verdict.DIFFERENT if values else Verdict.UNANSWERED, values, raised)
        if agree(values[-1], stored):
            return Finding(Verdict.SAME if len(values) == 1 else Verdict.NOISY, values)
        if len(values) == 2 and agree(*values):
            break
        if _is_within_noise(stored, [value for value in values if math.isfinite(value)]):
            return Finding(Verdict.NOISY, values)
    return Finding(Verdict.DIFFERENT, values)


def _is_within_noise(stored: float, values: list[float]) -> bool:
    low, high = min(values, default=math.nan), max(values, default=math.nan)
    return max(low - stored, stored - high) <= _RANGES * (high - low) < math.inf


def residual_error(points: Reals, values: Reals, best: int) -> float:
    """Estimate the error that rounding in x makes in a residual, near the best point.

    In a close fit, F = r^2 for a small residual r, whose error e changes F by 2 r e + e^2: far more
    than the rounding of F itself. A neighbour that is higher by h at a relative distance d gives
    e = sqrt(h) * _ROUNDING / d, and the least of these is taken.
    """
    with np.errstate(all="ignore"):
        rises, distances = values - values[best], np.zeros(len(values))
        for column in points.T:  # one at a time, since the points may fill much of the memory
            np.fmax(distances, np.abs((column - column[best]) / column[best]), out=distances)
        greatest = rises[np.isfinite(rises)].max(initial=0)
    near = (distances >= _NEAREST) & (distances <= _FURTHEST)
    near &= (rises > 0) & (rises <= _JUMP * greatest)
    return _ROUNDING * float(np.min(np.sqrt(rises[near]) / distances[near])) if near.any() else 0.0
