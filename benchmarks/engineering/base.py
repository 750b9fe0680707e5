"""What a model is: a function of a generator that gives bounds, a compiled F and its data."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numba import njit
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
compiled = njit(cache=True, error_model="numpy")


class Model(NamedTuple):
    """F(x) is `function(x, data)`."""

    bounds: Sequence[tuple[float, float]]
    function: Callable[[Array, Array], float]
    data: Array = np.zeros(1)


def between(rng: np.random.Generator, fewest: int, most: int) -> int:
    """Draw a count, which may be either limit."""
    return int(rng.integers(fewest, most + 1))
