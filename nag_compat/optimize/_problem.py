"""Checking and converting the arguments that describe a problem."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._routines.arguments import Reals, as_number, describe

GREATEST_INTEGER = 2**31 - 1


@dataclass(frozen=True)
class Problem:
    """Minimise ``fun(x, *args)`` over ``lower <= x <= upper``."""

    fun: Callable[..., Any]
    args: tuple[Any, ...]
    lower: Reals
    upper: Reals

    @property
    def free(self) -> int:
        """The number of variables that the bounds do not fix."""
        return int(np.count_nonzero(self.lower < self.upper))


def make_problem(fun: Any, args: Any, bounds: Any, n: int | None = None) -> Problem:
    """Check a problem. Without `n`, the bounds give the number of variables."""
    if not callable(fun):
        raise TypeError(f"fun must be a function, not {describe(fun)}")
    lower, upper = _bounds(bounds, n)
    for i in np.flatnonzero(~(lower <= upper) | (lower == np.inf) | (upper == -np.inf)):
        raise ValueError(f"bounds[{i}] = ({lower[i]}, {upper[i]}) allows no value of x[{i}]")
    return Problem(fun, args if isinstance(args, tuple) else (args,), lower, upper)


def _bounds(bounds: Any, n: int | None) -> tuple[Reals, Reals]:
    if bounds is None:
        if n is None:
            raise ValueError("bounds must have one (lower, upper) pair for each variable")
        return np.full(n, -np.inf), np.full(n, np.inf)
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        bounds = list(
            zip(*np.broadcast_arrays(np.ravel(bounds.lb), np.ravel(bounds.ub)), strict=True)
        )
    if not np.iterable(bounds):
        raise TypeError(f"bounds must be a sequence of pairs or a Bounds, not {describe(bounds)}")
    pairs = [_pair(i, pair) for i, pair in enumerate(bounds)]
    if len(pairs) == 1 and n is not None:
        pairs *= n
    if not pairs or n not in (None, len(pairs)):
        known = "" if n is None else f", and x0 has {n} elements"
        raise ValueError(f"bounds has {len(pairs)} pairs, but needs one for each variable{known}")
    return np.array([pair[0] for pair in pairs]), np.array([pair[1] for pair in pairs])


def _pair(index: int, pair: Any) -> tuple[float, float]:
    problem = f"bounds[{index}] must be a (lower, upper) pair of numbers or None, not {pair!r}"
    try:
        first, second = (None, None) if pair is None else pair
    except (TypeError, ValueError):
        raise ValueError(problem) from None
    lower = -np.inf if first is None else as_number(first)
    upper = np.inf if second is None else as_number(second)
    if lower is None or upper is None:
        raise ValueError(problem)
    return lower, upper


def finite_vector(name: str, value: Any) -> Reals:
    """Copy a vector of finite numbers. One number counts as a vector."""
    try:
        array = np.atleast_1d(value)
        if array.dtype.kind not in "biufO" or value is None:
            raise TypeError
        vector = array.astype(np.float64)
    except (TypeError, ValueError):
        raise TypeError(f"{name} must hold real numbers, not {value!r}") from None
    if vector.ndim != 1 or vector.size == 0:
        raise ValueError(f"{name} must be a vector, but has shape {vector.shape}")
    if not np.isfinite(vector).all():
        raise ValueError(f"{name} must be finite, but is {vector}")
    return vector


def positive(name: str, value: Any) -> float:
    """Convert a finite number that is greater than zero."""
    number = as_number(value)
    if number is None:
        raise TypeError(f"{name} must be a number, not {describe(value)}")
    if not 0 < number < np.inf:
        raise ValueError(f"{name} must be positive and finite, not {value}")
    return number


def count(name: str, value: Any) -> int:
    """Convert a whole number of at least 1, which may be written as 1e4 is."""
    number = positive(name, value)
    if not number.is_integer():
        raise ValueError(f"{name} must be a whole number, not {value}")
    return int(number)


def budget(maxfev: Any, default: int) -> int:
    """Convert `maxfev`, of which Fortran's integers limit the size."""
    if maxfev is None:
        maxfev = default
    return (
        GREATEST_INTEGER
        if as_number(maxfev) == np.inf
        else min(count("maxfev", maxfev), GREATEST_INTEGER)
    )
