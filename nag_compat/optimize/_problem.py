"""Checking and converting the arguments that describe a problem."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._routines.arguments import Reals, as_number, describe

GREATEST_INTEGER = 2**31 - 1
_LABELS_OF_ENDS = [("lower", "upper"), ("min", "max"), ("lb", "ub"), ("low", "high"), ("lo", "hi")]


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
    return Problem(fun, _arguments(fun, args), lower, upper)


def _arguments(fun: Callable[..., Any], args: Any) -> tuple[Any, ...]:
    """Take anything but a tuple as one argument, unless only its items would suit `fun`."""
    if isinstance(args, tuple):
        return args
    is_sequence = isinstance(args, list) or (isinstance(args, np.ndarray) and args.ndim > 0)
    if is_sequence and not _accepts(fun, 2) and _accepts(fun, 1 + len(args)):
        return tuple(args)
    return (args,)


def _accepts(fun: Callable[..., Any], number: int) -> bool:
    """Say whether a function may take so many arguments, looking into wrappers that take any."""

    def is_specific(layer: Callable[..., Any]) -> bool:
        return not inspect.getfullargspec(layer).varargs

    try:
        layer = inspect.unwrap(fun, stop=is_specific)
        signature = inspect.signature(layer, follow_wrapped=False)
    except (TypeError, ValueError):
        return True
    try:
        signature.bind(*range(number))
    except TypeError:
        return False
    return True


def _bounds(bounds: Any, n: int | None) -> tuple[Reals, Reals]:
    if bounds is None:
        if n is None:
            raise ValueError("bounds must have one (lower, upper) pair for each variable")
        return np.full(n, -np.inf), np.full(n, np.inf)
    bounds = _as_sequence(bounds)
    if not np.iterable(bounds):
        raise TypeError(f"bounds must be a sequence of pairs or a Bounds, not {describe(bounds)}")
    bounds = list(bounds)
    if _is_one_pair(bounds):
        bounds = [bounds]
    pairs = [_pair(i, pair) for i, pair in enumerate(bounds)]
    if len(pairs) == 1 and n is not None:
        pairs *= n
    if not pairs or n not in (None, len(pairs)):
        known = "" if n is None else f", and x0 has {n} elements"
        raise ValueError(f"bounds has {len(pairs)} pairs, but needs one for each variable{known}")
    return np.array([pair[0] for pair in pairs]), np.array([pair[1] for pair in pairs])


def _as_sequence(bounds: Any) -> Any:
    """Convert the forms of bounds whose items would not be their pairs."""
    has_ends = hasattr(bounds, "lb") and hasattr(bounds, "ub")
    if hasattr(bounds, "iloc"):
        return _rows(bounds[["lb", "ub"]] if has_ends else bounds)
    if has_ends:
        return zip(*np.broadcast_arrays(np.ravel(bounds.lb), np.ravel(bounds.ub)), strict=True)
    is_table = isinstance(bounds, np.matrix) or hasattr(bounds, "to_numpy")
    return np.asarray(bounds) if is_table else bounds


def _rows(table: Any) -> Any:
    """Return the pairs in a table of pandas, which turns None into a missing value."""
    cells = table.to_numpy(object, copy=True)
    cells[table.isna().to_numpy()] = None
    labels = tuple(str(label).lower() for label in table.index)
    return cells.T if labels in _LABELS_OF_ENDS else cells


def _is_one_pair(items: list[Any]) -> bool:
    """Say whether these are two ends. Two Nones are two variables without bounds."""
    given = [item for item in items if item is not None]
    return len(items) == 2 and bool(given) and all(as_number(end) is not None for end in given)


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


def half_widths(lower: Reals, upper: Reals) -> Reals:
    """Return half the width of each interval, which is finite."""
    largest = np.finfo(float).max
    return np.minimum(upper, largest) / 2 - np.maximum(lower, -largest) / 2


def starting_point(problem: Problem, x0: Reals) -> tuple[Reals, Reals, Reals]:
    """Move a start into the bounds, and return it with the bounds that a solver is to have.

    An interval with only a few numbers in it has no room for steps, so it shrinks to the start.
    """
    start = np.clip(x0, problem.lower, problem.upper)
    least = np.maximum(np.ldexp(abs(start), -50), 2.0**-959)
    free = half_widths(problem.lower, problem.upper) >= least
    return start, np.where(free, problem.lower, start), np.where(free, problem.upper, start)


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


def budget(limit: Any, default: int, name: str = "maxfev") -> int:
    """Convert a limit, of which Fortran's integers limit the size."""
    if limit is None:
        limit = default
    return (
        GREATEST_INTEGER
        if as_number(limit) == np.inf
        else min(count(name, limit), GREATEST_INTEGER)
    )
