"""Checks and conversions that make Python's arguments safe for Fortran."""

import numbers
import operator
import os
from typing import Any, SupportsFloat, SupportsIndex, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Reals: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.integer[Any]]
#: What may stand in the place of a scalar output. A 0-d array is written too.
Output: TypeAlias = SupportsFloat | NDArray[Any] | None
#: An integer that is read and then returned, as IFAIL is. A 0-d array is written too.
InOut: TypeAlias = SupportsIndex | None

REAL = np.dtype(np.float64)
INTEGER = np.dtype(np.intc)
_LEAST, _GREATEST = -(2**31), 2**31 - 1


def describe(value: object) -> str:
    """Say what kind of thing a value is, for a message."""
    if isinstance(value, np.ndarray):
        return f"an array of {value.dtype} with shape {value.shape}"
    return "None" if value is None else f"a value of type {type(value).__name__}"


def integer(name: str, value: SupportsIndex) -> int:
    """Convert an integer input."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {describe(value)}") from None
    if not _LEAST <= number <= _GREATEST:
        raise ValueError(f"{name} = {number} does not fit a 32-bit Fortran integer")
    return number


def as_number(value: Any) -> float | None:
    """Convert one real number in any guise, or return None if the value is something else."""
    if not isinstance(value, np.ndarray | np.generic) and _is_table(value):
        value = np.asarray(value)
    if isinstance(value, np.ndarray | np.generic):
        if value.size != 1 or value.dtype.kind not in "biufO":
            return None
        value = value.flat[0]
    if isinstance(value, str | bytes | np.complexfloating) or not hasattr(value, "__float__"):
        return None
    try:
        return float(value)
    except (TypeError, ValueError):
        return None


def _is_table(value: object) -> bool:
    """Say whether a value is an array of another library, which `float` may not take."""
    kind = type(value)
    return hasattr(kind, "__array__") and (hasattr(kind, "iloc") or not hasattr(kind, "__float__"))


def real(name: str, value: SupportsFloat) -> float:
    """Convert a real input."""
    number = value if isinstance(value, float) else as_number(value)
    if number is None:
        raise TypeError(f"{name} must be a real number, not {describe(value)}")
    return number


def string(name: str, value: str | bytes) -> bytes:
    """Convert a character input."""
    if isinstance(value, str):
        return value.encode(errors="replace")
    if not isinstance(value, bytes):
        raise TypeError(f"{name} must be a string, not {describe(value)}")
    return value


def path(name: str, value: str | bytes | os.PathLike[str]) -> bytes:
    """Convert the name of a file."""
    try:
        return os.fsencode(value)
    except TypeError:
        raise TypeError(f"{name} must be a path, not {describe(value)}") from None


def real_vector(name: str, value: ArrayLike, length: int) -> Reals:
    """Copy an input-only array, so that neither a callback nor an alias can change it."""
    try:
        array = np.asarray(value)
        if array.dtype.kind not in "biufO" or value is None:
            raise TypeError
        array = array.astype(REAL)
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be an array of real numbers, not {describe(value)}") from None
    return _as_vector(name, array, length)


def _as_vector(name: str, array: NDArray[Any], length: int) -> NDArray[Any]:
    """View an array as one-dimensional, and check that it is long enough."""
    if array.ndim != 1:
        view = np.atleast_1d(array.squeeze())
        if view.ndim != 1:
            raise ValueError(f"{name} must be a vector, not {describe(array)}")
        array = view
    if len(array) < length:
        raise ValueError(f"{name} must have at least {length} elements, but has {len(array)}")
    return array


def _writable(name: str, value: object, dtype: np.dtype[Any]) -> NDArray[Any]:
    """Check that an array can take values of the given type without loss."""
    if not isinstance(value, np.ndarray):
        raise TypeError(
            f"{name} is updated in place, so it must be a NumPy array, not {describe(value)}"
        )
    if value.dtype is not dtype:
        if dtype is REAL and (value.dtype.kind != "f" or value.itemsize < REAL.itemsize):
            raise TypeError(f"{name} receives reals, so it must be float64, not {value.dtype}")
        if dtype is INTEGER and value.dtype.kind not in "iu":
            raise TypeError(f"{name} receives integers, so it cannot be {value.dtype}")
    if not value.flags.writeable:
        raise ValueError(f"{name} is updated in place, but the array is read-only")
    return np.asarray(value)


def check_output(name: str, value: object, dtype: np.dtype[Any]) -> None:
    """Check what stands in the place of a scalar output."""
    if isinstance(value, np.ndarray):
        if _writable(name, value, dtype).size != 1:
            raise ValueError(f"{name} is a scalar, but {describe(value)} was given")
    elif value is not None and not isinstance(value, int | float | numbers.Number):
        raise TypeError(f"{name} must be None, a number or a 0-d array, not {describe(value)}")


def write_output(place: object, value: float | str) -> None:
    """Write a scalar output if an array was given for it."""
    if isinstance(place, np.ndarray):
        np.copyto(place, np.asarray(value), casting="unsafe")


def in_out(name: str, value: InOut) -> int:
    """Convert an integer that is both read and returned. None counts as 0."""
    if isinstance(value, np.ndarray):
        check_output(name, value, INTEGER)
        value = value.item()
    return 0 if value is None else integer(name, value)


class InPlace:
    """The arrays that one call updates.

    Fortran gets the caller's own memory where its layout allows, and otherwise a copy that is
    written back when the ``with`` block ends, as it is after an exception too.
    """

    __slots__ = ("_copies",)

    def __init__(self) -> None:
        self._copies: list[tuple[NDArray[Any], NDArray[Any], NDArray[Any]]] = []

    def __enter__(self) -> "InPlace":
        return self

    def __exit__(self, *exception: object) -> None:
        # Only what Fortran changed: the rest may be junk that the copy could not hold.
        for target, copy, before in self._copies:
            np.copyto(target, copy, casting="unsafe", where=copy != before)

    def vector(
        self, name: str, value: object, length: int, dtype: np.dtype[Any] = REAL
    ) -> NDArray[Any]:
        """Prepare an array of at least `length` elements."""
        return self._for_fortran(_as_vector(name, _writable(name, value, dtype), length), dtype)

    def matrix(self, name: str, value: object, rows: int, columns: int) -> Reals:
        """Prepare a real matrix, given as such or as a vector of its columns, as that vector."""
        array = _writable(name, value, REAL)
        rows, columns = max(rows, 0), max(columns, 0)
        if array.ndim == 1:
            return self.vector(name, array, rows * columns)
        if array.ndim != 2 or array.shape[0] < rows or array.shape[1] < columns:
            raise ValueError(f"{name} must have shape ({rows}, {columns}), not {array.shape}")
        return self._for_fortran(array[:rows, :columns], REAL).reshape(-1, order="F")

    def workspace(self, name: str, value: object, dtype: np.dtype[Any]) -> NDArray[Any]:
        """Prepare IUSER or RUSER for compiled code, which gets any contiguous array as it lies."""
        if value is None:
            return np.zeros(1, dtype)
        array = _writable(name, value, dtype)
        if (
            dtype is INTEGER
            and array.size
            and not _LEAST <= array.min() <= array.max() <= _GREATEST
        ):
            raise ValueError(f"{name} holds a value that does not fit a 32-bit Fortran integer")
        if array.flags.f_contiguous:
            return self._for_fortran(array, dtype)
        return self._for_fortran(array.T, dtype).T

    def _for_fortran(self, array: NDArray[Any], dtype: np.dtype[Any]) -> NDArray[Any]:
        if array.dtype == dtype and array.flags.f_contiguous and array.flags.aligned:
            return array
        # Clipped, an integer that is out of range stays out of range.
        source = np.clip(array.astype(REAL), _LEAST, _GREATEST) if dtype is INTEGER else array
        copy = np.array(source, dtype, order="F")
        self._copies.append((array, copy, copy.copy()))
        return copy
