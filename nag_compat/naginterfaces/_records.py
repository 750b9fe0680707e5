"""Keeping what Fortran prints during one call, in one thread, out of the standard streams."""

from collections.abc import Callable
from contextvars import ContextVar

from .._routines import host

#: While this holds a list, the records for the standard streams go into it.
diverted: ContextVar[list[str] | None] = ContextVar("diverted", default=None)


def _divertible(write: Callable[[bytes], None]) -> Callable[[bytes], None]:
    def keep_or_write(record: bytes) -> None:
        if (records := diverted.get()) is None:
            write(record)
        else:
            records.append(record.decode(errors="replace"))

    return keep_or_write


# The extension looks these up by name for each record.
vars(host).update(
    print_output=_divertible(host.print_output), print_error=_divertible(host.print_error)
)
