"""New arrays from a script's array-like arguments, which are never changed."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._routines.arguments import INTEGER, Reals, describe, integer, real_vector
from ._call import ShapeError

Positions: TypeAlias = NDArray[np.intc]


def reals(name: str, value: ArrayLike | None, shape: tuple[int, ...] | None = None) -> Reals:
    """Copy an array of the given shape or, if none is given, a vector of any length."""
    array = _shaped(name, value, shape)
    return real_vector(name, array.ravel(), array.size).reshape(array.shape)


def positions(name: str, value: ArrayLike | None, length: int) -> Positions:
    """Copy a vector of integers."""
    elements = _shaped(name, value, (length,)).tolist()
    return np.array([integer(f"each element of {name}", each) for each in elements], INTEGER)


def _shaped(name: str, value: ArrayLike | None, shape: tuple[int, ...] | None) -> NDArray[Any]:
    if value is None:
        raise TypeError(f"{name} must be an array, not {describe(value)}")
    try:
        array = np.asarray(value)
    except ValueError:
        raise ShapeError(f"the rows of {name} must all have the same length") from None
    if shape is None and array.ndim != 1:
        raise ShapeError(f"{name} must be a vector, but has shape {array.shape}")
    if shape is not None and array.shape != shape:
        raise ShapeError(f"{name} must have shape {shape}, but has shape {array.shape}")
    return array
