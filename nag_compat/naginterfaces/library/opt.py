"""Local minimisation within bounds, without derivatives: E04JCF, E04JYF and E04ABA."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple, SupportsFloat

import numpy as np
from numpy.typing import ArrayLike

from ... import _fortran, e04jcf
from ..._routines.arguments import INTEGER, Reals, integer, real
from ..._routines.host import finish
from .._absent import explainer
from .._arrays import Positions, reals
from .._call import Call
from .._errors import NagAlgorithmicMajorWarning, NagAlgorithmicWarning, NagCallbackTerminateWarning

__all__ = [
    "BoundsBobyqaFuncReturnData",
    "BoundsQuasiFuncEasyReturnData",
    "OneVarFuncReturnData",
    "bounds_bobyqa_func",
    "bounds_quasi_func_easy",
    "one_var_func",
]

_BOBYQA_WARNINGS = {
    2: NagAlgorithmicMajorWarning,
    3: NagAlgorithmicMajorWarning,
    4: NagAlgorithmicMajorWarning,
    5: NagCallbackTerminateWarning,
}
_QUASI_WARNINGS = {-1: NagCallbackTerminateWarning, 3: NagAlgorithmicWarning}
_ONE_VAR_WARNINGS = {-1: NagCallbackTerminateWarning, 2: NagAlgorithmicWarning}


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
            e04jcf, _BOBYQA_WARNINGS, lambda n, x, *_: evaluate(x), len(best), npt, best, lower,
            upper, rhobeg, rhoend, watch, maxcal, None, None, None, None, 0,
        )  # fmt: skip
    return call.finish(BoundsBobyqaFuncReturnData(best, f, nf))


def _monitor(report: Callable[..., int]) -> Callable[..., int]:
    """Give a monitor the argument list of MONFUN."""
    return lambda n, nf, x, f, rho, *_: report(nf, x, float(f), rho)


class BoundsQuasiFuncEasyReturnData(NamedTuple):
    """The result of `bounds_quasi_func_easy`."""

    bl: Reals
    bu: Reals
    x: Reals
    f: float
    iw: Positions
    w: Reals


def bounds_quasi_func_easy(
    ibound: int,
    funct1: Callable[..., SupportsFloat],
    bl: ArrayLike,
    bu: ArrayLike,
    x: ArrayLike,
    liw: int | None = None,
    lw: int | None = None,
    data: Any = None,
) -> BoundsQuasiFuncEasyReturnData:
    """Find a local minimum within bounds, with no radii to choose. It is E04JYF.

    Parameters
    ----------
    ibound : int
        0 if all the bounds are given, 1 if there are none, 2 for ``x >= 0``, and 3 if ``bl[0]``
        and ``bu[0]`` serve for all.
    funct1 : callable
        ``funct1(xc)`` returns the value at `xc`.
    bl, bu : array_like, shape (n,)
        The bounds. -1e6 and 1e6 stand for none.
    x : array_like, shape (n,)
        The start, which is left as it is.
    liw, lw : int, optional
        The lengths of `iw` and `w`: by default the least, ``n + 2`` and
        ``max(n (n - 1)/2 + 12 n, 13)``.
    data : object, optional
        Unless it is None, `funct1` gets it as one more argument.

    Returns
    -------
    bl, bu : ndarray, shape (n,)
        The bounds in force.
    x : ndarray, shape (n,)
        The best point found.
    f : float
        The value there.
    iw : ndarray of int, shape (liw,)
        For each variable, -1 at its upper bound, -2 at its lower, -3 if they are equal, and
        otherwise its rank among the free variables. ``iw[n]`` is the number of those.
    w : ndarray, shape (lw,)
        The projected gradient, and in ``w[n]`` an estimate of the Hessian's condition number.

    Raises
    ------
    NagValueError
        With errno 1 if an argument breaks a constraint, 2 after ``400 n`` calls, 4 if no value is
        finite, and 9 if a variable has run out to 1e6.
    NagShapeError, NagTypeError
        If an argument has the wrong shape or type.

    Warns
    -----
    NagAlgorithmicWarning
        With errno 3, if nothing lower is found but `x` may not be a minimum.
    NagCallbackTerminateWarning
        With errno -1, if `funct1` raised `UserCallbackTerminate`.
    """
    with Call("opt.bounds_quasi_func_easy") as call:
        best = reals("x", x)
        n = len(best)
        lower, upper = reals("bl", bl, best.shape), reals("bu", bu, best.shape)
        evaluate = call.objective(funct1, data, "funct1")
        liw = integer("liw", n + 2 if liw is None else liw)
        lw = integer("lw", max(n * (n - 1) // 2 + 12 * n, 13) if lw is None else lw)
        iw, w = np.zeros(max(liw, 0), INTEGER), np.zeros(max(lw, 0))

        def e04jyf() -> BoundsQuasiFuncEasyReturnData:
            callbacks = lambda n, xc, *_: evaluate(xc), None, None, None
            f, ifail = _fortran.nag_compat_e04jyf(
                callbacks, n, integer("ibound", ibound), lower, upper, best, iw, liw, w, lw, 0
            )
            result = BoundsQuasiFuncEasyReturnData(lower, upper, best, f, iw, w)
            return finish("e04jyf", 0, ifail, result)

        result = call.solve(e04jyf, _QUASI_WARNINGS)
    return call.finish(result)


class OneVarFuncReturnData(NamedTuple):
    """The result of `one_var_func`."""

    e1: float
    e2: float
    a: float
    b: float
    maxcal: int
    x: float
    f: float


def one_var_func(
    funct: Callable[..., SupportsFloat],
    e1: float,
    e2: float,
    a: float,
    b: float,
    maxcal: int,
    data: Any = None,
) -> OneVarFuncReturnData:
    """Find a local minimum of a function of one variable in an interval. It is E04ABA.

    Parameters
    ----------
    funct : callable
        ``funct(xc)`` returns the value at the number `xc`.
    e1, e2 : float
        The tolerance is ``e1 * abs(x) + e2``. A zero stands for 1.05e-8.
    a, b : float
        The ends of the interval.
    maxcal : int
        The limit on calls of `funct`, at least 3.
    data : object, optional
        Unless it is None, `funct` gets it as one more argument.

    Returns
    -------
    e1, e2 : float
        The tolerances that were used.
    a, b : float
        A narrower interval that holds the minimum.
    maxcal : int
        The number of calls of `funct`.
    x, f : float
        The best point found, and the value there.

    Raises
    ------
    NagValueError
        With errno 1, if an argument breaks a constraint.
    NagTypeError
        If an argument has the wrong type.

    Warns
    -----
    NagAlgorithmicWarning
        With errno 2, if `maxcal` was reached or no value was finite.
    NagCallbackTerminateWarning
        With errno -1, if `funct` raised `UserCallbackTerminate`.
    """
    with Call("opt.one_var_func") as call:
        evaluate = call.objective(funct, data, "funct")
        given = real("e1", e1), real("e2", e2), real("a", a), real("b", b)

        def e04aba() -> OneVarFuncReturnData:
            callbacks = lambda n, xc, *_: evaluate(float(xc[0])), None, None, None
            *outputs, ifail = _fortran.nag_compat_e04aba(
                callbacks, *given, integer("maxcal", maxcal), 0
            )
            return finish("e04aba", 0, ifail, OneVarFuncReturnData(*outputs))

        result = call.solve(e04aba, _ONE_VAR_WARNINGS)
    return call.finish(result)


if not TYPE_CHECKING:
    __getattr__ = explainer(__name__)
