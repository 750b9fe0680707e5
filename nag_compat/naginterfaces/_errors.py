"""NAG's exceptions and warnings, which `base.utils` exports."""

from typing import Any


class NagException(Exception):
    """The root of the errors and warnings.

    Attributes
    ----------
    msg : str
        The explanation, without the bracketed line that names the function.
    errno : int or None
        The Fortran routine's IFAIL, or None if it was never called.
    return_data : object
        With a solver's warning, the result that would have been returned. Otherwise None.
    """

    def __init__(
        self, msg: str = "", errno: int | None = None, return_data: Any = None, locus: str = ""
    ) -> None:
        # All four are in args, so that an error can be pickled and sent between processes.
        super().__init__(msg, errno, return_data, locus)
        self.msg = msg
        self.errno = errno
        self.return_data = return_data
        self._locus = locus

    def __str__(self) -> str:
        if not self._locus:
            return str(self.msg)
        # NAG's two further numbers are internal to its library.
        code = "" if self.errno is None else f", code {self.errno}:0,0"
        return f"(NAG Python function {self._locus}{code})\n{self.msg}"


class NagValueError(NagException, ValueError):
    """An argument or an option has a value that is not allowed."""


class NagShapeError(NagException, ValueError):
    """An array has the wrong shape."""


class NagTypeError(NagException, TypeError):
    """An argument, or the value of an objective, has the wrong type."""


class NagMemoryError(NagException, MemoryError):
    """Memory ran out."""


class NagLicenceError(NagException):
    """Never raised, since nag_compat needs no licence key. A script may still catch it."""


class NagWarning(NagException, Warning):
    """The root of the warnings, after which a function still returns its result."""


class NagAlgorithmicWarning(NagWarning):
    """A solver ended without doing all that was asked of it."""


class NagAlgorithmicMajorWarning(NagAlgorithmicWarning):
    """A solver ended early, and its result may be far from a solution."""


class NagCallbackTerminateWarning(NagWarning):
    """A callback stopped the solver by raising `UserCallbackTerminate`."""


class NagDeprecatedWarning(NagWarning):
    """Never issued, since nag_compat deprecates nothing. A script may still filter it."""


class UserCallbackTerminate(Exception):
    """Raise this in a callback to stop the solver, which warns and returns its best point."""
