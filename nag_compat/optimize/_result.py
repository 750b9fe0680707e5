"""What a run returns."""

from enum import IntEnum
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    _Base = dict[str, Any]
else:
    try:
        from scipy.optimize import OptimizeResult as _Base
    except ImportError:
        _Base = dict


class Status(IntEnum):
    """Why a run ended. A result holds the plain number."""

    CONVERGED = 0
    BUDGET = 1
    STALLED = 2
    NO_FINITE_VALUE = 3
    FAILED = 4
    CALLBACK = 99  # as in scipy.optimize.minimize


class OptimizeResult(_Base):
    """The outcome of a run: a dictionary whose keys are attributes too.

    Where SciPy is installed it is a `scipy.optimize.OptimizeResult`. A pickle of it needs no SciPy.

    Attributes
    ----------
    x : ndarray, shape (n,)
        The point with the least finite value, exactly as it was evaluated.
    fun : float
        The value at `x`.
    nit : int
        The number of iterations: the times that a lower value replaced the best one or, if
        `maxiter` was given, the iterations that it counts.
    nfev : int
        The number of evaluations, with those that were read from a journal.
    success : bool
        Whether `status` is 0.
    status : int
        0, the solver's stopping test or `target` was met; 1, `maxfev`, `maxtime` or `maxiter` was
        reached; 2, no more progress was possible; 3, no value was finite; 4, a run of `multistart`
        failed; 99, the callback raised StopIteration.
    message : str
        The same in words, and what was found at `x`, such as a kink or noise.
    noise : float
        The standard deviation of the noise in `fun` near `x`, or 0 if none was found.
    history : ndarray, shape (nfev,)
        The value of each evaluation, in order.
    bounds : ndarray, shape (n, 2)
        The bounds, with infinities where there are none.
    points : ndarray, shape (nfev, 2), or None
        Where each evaluation was made, if there are two variables.
    xl, funl : ndarray, shapes (k, n) and (k,)
        From `mcs` and `multistart`: the distinct local minima and their values, the lowest first.
    boxes : ndarray, shape (m, 2, 2), or None
        From `mcs`, if there are two variables: the lower and upper corners of each box considered.
    """

    __module__ = "nag_compat.optimize"

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value

    def __dir__(self) -> list[str]:
        return [*dir(type(self)), *self]

    def __repr__(self) -> str:
        width = max(map(len, self), default=0)
        lines = (
            f"{key:>{width}}: " + _summary(key, value).replace("\n", "\n" + " " * (width + 2))
            for key, value in self.items()
        )
        return "\n".join(lines) or "OptimizeResult()"


def _summary(key: str, value: object) -> str:
    if isinstance(value, list):
        return f"list of {len(value)}"
    if isinstance(value, np.ndarray):
        if key in ("history", "bounds", "points", "boxes"):
            return f"array of shape {value.shape}"
        return np.array2string(value, threshold=24)
    return str(value)
