"""The first step along each variable, which is also the unit in which BOBYQA measures it.

BOBYQA has one radius for all the variables, so it needs units in which the objective curves about
equally along each. Steps are powers of two, which makes the change of units exact.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._routines.arguments import Reals
from ._problem import half_widths

UNIT_STEP = 0.125  # along a variable whose size is about 1

_ORDINARY = 16  # sizes within this factor of each other count as the same
_LONGEST_JUMP = 2.0**10
_TRIES = 5
_TINY = 2.0**-960  # leaves room below it for the last steps
_FAR = 2.0**10  # a move or a size this many times more, or less, than expected shows a wrong step
_NOISE = 2.0**-40  # the least change, relative to the value, that a difference can measure
_STEPS_TO_MINIMUM = 8  # how far a good step is from the minimum along its line
# The factors by which a curvature may differ from the reference. Trusted steps, such as equal
# ones in the user's own units, are kept unless they are plainly wrong.
_SLACK, _SLACK_IF_TRUSTED = 2.0**6, 2.0**14


class _Change(NamedTuple):
    """The sizes of the first and second differences over one step."""

    slope: float
    curvature: float


def power_of_two(size: ArrayLike) -> Reals:
    """Round down to a power of two."""
    return np.asarray(np.ldexp(0.5, np.frexp(size)[1]))


def shortest_steps(x: Reals) -> Reals:
    """Return the shortest steps that survive rounding."""
    return np.maximum(power_of_two(np.maximum(np.abs(x), _TINY)) * 2.0**-51, _TINY)


def guess_steps(x: Reals, lower: Reals, upper: Reals) -> Reals:
    """Guess about a tenth of the size of each variable, from its start and its bounds."""
    half = half_widths(lower, upper)
    size = np.abs(x)
    size[(size == 0) | ((size >= 1 / _ORDINARY) & (size <= _ORDINARY))] = 1
    steps = power_of_two(np.maximum(np.minimum(size * UNIT_STEP, half / 4), _TINY))
    if steps.max() / _ORDINARY <= steps.min():
        steps[:] = power_of_two(min(np.median(steps), half.min() / 2))
    return np.maximum(steps, shortest_steps(x))


def revise_steps(steps: Reals, origin: Reals, x: Reals, lower: Reals, upper: Reals) -> Reals:
    """Change the steps that a solve from `origin` to `x` has shown to be far too short or long."""
    move = np.abs(x / 2 - origin / 2)
    revised = np.where(move / _FAR > steps, move * UNIT_STEP, steps)
    # A variable that has shrunk needs shorter steps to keep its digits.
    size = np.maximum(np.abs(x), 1)
    revised = np.where((np.abs(origin) / _FAR > size) & (revised > size), size * UNIT_STEP, revised)
    longest = half_widths(lower, upper) / 2
    return np.maximum(power_of_two(np.minimum(revised, longest)), shortest_steps(x))


def given_units(rhobeg: Reals, lower: Reals, upper: Reals) -> tuple[Reals, float]:
    """Split the user's steps into powers of two and one radius, and shorten any that do not fit."""
    radius = float(rhobeg.max() / power_of_two(rhobeg.max()))
    steps = np.minimum(rhobeg, half_widths(lower, upper))
    units = power_of_two(steps)
    return np.where(units * radius > steps, units / 2, units), radius


class Balancer:
    """Corrects guessed steps by the differences of the objective over them.

    It evaluates the points of BOBYQA's first model, so a good guess costs nothing.
    """

    def __init__(
        self, value_at: Callable[[Reals], float], x: Reals, lower: Reals, upper: Reals
    ) -> None:
        self._value_at = value_at
        self._x, self._lower, self._upper = x.tolist(), lower.tolist(), upper.tolist()
        self._shortest = shortest_steps(x).tolist()
        self._longest = power_of_two(half_widths(lower, upper) / 2).tolist()
        self._value = value_at(x)

    def balance(self, steps: Reals, trusted: bool) -> Reals:
        """Return steps over which the objective curves about equally."""
        if not math.isfinite(self._value):
            return steps
        changes = [self._change(i, step) for i, step in enumerate(steps.tolist())]
        reference = self._reference(changes)
        if not reference:
            return steps
        slack = _SLACK_IF_TRUSTED if trusted else _SLACK
        return np.array(
            [
                step if _fits(change, reference, slack) else self._fit(i, step, reference)
                for i, (step, change) in enumerate(zip(steps.tolist(), changes, strict=True))
            ]
        )

    def _change(self, i: int, step: float) -> _Change:
        x = self._x[i]
        if x - step < self._lower[i]:
            line = x, x + step, x + 2 * step
        elif x + step > self._upper[i]:
            line = x, x - step, x - 2 * step
        else:
            line = x + step, x, x - step
        if not all(math.isfinite(t) and self._lower[i] <= t <= self._upper[i] for t in line):
            return _Change(math.inf, math.inf)
        a, b, c = [self._value_at(np.array([*self._x[:i], t, *self._x[i + 1 :]])) for t in line]
        slope, curvature = abs(a - c) / 2, abs((a - b) + (c - b))
        if not math.isfinite(slope + curvature):
            return _Change(math.inf, math.inf)
        noise = _NOISE * max(abs(a), abs(b), abs(c))
        return _Change(slope * (slope > noise), curvature * (curvature > noise))

    def _reference(self, changes: list[_Change]) -> float:
        """Choose the curvature of the variable whose step best suits its way to the minimum."""

        def misfit(change: _Change) -> float:
            distance = change.slope / change.curvature / _STEPS_TO_MINIMUM
            return max(distance, 1 / distance) if distance else math.inf

        curved = [i for i, change in enumerate(changes) if 0 < change.curvature < math.inf]
        if not curved:
            return abs(self._value) / _STEPS_TO_MINIMUM**2
        i = min(curved, key=lambda i: misfit(changes[i]))
        slope, curvature = changes[i]
        # A blind guess that leaps over the minimum and far up the other side is too long.
        if self._x[i] == 0 and self._value and max(slope, abs(self._value)) < curvature / _FAR:
            return abs(self._value)
        return curvature

    def _fit(self, i: int, guess: float, reference: float) -> float:
        """Search for a step that gives the reference curvature, or else return the guess."""
        step, change = guess, self._change(i, guess)
        for _ in range(_TRIES):
            wanted: float = step * _correction(change, reference)
            allowed: float = max(min(wanted, self._longest[i]), self._shortest[i])
            if allowed == step:
                return step if 0 < change.slope + change.curvature < math.inf else guess
            step, change = allowed, self._change(i, allowed)
            if _fits(change, reference, _SLACK):
                return step
        return guess


def _fits(change: _Change, reference: float, slack: float) -> bool:
    """Say whether a step is neither too long nor too short. A slope alone makes it long enough."""
    effect = max(change.curvature, change.slope / _STEPS_TO_MINIMUM)
    return change.curvature / slack <= reference <= effect * slack


def _correction(change: _Change, reference: float) -> float:
    """Return the power of two by which a step would fit if the objective were quadratic."""
    factor = math.sqrt(reference / change.curvature) if change.curvature else math.inf
    if factor > 1 and change.slope:
        factor = min(factor, _STEPS_TO_MINIMUM * reference / change.slope)
    if not 0 < factor < math.inf:
        factor = _LONGEST_JUMP if factor else 1 / _LONGEST_JUMP
    return math.ldexp(0.5, math.frexp(min(factor, _LONGEST_JUMP**4) * math.sqrt(2))[1])
