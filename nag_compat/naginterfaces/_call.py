"""One call of a routine, with IFAIL, messages and callbacks turned into NAG's Python forms."""

import re
import warnings
from collections.abc import Callable, Mapping
from types import TracebackType
from typing import Any, TypeVar

from .._routines.arguments import describe, real
from .._routines.host import NagError, diverted
from ._errors import (
    NagAlgorithmicMajorWarning,
    NagException,
    NagMemoryError,
    NagShapeError,
    NagTypeError,
    NagValueError,
    NagWarning,
    UserCallbackTerminate,
)
from ._files import FileObjManager

Result = TypeVar("Result")

_NO_MEMORY = -999
_STOP = -1
_MESSAGE_PREFIX = " ** "
_CLOSING_LINES = 2
#: The one closing line of a failure that must stop no program, and so leaves IFAIL at 0.
_ADVICE = re.compile(r" \*\* WARNING from routine \w+: IFAIL is 0 in place of (-?\d+)")
_STOPPED = object()
_DEFAULT_MANAGER = FileObjManager()


class ShapeError(ValueError):
    """Raised inside a `Call`, this leaves it as `NagShapeError`."""


class Call:
    """The context in which a function checks its arguments and calls its routine with IFAIL = 0.

    An error of the checks or of the routine leaves the context as NAG's exception. Whatever a
    callback raises leaves it unchanged.
    """

    def __init__(self, function: str, io_manager: FileObjManager | None = None) -> None:
        self._locus = f"naginterfaces.base.{function}"
        self._manager = _DEFAULT_MANAGER if io_manager is None else io_manager
        if not isinstance(self._manager, FileObjManager):
            message = f"io_manager must be a FileObjManager, not {describe(io_manager)}"
            raise NagTypeError(message, locus=self._locus)
        self._records: list[str] = []
        self._callback_failed = False
        self._warning: tuple[type[NagWarning], str, int] | None = None

    def __enter__(self) -> "Call":
        self._token = diverted.set(self._records)
        return self

    def __exit__(
        self, kind: object, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        diverted.reset(self._token)
        for record in self._records:
            if not record.startswith(_MESSAGE_PREFIX):
                self._manager._advise(self._locus, record)
        if not self._callback_failed and (translated := self._translate(error)):
            raise translated from None

    def _translate(self, error: BaseException | None) -> NagException | None:
        if isinstance(error, NagError):
            kind = NagMemoryError if error.ifail == _NO_MEMORY else NagValueError
            return kind(self._message(error), error.ifail, locus=self._locus)
        for plain, nag, errno in (
            (ShapeError, NagShapeError, None),
            (ValueError, NagValueError, None),
            (TypeError, NagTypeError, None),
            (MemoryError, NagMemoryError, _NO_MEMORY),
        ):
            if isinstance(error, plain):
                return nag(str(error), errno, locus=self._locus)
        return None

    def _message(self, error: NagError) -> str:
        """Return the message in its printed lines or, if X04AAF sent those elsewhere, in one."""
        return self._printed(_CLOSING_LINES) or f"** {error.message}"

    def _printed(self, closing_lines: int) -> str:
        lines = [record.lstrip() for record in self._records if record.startswith(_MESSAGE_PREFIX)]
        return "\n".join(lines[:-closing_lines])

    def solve(
        self, solver: Callable[..., Result], warns: Mapping[int, type[NagWarning]], *arguments: Any
    ) -> Result:
        """Call a solver. After an IFAIL that is in `warns`, keep the warning for `finish`."""
        try:
            result = solver(*arguments)
        except NagError as error:
            if self._callback_failed or error.ifail not in warns:
                raise
            self._warning = warns[error.ifail], self._message(error), error.ifail
            result = error.result
        if self._records and (advice := _ADVICE.match(self._records[-1])):
            self._warning = NagAlgorithmicMajorWarning, self._printed(1), int(advice[1])
        return result

    def finish(self, result: Result) -> Result:
        """Return a solver's result, after any warning, which points to the script's own line."""
        if self._warning:
            kind, message, ifail = self._warning
            warnings.warn(kind(message, ifail, result, self._locus), stacklevel=3)
        return result

    def objective(
        self, objfun: Callable[..., Any], data: Any, name: str = "objfun"
    ) -> Callable[..., float | tuple[None, int]]:
        """Make a function that calls `objfun`, and returns what a routine wants of an objective."""
        run = self._guarded(name, objfun, data)

        def evaluate(*arguments: Any) -> float | tuple[None, int]:
            value = run(arguments)
            return (None, _STOP) if value is _STOPPED else real(f"the value of {name}", value)

        return evaluate

    def monitor(self, name: str, monitor: Callable[..., Any], data: Any) -> Callable[..., int]:
        """Make a function that calls a monitor, ignores its value, and returns INFORM."""
        run = self._guarded(name, monitor, data)
        return lambda *arguments: _STOP if run(arguments) is _STOPPED else 0

    def _guarded(
        self, name: str, callback: Callable[..., Any], data: Any
    ) -> Callable[[tuple[Any, ...]], Any]:
        if not callable(callback):
            raise TypeError(f"{name} must be a function, not {describe(callback)}")
        extra = () if data is None else (data,)

        def run(arguments: tuple[Any, ...]) -> Any:
            token = diverted.set(None)  # a routine that the callback calls prints as usual
            try:
                return callback(*arguments, *extra)
            except UserCallbackTerminate:
                return _STOPPED
            except BaseException:
                self._callback_failed = True
                raise
            finally:
                diverted.reset(token)

        return run
