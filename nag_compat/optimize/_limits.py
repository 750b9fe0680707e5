"""What ends a run before its solver does: evaluations, iterations, time and a target."""

import math
from dataclasses import dataclass
from typing import Any

from .._routines.arguments import as_number, describe
from ._problem import GREATEST_INTEGER, budget, positive

#: An iteration of Powell's method takes about 11 calls for each variable, and more on a rough F.
_ITERATION_PER_VARIABLE = 20


@dataclass(frozen=True)
class Limits:
    """The limits other than that on evaluations. None of them changes the path of a run."""

    target: float = -math.inf
    maxtime: float = math.inf
    maxiter: int | None = None
    #: The evaluations that `maxiter` counts as one iteration.
    iteration: int = 1

    @property
    def calls(self) -> int:
        """The evaluations that `maxiter` allows. The first belongs to no iteration."""
        return GREATEST_INTEGER if self.maxiter is None else 1 + self.maxiter * self.iteration

    def iterations(self, nfev: int, bests: int) -> int:
        """Count the iterations that `maxiter` limits or, without it, the new best points."""
        return max(0, bests - 1 if self.maxiter is None else math.ceil((nfev - 1) / self.iteration))


def make_limits(target: Any, maxtime: Any, maxiter: Any, free: int) -> Limits:
    """Check the limits for a problem with so many free variables."""
    goal = -math.inf if target is None else as_number(target)
    if goal is None:
        raise TypeError(f"target must be a number, not {describe(target)}")
    if math.isnan(goal):
        raise ValueError("target must be a number, not NaN")
    seconds = math.inf if _is_no_limit(maxtime) else positive("maxtime", maxtime)
    if _is_no_limit(maxiter):
        return Limits(goal, seconds)
    maxiter = 0 if as_number(maxiter) == 0 else budget(maxiter, GREATEST_INTEGER, "maxiter")
    return Limits(goal, seconds, maxiter, _ITERATION_PER_VARIABLE * max(free, 1))


def _is_no_limit(limit: Any) -> bool:
    return limit is None or as_number(limit) == math.inf
