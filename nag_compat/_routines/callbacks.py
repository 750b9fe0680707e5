"""The Python half of the callback bridge: what may be passed as a callback, and returned by one."""

import ctypes
import numbers
from _ctypes import CFuncPtr
from collections.abc import Callable
from types import FunctionType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .arguments import INTEGER, REAL, InPlace, as_number, describe


class Signatures(NamedTuple):
    """What a solver expects of its two callbacks."""

    objective_arguments: int
    monitor_name: str
    monitor_arguments: int
    dummy_monitor: Callable[..., int]


def prepare(
    solver: Signatures, objfun: Any, monitor: Any, iuser: Any, ruser: Any, arrays: InPlace
) -> tuple[Any, Any, Any, Any]:
    """Make the tuple that ``bridge_open`` takes."""
    objfun = _target("objfun", objfun, solver.objective_arguments)
    if monitor is solver.dummy_monitor:
        monitor = None
    if monitor is not None:
        monitor = _target(solver.monitor_name, monitor, solver.monitor_arguments)
    if not callable(objfun) or not (monitor is None or callable(monitor)):
        iuser = arrays.workspace("iuser", iuser, INTEGER)
        ruser = arrays.workspace("ruser", ruser, REAL)
    return objfun, monitor, iuser, ruser


def _target(name: str, callback: Any, arguments: int) -> Any:
    """Return a Python callable as it is, and compiled code as its address or f2py's capsule."""
    if type(callback) is FunctionType:
        return callback
    if type(callback).__name__ == "fortran" and hasattr(callback, "_cpointer"):
        return callback._cpointer
    if hasattr(callback, "address") and hasattr(callback, "ctypes"):  # a Numba cfunc
        callback = callback.ctypes
    if isinstance(callback, CFuncPtr):
        return _address(name, callback, arguments)
    if not callable(callback):
        raise TypeError(f"{name} must be a function, not {describe(callback)}")
    return callback


def _address(name: str, function: Any, arguments: int) -> int:
    """Return the address of a ctypes function, after checking what is known of its signature."""
    pointers = (ctypes._Pointer, ctypes.c_void_p)
    declared = function.argtypes
    if declared is not None and (
        len(declared) != arguments or not all(issubclass(kind, pointers) for kind in declared)
    ):
        raise TypeError(f"a compiled {name} must take {arguments} pointers, as Fortran passes them")
    address = ctypes.cast(function, ctypes.c_void_p).value
    if not address:
        raise ValueError(f"{name} is a null pointer")
    return address


def settle_objective(result: object, f: NDArray[Any], inform: NDArray[Any]) -> None:
    """Write what an objective returned into its F and INFORM."""
    value = result
    if isinstance(result, tuple) and len(result) == 2 and _is_integer(result[1]):
        value = result[0]
        settle_monitor(result[1], f, inform)
        if value is None:
            return
    number = as_number(value)
    if number is None:
        raise TypeError(
            f"objfun must return one real number f, or (f, inform), but returned {_kind(value)}"
        )
    f[...] = number


def settle_monitor(result: object, f: object, inform: NDArray[Any]) -> None:
    """Write what a monitor returned into its INFORM, of which only the sign matters."""
    number = as_number(result)
    if number is None or not number.is_integer():
        raise TypeError(f"a monitor must return None or an integer inform, not {_kind(result)}")
    if number < 0:
        inform[...] = -1


def _is_integer(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return value.size == 1 and value.dtype.kind in "iu"
    return isinstance(value, numbers.Integral)


def _kind(result: object) -> str:
    if isinstance(result, str | bytes):
        return f"the string {result[:40]!r}"
    if isinstance(result, list | tuple):
        return f"a vector ({type(result).__name__}) of length {len(result)}"
    if isinstance(result, np.ndarray) and result.size != 1:
        return f"a vector ({describe(result)})"
    return repr(result) if isinstance(result, float) else describe(result)
