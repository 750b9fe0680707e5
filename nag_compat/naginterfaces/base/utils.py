"""The exceptions, the warnings and the manager of files."""

import ctypes
from typing import TYPE_CHECKING

import numpy as np

from .._absent import explainer
from .._errors import (
    NagAlgorithmicMajorWarning,
    NagAlgorithmicWarning,
    NagCallbackTerminateWarning,
    NagDeprecatedWarning,
    NagException,
    NagLicenceError,
    NagMemoryError,
    NagShapeError,
    NagTypeError,
    NagValueError,
    NagWarning,
    UserCallbackTerminate,
)
from .._files import FileObjManager

__all__ = [
    "EngineIntCType",
    "EngineIntNumPyType",
    "FileObjManager",
    "Handle",
    "NagAlgorithmicMajorWarning",
    "NagAlgorithmicWarning",
    "NagCallbackTerminateWarning",
    "NagDeprecatedWarning",
    "NagException",
    "NagLicenceError",
    "NagMemoryError",
    "NagShapeError",
    "NagTypeError",
    "NagValueError",
    "NagWarning",
    "UserCallbackTerminate",
]

#: The Fortran routines' integer, in ctypes and in NumPy.
EngineIntCType = ctypes.c_int
EngineIntNumPyType = np.intc


class Handle:
    """NAG's type of problem handle, for imports and annotations. No function here takes one."""


# Tracebacks, help and pickles then name the public module.
for _name in __all__:
    if not _name.startswith("Engine"):
        globals()[_name].__module__ = __name__

if not TYPE_CHECKING:
    __getattr__ = explainer(__name__)
