"""The machine constants of NAG's chapter X02, and the unit handling of chapter X04."""

import os

from .. import _fortran
from .arguments import INTEGER, InOut, check_output, in_out, integer, path, string, write_output
from .host import finish


def x02ajf() -> float:
    """Return the machine precision.

    Returns
    -------
    float
        ``2**-53``, the greatest relative error of rounding.
    """
    return float(_fortran.x02ajf())


def x02akf() -> float:
    """Return the smallest positive normal number.

    Returns
    -------
    float
        ``2**-1022``.
    """
    return float(_fortran.x02akf())


def x02alf() -> float:
    """Return the largest finite number.

    Returns
    -------
    float
        About 1.8e308.
    """
    return float(_fortran.x02alf())


def x02amf() -> float:
    """Return the safe range parameter.

    Returns
    -------
    float
        The next number above `x02akf`.
    """
    return float(_fortran.x02amf())


def x02bbf() -> int:
    """Return the largest Fortran integer.

    Returns
    -------
    int
        ``2**31 - 1``.
    """
    return int(_fortran.x02bbf())


def x02bef() -> int:
    """Return the number of decimal digits that a real always holds.

    Returns
    -------
    int
        15.
    """
    return int(_fortran.x02bef())


def x02bhf() -> int:
    """Return the base of the floating-point numbers.

    Returns
    -------
    int
        2.
    """
    return int(_fortran.x02bhf())


def x02bjf() -> int:
    """Return the number of binary digits of a real.

    Returns
    -------
    int
        53.
    """
    return int(_fortran.x02bjf())


def x02bkf() -> int:
    """Return the least exponent of a normal number.

    Returns
    -------
    int
        -1021.
    """
    return int(_fortran.x02bkf())


def x02blf() -> int:
    """Return the greatest exponent of a finite number.

    Returns
    -------
    int
        1024.
    """
    return int(_fortran.x02blf())


def x04aaf(iflag: int, nerr: InOut) -> int:
    """Get or set the unit for error messages.

    Parameters
    ----------
    iflag : int
        0 to get the unit, and 1 to set it.
    nerr : int, None or 0-d array
        The new unit: 6 is ``sys.stdout``, 0 is ``sys.stderr``, and a negative one is silent.

    Returns
    -------
    int
        The unit now in force.
    """
    unit: int = _fortran.x04aaf(integer("iflag", iflag), _unit("nerr", iflag, nerr))
    write_output(nerr, unit)
    return unit


def x04abf(iflag: int, nadv: InOut) -> int:
    """Get or set the unit for the echo of options.

    Parameters
    ----------
    iflag : int
        0 to get the unit, and 1 to set it.
    nadv : int, None or 0-d array
        The new unit: 6 is ``sys.stdout``, 0 is ``sys.stderr``, and a negative one is silent.

    Returns
    -------
    int
        The unit now in force.
    """
    unit: int = _fortran.x04abf(integer("iflag", iflag), _unit("nadv", iflag, nadv))
    write_output(nadv, unit)
    return unit


def _unit(name: str, iflag: int, value: InOut) -> int:
    """Convert a unit that is an input if IFLAG is 1, and otherwise only an output."""
    if iflag != 1:
        check_output(name, value, INTEGER)
        return 0
    if value is None:
        raise TypeError(f"{name} must be a unit number when iflag is 1, not None")
    return in_out(name, value)


def x04acf(iounit: int, file: str | os.PathLike[str], mode: int, ifail: InOut) -> int:
    """Connect a Fortran unit to a file.

    Parameters
    ----------
    iounit : int
        The unit.
    file : str or path
        The file.
    mode : int
        0 to read, 1 to write and 2 to append.
    ifail : int or 0-d array
        What an error does: 0 prints and raises `NagError`, -1 prints, 1 is silent.

    Returns
    -------
    ifail : int
        0 on success; 1, a bad `mode`; 2, 3 or 4, the file cannot be opened in mode 0, 1 or 2.
    """
    entry = in_out("ifail", ifail)
    code: int = _fortran.x04acf(
        integer("iounit", iounit), path("file", file), integer("mode", mode), entry
    )
    write_output(ifail, code)
    return finish("x04acf", entry, code, code)


def x04adf(iounit: int, ifail: InOut) -> int:
    """Close a Fortran unit.

    Parameters
    ----------
    iounit : int
        The unit.
    ifail : int or 0-d array
        What an error does: 0 prints and raises `NagError`, -1 prints, 1 is silent.

    Returns
    -------
    ifail : int
        0 on success; 1, the unit cannot be closed.
    """
    entry = in_out("ifail", ifail)
    code: int = _fortran.x04adf(integer("iounit", iounit), entry)
    write_output(ifail, code)
    return finish("x04adf", entry, code, code)


def x04baf(nout: int, rec: str) -> None:
    """Write one record without its trailing blanks, or one blank if it has nothing else.

    Parameters
    ----------
    nout : int
        The unit: 6 is ``sys.stdout``, 0 is ``sys.stderr``, and a negative one is silent.
    rec : str
        The record.
    """
    _fortran.x04baf(integer("nout", nout), string("rec", rec))
