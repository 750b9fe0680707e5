"""Global optimisation within bounds: multilevel coordinate search, which is E05JBF."""

import os
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, SupportsFloat

import numpy as np
from numpy.typing import ArrayLike

import nag_compat as nc

from ..._routines.arguments import INTEGER, Reals, describe, integer
from .._absent import explainer
from .._arrays import Positions, positions, reals
from .._call import Call
from .._errors import NagAlgorithmicMajorWarning, NagAlgorithmicWarning, NagCallbackTerminateWarning
from .._files import FileObjManager, file_on_unit, read_options_block

__all__ = [
    "BndMcsSolveReturnData",
    "bnd_mcs_init",
    "bnd_mcs_optget_char",
    "bnd_mcs_optget_int",
    "bnd_mcs_optget_real",
    "bnd_mcs_option_check",
    "bnd_mcs_optset_char",
    "bnd_mcs_optset_file",
    "bnd_mcs_optset_int",
    "bnd_mcs_optset_real",
    "bnd_mcs_optset_string",
    "bnd_mcs_solve",
]

_LCOMM = 100
_ANY_SIZE = 0
_LIST_GIVEN = 3
_BAD_FILE = 2
_WARNINGS = {
    4: NagAlgorithmicWarning,
    5: NagAlgorithmicMajorWarning,
    6: NagCallbackTerminateWarning,
    7: NagAlgorithmicMajorWarning,
}


class BndMcsSolveReturnData(NamedTuple):
    """The result of `bnd_mcs_solve`."""

    bl: Reals
    bu: Reals
    inlist: Reals
    numpts: Positions
    initpt: Positions
    x: Reals
    obj: float


def bnd_mcs_init() -> dict[str, Any]:
    """Make the options for `bnd_mcs_solve`, at their defaults or as NAG_COMPAT_OPTIONS says.

    Returns
    -------
    comm : dict
        It serves problems of any size, and may be copied or pickled.
    """
    comm = {"comm": np.zeros(_LCOMM)}
    with Call("glopt.bnd_mcs_init"):
        nc.e05jaf(_ANY_SIZE, *_options(comm), 0)
    return comm


def bnd_mcs_solve(
    objfun: Callable[..., SupportsFloat],
    ibound: int,
    bl: ArrayLike,
    bu: ArrayLike,
    comm: dict[str, Any],
    iinit: int = 0,
    sdlist: int = 3,
    inlist: ArrayLike | None = None,
    numpts: ArrayLike | None = None,
    initpt: ArrayLike | None = None,
    monit: Callable[..., object] | None = None,
    data: Any = None,
    io_manager: FileObjManager | None = None,
) -> BndMcsSolveReturnData:
    """Find a global optimum within bounds by multilevel coordinate search.

    Parameters
    ----------
    objfun : callable
        ``objfun(x, nstate)`` returns the value at ``x``. ``nstate`` is 1 on the first call only.
    ibound : int
        0 for the bounds as given, 1 for none, 2 for ``x >= 0``, and 3 to give every variable those
        of the first.
    bl, bu : array_like, shape (n,)
        The bounds. Their length gives n, whatever `ibound` is. Equal ones fix a variable.
    comm : dict
        The options, from `bnd_mcs_init`.
    iinit : int, optional
        Where boxes are first split: 0 at the bounds and midpoints, 1 at inner points, 2 as line
        searches suggest, 3 at the values in `inlist`, and 4 at random.
    sdlist : int, optional
        The number of columns of `inlist`: 3 or more, and 192 or more if `iinit` is 2.
    inlist : array_like, shape (n, sdlist), optional
        If `iinit` is 3, a row of ascending values for each variable.
    numpts, initpt : array_like of int, shape (n,), optional
        If `iinit` is 3, how many values each row has, and which is the start, counting from 1.
    monit : callable, optional
        ``monit(ncall, xbest, icount, inlist, numpts, initpt, xbaskt, boxl, boxu, nstate)`` is
        called for each box considered. The columns of ``xbaskt`` are the candidate minimisers.
    data : object, optional
        Unless it is None, both callbacks get it as one more argument.
    io_manager : FileObjManager, optional
        Has no effect, since the solver prints nothing.

    Returns
    -------
    bl, bu, inlist, numpts, initpt : ndarray
        Those that were used. The arguments are left as they are.
    x : ndarray, shape (n,)
        The best point found.
    obj : float
        The value there.

    Raises
    ------
    NagValueError
        With errno 1 for a bad `comm`, 2 for a bad argument, and 3 for an infinite initial list.
    NagShapeError, NagTypeError
        If an argument has the wrong shape or type.

    Warns
    -----
    NagAlgorithmicWarning
        With errno 4, if the search ended without reaching the target.
    NagAlgorithmicMajorWarning
        With errno 5 at the limit on evaluations, and 7 if no value was finite or the objective
        seems to be unbounded.
    NagCallbackTerminateWarning
        With errno 6, if a callback raised `UserCallbackTerminate`.
    """
    with Call("glopt.bnd_mcs_solve", io_manager) as call:
        lower = reals("bl", bl)
        upper = reals("bu", bu, lower.shape)
        n, columns = len(lower), max(integer("sdlist", sdlist), 0)
        if integer("iinit", iinit) == _LIST_GIVEN:
            points = reals("inlist", inlist, (n, columns))
            counts, starts = positions("numpts", numpts, n), positions("initpt", initpt, n)
        else:
            points = np.zeros((n, columns))
            counts, starts = np.zeros(n, INTEGER), np.zeros(n, INTEGER)
        best = np.zeros(n)
        evaluate = call.objective(objfun, data)
        watch = None if monit is None else _monitor(call.monitor("monit", monit, data))
        obj, _ = call.solve(
            nc.e05jbf, _WARNINGS, n, lambda n, x, f, nstate, *_: evaluate(x, nstate), ibound, iinit,
            lower, upper, sdlist, points, counts, starts, watch, best, None, *_options(comm),
            None, None, 0,
        )  # fmt: skip
    return call.finish(BndMcsSolveReturnData(lower, upper, points, counts, starts, best, obj))


def _monitor(report: Callable[..., int]) -> Callable[..., int]:
    """Give a monitor the argument list of MONIT, which has the arrays' sizes too."""

    def monit(
        n: int, ncall: int, xbest: Reals, icount: Positions, ninit: int, inlist: Reals,
        numpts: Positions, initpt: Positions, nbaskt: int, xbaskt: Reals, boxl: Reals, boxu: Reals,
        nstate: int, *_: object,
    ) -> int:  # fmt: skip
        return report(ncall, xbest, icount, inlist, numpts, initpt, xbaskt, boxl, boxu, nstate)

    return monit


def _options(comm: Mapping[str, Any]) -> tuple[Reals, int]:
    """Return COMM and LCOMM. The routine itself refuses those of a dict that was never set up."""
    if not isinstance(comm, Mapping):
        raise TypeError(f"comm must be the dict from bnd_mcs_init, not {describe(comm)}")
    array = comm["comm"] if "comm" in comm else np.zeros(_LCOMM)
    return array, np.size(array)


def bnd_mcs_optset_file(
    iopts: int | str | os.PathLike[str],
    comm: dict[str, Any],
    io_manager: FileObjManager | None = None,
) -> None:
    """Set the options between the next Begin and End lines of a file: all of them, or none.

    Parameters
    ----------
    iopts : int or path
        A unit from `FileObjManager.unit_from_fileobj`, or the path of the file.
    comm : dict
        The options, from `bnd_mcs_init`.
    io_manager : FileObjManager, optional
        Says where the echo goes while List is set.

    Raises
    ------
    NagValueError
        With errno 1 for a bad `comm`, 2 for a bad file or keyword, and 3 or 5 for a bad value.
    """
    with Call("glopt.bnd_mcs_optset_file", io_manager):
        options = _options(comm)
        if (file := file_on_unit(iopts)) is None:
            nc.e05jcf(iopts, *options, 0)
            return
        try:
            block = read_options_block(file)
        except (OSError, ValueError) as error:
            message = f"The file on unit {iopts} cannot be read: {error}"
            raise nc.NagError("e05jcf", _BAD_FILE, message, None) from error
        with tempfile.TemporaryDirectory() as folder:
            copy = Path(folder, "options")
            copy.write_bytes(block)
            nc.e05jcf(copy, *options, 0)


def bnd_mcs_optset_string(
    optstr: str, comm: dict[str, Any], io_manager: FileObjManager | None = None
) -> None:
    """Set one option from its keyword and value.

    Parameters
    ----------
    optstr : str
        Such as ``"Splits Limit = 20"`` or ``"Maximize"``.
    comm : dict
        The options, from `bnd_mcs_init`.
    io_manager : FileObjManager, optional
        Says where the echo goes while List is set.

    Raises
    ------
    NagValueError
        With errno 1 for a bad `comm`, 2 for a bad keyword, and 3 or 5 for a bad value.
    """
    with Call("glopt.bnd_mcs_optset_string", io_manager):
        nc.e05jdf(optstr, *_options(comm), 0)


def bnd_mcs_optset_char(
    optstr: str, cvalue: str, comm: dict[str, Any], io_manager: FileObjManager | None = None
) -> None:
    """Set an ON or OFF option.

    Parameters
    ----------
    optstr : str
        The keyword.
    cvalue : str
        ``"ON"`` or ``"OFF"``.
    comm : dict
        The options, from `bnd_mcs_init`.
    io_manager : FileObjManager, optional
        Says where the echo goes while List is set.

    Raises
    ------
    NagValueError
        With errno 1 for a bad `comm`, 2 for a bad keyword, and 3 for a bad value.
    """
    with Call("glopt.bnd_mcs_optset_char", io_manager):
        nc.e05jef(optstr, cvalue, *_options(comm), 0)


def bnd_mcs_optset_int(
    optstr: str, ivalue: int, comm: dict[str, Any], io_manager: FileObjManager | None = None
) -> None:
    """Set an integer option.

    Parameters
    ----------
    optstr : str
        The keyword.
    ivalue : int
        The value.
    comm : dict
        The options, from `bnd_mcs_init`.
    io_manager : FileObjManager, optional
        Says where the echo goes while List is set.

    Raises
    ------
    NagValueError
        With errno 1 for a bad `comm`, 2 for a bad keyword, and 3 for a bad value.
    """
    with Call("glopt.bnd_mcs_optset_int", io_manager):
        nc.e05jff(optstr, ivalue, *_options(comm), 0)


def bnd_mcs_optset_real(
    optstr: str, rvalue: float, comm: dict[str, Any], io_manager: FileObjManager | None = None
) -> None:
    """Set a real option.

    Parameters
    ----------
    optstr : str
        The keyword.
    rvalue : float
        The value.
    comm : dict
        The options, from `bnd_mcs_init`.
    io_manager : FileObjManager, optional
        Says where the echo goes while List is set.

    Raises
    ------
    NagValueError
        With errno 1 for a bad `comm`, 2 for a bad keyword, and 3 for a bad value.
    """
    with Call("glopt.bnd_mcs_optset_real", io_manager):
        nc.e05jgf(optstr, rvalue, *_options(comm), 0)


def bnd_mcs_option_check(optstr: str, comm: dict[str, Any]) -> bool:
    """Say whether an option has been set.

    Parameters
    ----------
    optstr : str
        The keyword.
    comm : dict
        The options, from `bnd_mcs_init`.

    Returns
    -------
    bool
        False if it has its default.

    Raises
    ------
    NagValueError
        With errno 1 for a bad `comm`, and 2 for a bad keyword.
    """
    with Call("glopt.bnd_mcs_option_check"):
        return bool(nc.e05jhf(optstr, *_options(comm), 0).e05jhf)


def bnd_mcs_optget_char(optstr: str, comm: dict[str, Any]) -> str:
    """Get an ON or OFF option.

    Parameters
    ----------
    optstr : str
        The keyword.
    comm : dict
        The options, from `bnd_mcs_init`.

    Returns
    -------
    str
        ``"ON"`` or ``"OFF"``.

    Raises
    ------
    NagValueError
        With errno 1 for a bad `comm`, and 2 for a bad keyword.
    """
    with Call("glopt.bnd_mcs_optget_char"):
        return nc.e05jjf(optstr, None, *_options(comm), 0).cvalue


def bnd_mcs_optget_int(optstr: str, comm: dict[str, Any]) -> int:
    """Get an integer option.

    Parameters
    ----------
    optstr : str
        The keyword.
    comm : dict
        The options, from `bnd_mcs_init`.

    Returns
    -------
    int
        The value. A default that depends on n is 0 before the first solve.

    Raises
    ------
    NagValueError
        With errno 1 for a bad `comm`, and 2 for a bad keyword.
    """
    with Call("glopt.bnd_mcs_optget_int"):
        return nc.e05jkf(optstr, None, *_options(comm), 0).ivalue


def bnd_mcs_optget_real(optstr: str, comm: dict[str, Any]) -> float:
    """Get a real option.

    Parameters
    ----------
    optstr : str
        The keyword.
    comm : dict
        The options, from `bnd_mcs_init`.

    Returns
    -------
    float
        The value.

    Raises
    ------
    NagValueError
        With errno 1 for a bad `comm`, and 2 for a bad keyword.
    """
    with Call("glopt.bnd_mcs_optget_real"):
        return nc.e05jlf(optstr, None, *_options(comm), 0).rvalue


if not TYPE_CHECKING:
    __getattr__ = explainer(__name__)
