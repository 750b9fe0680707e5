"""Local minimisation within bounds, without derivatives: BOBYQA, which is E04JCF."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple, SupportsFloat

from numpy.typing import ArrayLike

from ... import e04jcf
from ..._routines.arguments import Reals
from .._absent import explainer
from .._arrays import reals
from .._call import Call
from .._errors import NagAlgorithmicMajorWarning, NagCallbackTerminateWarning

__all__ = ["BoundsBobyqaFuncReturnData", "bounds_bobyqa_func"]

_WARNINGS = {
    2: NagAlgorithmicMajorWarning,
    3: NagAlgorithmicMajorWarning,
    4: NagAlgorithmicMajorWarning,
    5: NagCallbackTerminateWarning,
}


class BoundsBobyqaFuncReturnData(NamedTuple):
    """The result of `bounds_bobyqa_func`."""

    x: Reals
    f: float
    nf: int


def bounds_bobyqa_func(
    objfun: Callable[..., SupportsFloat],
    npt: int,
    x: ArrayLike,
    bl: ArrayLike,
    bu: ArrayLike,
    rhobeg: float,
    rhoend: float,
    maxcal: int,
    monfun: Callable[..., object] | None = None,
    data: Any = None,
) -> BoundsBobyqaFuncReturnData:
    """Find a local minimum within bounds by BOBYQA.

    Parameters
    ----------
    objfun : callable
        ``objfun(x)`` returns the value at `x`.
    npt : int
        The number of interpolation points. With m >= 2 free variables it lies between ``m + 2``
        and ``(m + 1)(m + 2)/2``; try ``2 m + 1``.
    x : array_like, shape (n,)
        The start, which is left as it is.
    bl, bu : array_like, shape (n,)
        The bounds of each variable: equal, to fix it, or at least ``2 * rhobeg`` apart.
    rhobeg, rhoend : float
        The size of the first steps, and the accuracy wanted in `x`.
    maxcal : int
        The limit on calls of `objfun`.
    monfun : callable, optional
        ``monfun(nf, x, f, rho)`` is called each time the radius ``rho`` falls.
    data : object, optional
        Unless it is None, both callbacks get it as one more argument.

    Returns
    -------
    x : ndarray, shape (n,)
        The best point found.
    f : float
        The value there.
    nf : int
        The number of calls of `objfun`.

    Raises
    ------
    NagValueError
        With errno 1, if an argument breaks a constraint.
    NagShapeError, NagTypeError
        If an argument has the wrong shape or type.

    Warns
    -----
    NagAlgorithmicMajorWarning
        With errno 2 if `maxcal` was reached, and 3 or 4 if no progress can be made.
    NagCallbackTerminateWarning
        With errno 5, if a callback raised `UserCallbackTerminate`.
    """
    with Call("opt.bounds_bobyqa_func") as call:
        best = reals("x", x)
        lower, upper = reals("bl", bl, best.shape), reals("bu", bu, best.shape)
        evaluate = call.objective(objfun, data)
        watch = None if monfun is None else _monitor(call.monitor("monfun", monfun, data))
        f, nf, _ = call.solve(
            e04jcf, _WARNINGS, lambda n, x, *_: evaluate(x), len(best), npt, best, lower, upper,
            rhobeg, rhoend, watch, maxcal, None, None, None, None, 0,
        )  # fmt: skip
    return call.finish(BoundsBobyqaFuncReturnData(best, f, nf))


def _monitor(report: Callable[..., int]) -> Callable[..., int]:
    """Give a monitor the argument list of MONFUN."""
    return lambda n, nf, x, f, rho, *_: report(nf, x, float(f), rho)


if not TYPE_CHECKING:
    __getattr__ = explainer(__name__)
