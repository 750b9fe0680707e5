"""The arguments that `scipy.optimize.minimize`, `scipy.stats.fit` and their wrappers add."""

import functools
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple, ParamSpec

import numpy as np

from ._problem import GREATEST_INTEGER, Problem, budget
from ._result import OptimizeResult

_Arguments = ParamSpec("_Arguments")
_SHARED = "maxfev, target, maxtime, progress, journal, check_journal, executor, workers"


class Options(NamedTuple):
    """Those that both solvers heed. `maxfev` is the lesser of itself and `maxfun`."""

    maxfev: int | None
    maxiter: Any
    disp: Any

    def shown(self, result: OptimizeResult) -> OptimizeResult:
        """Print a summary of a result if `disp` asks for one, and return it."""
        if self.disp:
            counts = f"nit: {result.nit}, nfev: {result.nfev}"
            print(f"{result.message}\n    fun: {result.fun}, {counts}")
        return result


def read_options(
    solver: str, own: str, problem: Problem, maxfev: Any, keywords: dict[str, Any], *, depth: int
) -> Options:
    """Refuse what would change the problem, and warn the caller, `depth` up, of what is unused."""
    maxfun, maxiter, disp, constraints, integrality = (
        keywords.pop(name, None)
        for name in ("maxfun", "maxiter", "disp", "constraints", "integrality")
    )
    if constraints is not None and (not isinstance(constraints, list | tuple) or constraints):
        raise ValueError(f"{solver} takes bounds but no other constraints: try SciPy's COBYQA")
    if _has_integers(problem, integrality):
        raise ValueError(
            f"{solver} cannot keep a variable whole, as integrality asks. Fix it by equal bounds, "
            "or try SciPy's differential_evolution"
        )
    if unused := [name for name, value in keywords.items() if value is not None]:
        warnings.warn(
            f"{solver} does not use {', '.join(unused)}. Its options are {own}, {_SHARED}, "
            "maxiter, maxfun and disp",
            RuntimeWarning,
            stacklevel=depth + 2,
        )
    limits = {"maxfev": maxfev, "maxfun": maxfun}.items()
    given = [budget(limit, GREATEST_INTEGER, name) for name, limit in limits if limit is not None]
    return Options(min(given, default=None), maxiter, disp)


def _has_integers(problem: Problem, integrality: Any) -> bool:
    """Say whether a variable must be whole, but for those that their bounds already make so.

    `stats.fit` marks the location of every discrete distribution, even when it has fixed it at 0.
    """
    wanted, n = np.ravel(integrality).astype(bool), len(problem.lower)
    if len(wanted) not in (1, n):
        raise ValueError(f"integrality has {len(wanted)} elements, but there are {n} variables")
    is_whole = (problem.lower == problem.upper) & (problem.lower == np.floor(problem.lower))
    return bool((wanted & ~is_whole).any())


def start_may_come_second(
    solver: Callable[_Arguments, OptimizeResult],
) -> Callable[_Arguments, OptimizeResult]:
    """Let a solver whose second argument is `bounds` be called as `minimize` calls its method."""

    @functools.wraps(solver)
    def method(*positional: Any, **keywords: Any) -> OptimizeResult:
        call: Callable[..., OptimizeResult] = solver
        if len(positional) == 2 and "bounds" in keywords:
            return call(positional[0], x0=positional[1], **keywords)
        return call(*positional, **keywords)

    return method
