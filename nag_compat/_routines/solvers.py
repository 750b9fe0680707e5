"""The two solvers and their dummy monitors, with NAG's argument lists."""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike

from .. import _fortran
from .arguments import (
    INTEGER,
    REAL,
    InOut,
    InPlace,
    Integers,
    Output,
    Reals,
    check_output,
    in_out,
    integer,
    real,
    real_vector,
    write_output,
)
from .callbacks import Signatures, prepare
from .host import finish


class _NumbaFunction(Protocol):
    @property
    def address(self) -> int: ...


Callback: TypeAlias = Callable[..., Any] | _NumbaFunction


class E04jcfResult(NamedTuple):
    """The scalar outputs of `e04jcf`."""

    f: float
    nf: int
    ifail: int


class E05jbfResult(NamedTuple):
    """The scalar outputs of `e05jbf`."""

    obj: float
    ifail: int


def e04jcf(
    objfun: Callback,
    n: int,
    npt: int,
    x: Reals,
    bl: ArrayLike,
    bu: ArrayLike,
    rhobeg: float,
    rhoend: float,
    monfun: Callback | None,
    maxcal: int,
    f: Output,
    nf: Output,
    iuser: Any,
    ruser: Any,
    ifail: InOut,
) -> E04jcfResult:
    """Find a local minimum within bounds by BOBYQA, without derivatives.

    Parameters
    ----------
    objfun : callable
        ``objfun(n, x, f, iuser, ruser, inform)`` returns ``f`` or ``(f, inform)``, or writes those
        0-d arrays. A negative ``inform`` stops the solver. Compiled code with the Fortran
        signature (ctypes, a Numba cfunc, an f2py routine) runs without the GIL.
    n : int
        The number of variables, of which ``n_r >= 2`` must be free.
    npt : int
        The number of interpolation points, from ``n_r + 2`` to ``(n_r + 1)(n_r + 2)/2``.
        ``2 n_r + 1`` usually does well.
    x : ndarray of float64, shape (n,)
        The starting point, which is replaced by the best point found.
    bl, bu : array_like, shape (n,)
        The bounds. Equal ones fix a variable; others must be ``2 * rhobeg`` or more apart.
    rhobeg, rhoend : float
        The first and last lower bounds on the trust-region radius: about a tenth of the expected
        change in a variable, and the accuracy wanted.
    monfun : callable
        ``monfun(n, nf, x, f, rho, iuser, ruser, inform)`` is called when ``rho`` falls, and
        returns ``inform`` or None. Pass `e04jcp` for no monitoring.
    maxcal : int
        The greatest number of calls of `objfun`.
    f, nf : None, number or 0-d array
        The places of the outputs. An array is written.
    iuser, ruser : object
        Passed to the callbacks. Compiled callbacks need arrays, or None.
    ifail : int or 0-d array
        What an error does: 0 prints and raises, -1 prints, 1 is silent.

    Returns
    -------
    f : float
        The value at `x`.
    nf : int
        The number of calls of `objfun`.
    ifail : int
        0 on success; 1, a bad argument; 2, `maxcal` was reached; 3 or 4, rounding errors or
        values that are not finite prevent progress; 5, a callback asked to stop; -999, no memory.

    Raises
    ------
    NagError
        If `ifail` was 0 on entry and is not on exit.
    """
    # Most calls need no conversion, which would be a large part of a small solve.
    monitor = None if monfun is e04jcp else monfun
    outputs = _fortran.e04jcf_as_given(
        objfun, n, npt, x, bl, bu, rhobeg, rhoend, monitor, maxcal, f, nf, iuser, ruser, ifail
    )
    if outputs is not None:
        result = E04jcfResult._make(outputs)
        return finish("e04jcf", cast(int, ifail), result.ifail, result)

    n = integer("n", n)
    mode = in_out("ifail", ifail)
    check_output("f", f, REAL)
    check_output("nf", nf, INTEGER)
    with InPlace() as arrays:
        value, calls, code = _fortran.e04jcf(
            prepare(_E04JCF, objfun, monfun, iuser, ruser, arrays),
            n,
            integer("npt", npt),
            arrays.vector("x", x, n),
            real_vector("bl", bl, n),
            real_vector("bu", bu, n),
            real("rhobeg", rhobeg),
            real("rhoend", rhoend),
            integer("maxcal", maxcal),
            mode,
        )
    write_output(f, value)
    write_output(nf, calls)
    write_output(ifail, code)
    return finish("e04jcf", mode, code, E04jcfResult(value, calls, code))


def e05jbf(
    n: int,
    objfun: Callback,
    ibound: int,
    iinit: int,
    bl: Reals,
    bu: Reals,
    sdlist: int,
    list: Reals,
    numpts: Integers,
    initpt: Integers,
    monit: Callback | None,
    x: Reals,
    obj: Output,
    comm: Reals,
    lcomm: int,
    iuser: Any,
    ruser: Any,
    ifail: InOut,
) -> E05jbfResult:
    """Find a global optimum within bounds by multilevel coordinate search.

    Parameters
    ----------
    n : int
        The number of variables.
    objfun : callable
        ``objfun(n, x, f, nstate, iuser, ruser, inform)`` returns ``f`` or ``(f, inform)``, or
        writes those 0-d arrays. ``nstate`` is 1 on the first call, and a negative ``inform`` stops
        the solver. Compiled code with the Fortran signature (ctypes, a Numba cfunc, an f2py
        routine) runs without the GIL.
    ibound : int
        0, the bounds are given; 1, there are none; 2, ``x >= 0``; 3, ``bl[0]`` and ``bu[0]``
        serve for every variable.
    iinit : int
        The initial list: 0, the bounds and their midpoint; 1, three inner points; 2, from line
        searches; 3, given in `list`, `numpts` and `initpt`; 4, random.
    bl, bu : ndarray of float64, shape (n,)
        The bounds, which are replaced by those used.
    sdlist : int
        The second dimension of `list`: at least 3, or 192 if ``iinit = 2``.
    list : ndarray of float64, shape (n, sdlist)
        Row ``i`` holds the ascending values at which variable ``i`` is first split.
    numpts, initpt : ndarray of int, shape (n,)
        The number of values in each row, and the position, counted from 1, of the starting one.
        These and `list` are read only if ``iinit = 3``, and are replaced by those used.
    monit : callable
        ``monit(n, ncall, xbest, icount, ninit, list, numpts, initpt, nbaskt, xbaskt, boxl, boxu,
        nstate, iuser, ruser, inform)`` is called for each box considered, and returns ``inform``
        or None. Pass `e05jbk` for no monitoring.
    x : ndarray of float64, shape (n,)
        Receives the best point found.
    obj : None, number or 0-d array
        The place of the output. An array is written.
    comm : ndarray of float64, shape (lcomm,)
        The options, initialised by `e05jaf`.
    lcomm : int
        The length of `comm`, at least 100.
    iuser, ruser : object
        Passed to the callbacks. Compiled callbacks need arrays, or None.
    ifail : int or 0-d array
        What an error does: 0 prints and raises, -1 prints, 1 is silent.

    Returns
    -------
    obj : float
        The value at `x`.
    ifail : int
        0 on success; 1, a bad `comm`; 2, a bad argument; 3, an infinite initial list; 4, the
        target was not reached; 5, the evaluation limit was; 6, a callback asked to stop; 7, no
        progress is possible; -999, no memory.

    Raises
    ------
    NagError
        If `ifail` was 0 on entry and is not on exit.
    """
    n = integer("n", n)
    iinit = integer("iinit", iinit)
    sdlist = integer("sdlist", sdlist)
    lcomm = integer("lcomm", lcomm)
    mode = in_out("ifail", ifail)
    check_output("obj", obj, REAL)
    with InPlace() as arrays:
        value, code = _fortran.e05jbf(
            prepare(_E05JBF, objfun, monit, iuser, ruser, arrays),
            n,
            integer("ibound", ibound),
            iinit,
            arrays.vector("bl", bl, n),
            arrays.vector("bu", bu, n),
            sdlist,
            arrays.matrix("list", list, n, sdlist),
            _list_positions("numpts", numpts, n, iinit, sdlist, arrays),
            _list_positions("initpt", initpt, n, iinit, sdlist, arrays),
            arrays.vector("x", x, n),
            arrays.vector("comm", comm, lcomm),
            lcomm,
            mode,
        )
    write_output(obj, value)
    write_output(ifail, code)
    return finish("e05jbf", mode, code, E05jbfResult(value, code))


def _list_positions(
    name: str, value: Integers, n: int, iinit: int, sdlist: int, arrays: InPlace
) -> Integers:
    """Prepare NUMPTS or INITPT. Only a random list can outgrow the narrowest integers."""
    prepared = arrays.vector(name, value, n, INTEGER)
    if iinit == 4 and sdlist > np.iinfo(value.dtype).max:
        raise TypeError(f"{name} is {value.dtype}, which cannot hold sdlist = {sdlist}")
    return prepared


def e04jcp(
    n: int, nf: int, x: ArrayLike, f: Any, rho: float, iuser: Any, ruser: Any, inform: Output
) -> int:
    """Monitor nothing: the `monfun` to give `e04jcf`, which then never enters Python for it.

    Parameters
    ----------
    n, nf, x, f, rho, iuser, ruser
        Ignored.
    inform : None, number or 0-d array
        The place of the output. An array is written.

    Returns
    -------
    int
        INFORM, which is 0.
    """
    write_output(inform, 0)
    return 0


def e05jbk(
    n: int,
    ncall: int,
    xbest: ArrayLike,
    icount: ArrayLike,
    ninit: int,
    list: ArrayLike,
    numpts: ArrayLike,
    initpt: ArrayLike,
    nbaskt: int,
    xbaskt: ArrayLike,
    boxl: ArrayLike,
    boxu: ArrayLike,
    nstate: int,
    iuser: Any,
    ruser: Any,
    inform: Output,
) -> int:
    """Monitor nothing: the `monit` to give `e05jbf`, which then never enters Python for it.

    Parameters
    ----------
    n, ncall, xbest, icount, ninit, list, numpts, initpt
        Ignored.
    nbaskt, xbaskt, boxl, boxu, nstate, iuser, ruser
        Ignored.
    inform : None, number or 0-d array
        The place of the output. An array is written.

    Returns
    -------
    int
        INFORM, which is 0.
    """
    write_output(inform, 0)
    return 0


_E04JCF = Signatures(6, "monfun", 8, e04jcp)
_E05JBF = Signatures(7, "monit", 16, e05jbk)
