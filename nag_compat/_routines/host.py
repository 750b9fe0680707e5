"""What Fortran calls in place of printing and stopping, and the exception that results."""

import sys
import threading
from contextvars import ContextVar
from typing import Any, TextIO, TypeVar

Result = TypeVar("Result")

_halt = threading.local()

#: While this holds a list, the records for the standard streams go into it.
diverted: ContextVar[list[str] | None] = ContextVar("diverted", default=None)


class NagError(RuntimeError):
    """A routine failed after it was entered with ``ifail = 0``, where Fortran would stop.

    Attributes
    ----------
    ifail : int
        The exit value of IFAIL.
    message : str
        The explanation that was printed.
    result : object
        What the routine would have returned. Its arrays have been updated as usual.
    routine : str
        The routine's name.
    """

    __module__ = "nag_compat"

    def __init__(self, routine: str, ifail: int, message: str, result: Any) -> None:
        super().__init__(routine, ifail, message, result)
        self.routine = routine
        self.ifail = ifail
        self.message = message
        self.result = result

    def __str__(self) -> str:
        return f"{self.routine}: IFAIL = {self.ifail}. {self.message}"


def print_output(record: bytes) -> None:
    """Write one record of unit 6."""
    _print(record, sys.stdout)


def print_error(record: bytes) -> None:
    """Write one record of unit 0."""
    _print(record, sys.stderr)


def _print(record: bytes, stream: TextIO) -> None:
    text = record.decode(errors="replace")
    if (records := diverted.get()) is None:
        print(text, file=stream)
    else:
        records.append(text)


def note_halt(message: bytes) -> None:
    """Keep the message of a hard failure until the routine has returned."""
    _halt.message = message.decode(errors="replace").replace("\n", " ")


def finish(routine: str, mode: int, ifail: int, result: Result) -> Result:
    """Return a routine's result, unless it failed and IFAIL on entry, `mode`, was 0."""
    if ifail != 0 and mode == 0:
        raise NagError(routine, ifail, _halt.message, result)
    return result
