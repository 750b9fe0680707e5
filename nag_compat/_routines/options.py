"""E05JAF and the routines that set and get the options of E05JBF."""

import functools
import os
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol, overload

import numpy as np
from numpy.typing import ArrayLike

from .. import _fortran
from .arguments import (
    INTEGER,
    REAL,
    InOut,
    InPlace,
    Output,
    Reals,
    check_output,
    in_out,
    integer,
    real,
    real_vector,
    string,
    write_output,
)
from .host import finish


class E05jhfResult(NamedTuple):
    """The value and the scalar output of `e05jhf`."""

    e05jhf: int
    ifail: int


class E05jjfResult(NamedTuple):
    """The scalar outputs of `e05jjf`."""

    cvalue: str
    ifail: int


class E05jkfResult(NamedTuple):
    """The scalar outputs of `e05jkf`."""

    ivalue: int
    ifail: int


class E05jlfResult(NamedTuple):
    """The scalar outputs of `e05jlf`."""

    rvalue: float
    ifail: int


def _set(name: str, inputs: tuple[Any, ...], comm: Reals, lcomm: int, ifail: InOut) -> int:
    """Call a routine that updates COMM."""
    lcomm = integer("lcomm", lcomm)
    mode = in_out("ifail", ifail)
    by_path = name == "e05jcf" and isinstance(inputs[0], bytes)
    routine = _fortran.nag_compat_e05jcf_path if by_path else getattr(_fortran, name)
    with InPlace() as arrays:
        code: int = routine(*inputs, arrays.vector("comm", comm, lcomm), lcomm, mode)
    write_output(ifail, code)
    return finish(name, mode, code, code)


def _get(name: str, optstr: str, comm: ArrayLike, lcomm: int, ifail: InOut) -> tuple[Any, int, int]:
    """Call a routine that reads COMM. Return its value, and IFAIL on entry and on exit."""
    lcomm = integer("lcomm", lcomm)
    mode = in_out("ifail", ifail)
    routine = getattr(_fortran, name)
    value, code = routine(string("optstr", optstr), real_vector("comm", comm, lcomm), lcomm, mode)
    write_output(ifail, code)
    return value, mode, code


class _Initialiser(Protocol):
    """`e05jaf`, under either name of its first argument."""

    @overload
    def __call__(self, n_r: int, comm: Reals, lcomm: int, ifail: InOut) -> int: ...
    @overload
    def __call__(self, *, n: int, comm: Reals, lcomm: int, ifail: InOut) -> int: ...


def _accept_mark_22_name(routine: Callable[..., int]) -> _Initialiser:
    """Let the keyword `n` stand for `n_r`, and leave the signature as NAG documents it now."""

    @functools.wraps(routine)
    def call(*arguments: Any, **keywords: Any) -> int:
        if "n" in keywords:
            if arguments or "n_r" in keywords:
                raise TypeError("n and n_r are two names of e05jaf's first argument: give one")
            keywords["n_r"] = integer("n", keywords.pop("n"))
        return routine(*arguments, **keywords)

    return call


@_accept_mark_22_name
def e05jaf(n_r: int, comm: Reals, lcomm: int, ifail: InOut) -> int:
    """Initialise `comm` for `e05jbf`, with every option at its default.

    The environment variable NAG_COMPAT_OPTIONS may give other starting values, as option texts
    with semicolons between them.

    Parameters
    ----------
    n_r : int
        The number of variables that are not fixed, or 0 for a `comm` that serves any problem.
        As a keyword it may also be called `n`, as at Mark 22.
    comm : ndarray of float64, shape (lcomm,)
        Receives the options. It holds plain numbers, so it may be copied and saved.
    lcomm : int
        The length of `comm`, at least 100.
    ifail : int or 0-d array
        What an error does: 0 prints and raises `NagError`, -1 prints, 1 is silent.

    Returns
    -------
    ifail : int
        0 on success; 1, `lcomm` is less than 100; 2, 3 or 5, as from `e05jdf`, a text in
        NAG_COMPAT_OPTIONS is bad.
    """
    return _set("e05jaf", (integer("n_r", n_r),), comm, lcomm, ifail)


def default_comm(n_r: int = 0) -> Reals:
    """Make a COMM of 100 words as `e05jaf` would, but whatever NAG_COMPAT_OPTIONS says."""
    comm: Reals = _fortran.nag_compat_default_comm(n_r)
    return comm


def e05jcf(iopts: int | str | os.PathLike[str], comm: Reals, lcomm: int, ifail: InOut) -> int:
    """Set options from a file, in which they stand between a Begin line and an End line.

    Parameters
    ----------
    iopts : int or path
        A unit opened with `x04acf`, or the path of the file.
    comm : ndarray of float64, shape (lcomm,)
        The options, initialised by `e05jaf`. An error leaves them as they were.
    lcomm : int
        The length of `comm`, at least 100.
    ifail : int or 0-d array
        What an error does: 0 prints and raises `NagError`, -1 prints, 1 is silent.

    Returns
    -------
    ifail : int
        0 on success; 1, a bad `comm`; 2, an unknown keyword or a bad file; 3, a value out of range;
        5, a number that cannot be read.
    """
    if isinstance(iopts, str | bytes | os.PathLike):
        return _set("e05jcf", (os.fsencode(iopts),), comm, lcomm, ifail)
    return _set("e05jcf", (integer("iopts", iopts),), comm, lcomm, ifail)


def e05jdf(optstr: str, comm: Reals, lcomm: int, ifail: InOut) -> int:
    """Set one option from a string.

    Parameters
    ----------
    optstr : str
        The keyword and its value, such as ``"Static Limit = 8"``.
    comm : ndarray of float64, shape (lcomm,)
        The options, initialised by `e05jaf`. An error leaves them as they were.
    lcomm : int
        The length of `comm`, at least 100.
    ifail : int or 0-d array
        What an error does: 0 prints and raises `NagError`, -1 prints, 1 is silent.

    Returns
    -------
    ifail : int
        0 on success; 1, a bad `comm`; 2, an unknown keyword; 3, a value out of range;
        5, a number that cannot be read.
    """
    return _set("e05jdf", (string("optstr", optstr),), comm, lcomm, ifail)


def e05jef(optstr: str, cvalue: str, comm: Reals, lcomm: int, ifail: InOut) -> int:
    """Set an ON or OFF option.

    Parameters
    ----------
    optstr : str
        The option's keyword.
    cvalue : str
        ``"ON"`` or ``"OFF"``, in any case.
    comm : ndarray of float64, shape (lcomm,)
        The options, initialised by `e05jaf`. An error leaves them as they were.
    lcomm : int
        The length of `comm`, at least 100.
    ifail : int or 0-d array
        What an error does: 0 prints and raises `NagError`, -1 prints, 1 is silent.

    Returns
    -------
    ifail : int
        0 on success; 1, a bad `comm`; 2, no such keyword of this type; 3, a value out of range.
    """
    inputs = string("optstr", optstr), string("cvalue", cvalue)
    return _set("e05jef", inputs, comm, lcomm, ifail)


def e05jff(optstr: str, ivalue: int, comm: Reals, lcomm: int, ifail: InOut) -> int:
    """Set an integer option.

    Parameters
    ----------
    optstr : str
        The option's keyword.
    ivalue : int
        Its value.
    comm : ndarray of float64, shape (lcomm,)
        The options, initialised by `e05jaf`. An error leaves them as they were.
    lcomm : int
        The length of `comm`, at least 100.
    ifail : int or 0-d array
        What an error does: 0 prints and raises `NagError`, -1 prints, 1 is silent.

    Returns
    -------
    ifail : int
        0 on success; 1, a bad `comm`; 2, no such keyword of this type; 3, a value out of range.
    """
    inputs = string("optstr", optstr), integer("ivalue", ivalue)
    return _set("e05jff", inputs, comm, lcomm, ifail)


def e05jgf(optstr: str, rvalue: float, comm: Reals, lcomm: int, ifail: InOut) -> int:
    """Set a real option.

    Parameters
    ----------
    optstr : str
        The option's keyword.
    rvalue : float
        Its value.
    comm : ndarray of float64, shape (lcomm,)
        The options, initialised by `e05jaf`. An error leaves them as they were.
    lcomm : int
        The length of `comm`, at least 100.
    ifail : int or 0-d array
        What an error does: 0 prints and raises `NagError`, -1 prints, 1 is silent.

    Returns
    -------
    ifail : int
        0 on success; 1, a bad `comm`; 2, no such keyword of this type; 3, a value out of range.
    """
    inputs = string("optstr", optstr), real("rvalue", rvalue)
    return _set("e05jgf", inputs, comm, lcomm, ifail)


def e05jhf(optstr: str, comm: ArrayLike, lcomm: int, ifail: InOut) -> E05jhfResult:
    """Say whether the caller has set an option.

    Parameters
    ----------
    optstr : str
        The option's keyword.
    comm : array_like, shape (lcomm,)
        The options, initialised by `e05jaf`.
    lcomm : int
        The length of `comm`, at least 100.
    ifail : int or 0-d array
        What an error does: 0 prints and raises `NagError`, -1 prints, 1 is silent.

    Returns
    -------
    e05jhf : int
        1 if it has been set, and 0 if it has its default.
    ifail : int
        0 on success; 1, a bad `comm`; 2, an unknown keyword.
    """
    value, mode, code = _get("e05jhf", optstr, comm, lcomm, ifail)
    return finish("e05jhf", mode, code, E05jhfResult(value, code))


def e05jjf(
    optstr: str, cvalue: str | Output, comm: ArrayLike, lcomm: int, ifail: InOut
) -> E05jjfResult:
    """Get an ON or OFF option.

    Parameters
    ----------
    optstr : str
        The option's keyword.
    cvalue : None, str or 0-d array
        The place of the output. An array is written.
    comm : array_like, shape (lcomm,)
        The options, initialised by `e05jaf`.
    lcomm : int
        The length of `comm`, at least 100.
    ifail : int or 0-d array
        What an error does: 0 prints and raises `NagError`, -1 prints, 1 is silent.

    Returns
    -------
    cvalue : str
        ``"ON"`` or ``"OFF"``.
    ifail : int
        0 on success; 1, a bad `comm`; 2, no such keyword of this type.
    """
    if isinstance(cvalue, np.ndarray) and not _holds_switch(cvalue):
        raise TypeError("an array for cvalue must be writable, and hold a string of 3 characters")
    padded, mode, code = _get("e05jjf", optstr, comm, lcomm, ifail)
    value = padded.decode().strip()
    write_output(cvalue, value)
    return finish("e05jjf", mode, code, E05jjfResult(value, code))


def _holds_switch(place: np.ndarray[Any, Any]) -> bool:
    fits = place.dtype.kind in "SUO" and np.can_cast("S3", place.dtype)
    return fits and place.size == 1 and place.flags.writeable


def e05jkf(optstr: str, ivalue: Output, comm: ArrayLike, lcomm: int, ifail: InOut) -> E05jkfResult:
    """Get an integer option.

    Parameters
    ----------
    optstr : str
        The option's keyword.
    ivalue : None, number or 0-d array
        The place of the output. An array is written.
    comm : array_like, shape (lcomm,)
        The options, initialised by `e05jaf`.
    lcomm : int
        The length of `comm`, at least 100.
    ifail : int or 0-d array
        What an error does: 0 prints and raises `NagError`, -1 prints, 1 is silent.

    Returns
    -------
    ivalue : int
        Its value. A default that depends on the number of variables is 0 until that is known.
    ifail : int
        0 on success; 1, a bad `comm`; 2, no such keyword of this type.
    """
    check_output("ivalue", ivalue, INTEGER)
    value, mode, code = _get("e05jkf", optstr, comm, lcomm, ifail)
    write_output(ivalue, value)
    return finish("e05jkf", mode, code, E05jkfResult(value, code))


def e05jlf(optstr: str, rvalue: Output, comm: ArrayLike, lcomm: int, ifail: InOut) -> E05jlfResult:
    """Get a real option.

    Parameters
    ----------
    optstr : str
        The option's keyword.
    rvalue : None, number or 0-d array
        The place of the output. An array is written.
    comm : array_like, shape (lcomm,)
        The options, initialised by `e05jaf`.
    lcomm : int
        The length of `comm`, at least 100.
    ifail : int or 0-d array
        What an error does: 0 prints and raises `NagError`, -1 prints, 1 is silent.

    Returns
    -------
    rvalue : float
        Its value.
    ifail : int
        0 on success; 1, a bad `comm`; 2, no such keyword of this type.
    """
    check_output("rvalue", rvalue, REAL)
    value, mode, code = _get("e05jlf", optstr, comm, lcomm, ifail)
    write_output(rvalue, value)
    return finish("e05jlf", mode, code, E05jlfResult(value, code))
