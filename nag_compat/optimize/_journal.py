"""An open journal: its lock, the replay of its evaluations, and durable writing."""

import errno
import os
import stat
import warnings
import weakref
from array import array
from collections import defaultdict, deque
from contextlib import suppress
from pathlib import Path
from typing import Any

from . import _fingerprint, _journal_format
from ._journal_format import JournalError
from ._problem import Problem

_REMEDY = "It has not been changed. To start afresh, give another path"
_ARGS_REMEDY = ' If the new args give the same values, set "args" to null in line 2.'

_open_journals: "weakref.WeakSet[Journal]" = weakref.WeakSet()


def describe_run(problem: Problem, solver: str, settings: dict[str, Any]) -> dict[str, Any]:
    """Make the header of a run, from all that decides its points."""
    # JSON has no infinity.
    lower, upper = (
        [None if abs(bound) == float("inf") else bound for bound in bounds.tolist()]
        for bounds in (problem.lower, problem.upper)
    )
    return {
        "solver": solver,
        "lower": lower,
        "upper": upper,
        **settings,
        "args": _fingerprint.of_data(problem.args),
        "fun": _fingerprint.of_function(problem.fun),
    }


class Journal:
    """A journal, locked until it is closed. A file that exists changes only when one is added to.

    The run must ask for the first `ordered` evaluations in the order in which they were recorded.
    Any later ones are looked up by their points.
    """

    def __init__(self, path: str | os.PathLike[str], header: dict[str, Any], ordered: int) -> None:
        self._path = Path(path)
        self._point_size = 8 * len(header["lower"])
        self._descriptor = os.open(self._path, os.O_RDWR | os.O_CREAT | os.O_NONBLOCK, 0o666)
        try:
            _open_journals.add(self)
            self._lock()
            self._load(header)
        except BaseException:
            self.close()
            raise
        self._replayed = 0
        self._ordered = min(ordered, self._count)
        self._later: defaultdict[bytes, deque[float]] = defaultdict(deque)
        for index in range(self._ordered, self._count):
            self._later[self._point(index)].append(self._values[index])

    def close(self) -> None:
        """Close the file, which releases the lock."""
        _open_journals.discard(self)
        descriptor, self._descriptor = self._descriptor, -1
        if descriptor >= 0:
            os.close(descriptor)

    def recall(self, point: bytes) -> float | None:
        """Return the recorded value of the next evaluation, or None if it has yet to be made."""
        index = self._replayed
        if index >= self._ordered:
            values = self._later.get(point)
            return values.popleft() if values else None
        if point != self._point(index):
            old, new = (array("d", each).tolist() for each in (self._point(index), point))
            raise self._refusal(
                f"has evaluation {index + 1} at {old}, but this run asks for {new}, so another "
                f"release of nag_compat may have written it. {_REMEDY}"
            )
        self._replayed += 1
        return self._values[index]

    def add(self, point: bytes, value: float) -> None:
        """Put an evaluation on the disk."""
        coordinates = array("d", point).tolist()
        try:
            self._append(_journal_format.record_line(self._count + 1, value, coordinates))
        except OSError as error:
            raise OSError(
                error.errno,
                f"{error.strerror}: evaluation {self._count + 1}, fun({coordinates}) = {value!r}, "
                f"could not be saved. The {self._count} before it are safe, and a new run will "
                "resume from them",
                str(self._path),
            ) from error
        self._count += 1

    def _point(self, index: int) -> bytes:
        return self._points[index * self._point_size : (index + 1) * self._point_size]

    def _refusal(self, reason: str) -> JournalError:
        return JournalError(f"The file {self._path} {reason}.")

    def _lock(self) -> None:
        import fcntl  # not on every system, and needed for nothing else

        if not stat.S_ISREG(os.fstat(self._descriptor).st_mode):
            raise self._refusal("is not a regular file, so it cannot be a journal")
        try:
            fcntl.flock(self._descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise self._refusal("is in use as the journal of another run") from None
        except OSError as error:
            if error.errno not in (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP):
                raise
            _warn(f"{self._path} cannot be locked, so make sure that no other run uses it")

    def _load(self, header: dict[str, Any]) -> None:
        with open(self._descriptor, "rb", closefd=False) as file:
            try:
                contents = _journal_format.read(file)
            except ValueError as error:
                raise self._refusal(str(error)) from None
        self._values, self._points = contents.values, contents.points.tobytes()
        self._count, self._size = len(contents.values), contents.size
        self._tidy = False
        if contents.header is None:
            self._start(header)
        else:
            self._compare(contents.header, header)

    def _start(self, header: dict[str, Any]) -> None:
        try:
            self._append(_journal_format.header_lines(header))
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(self._path)) from error
        # A new file's name is durable once its folder is, where the system allows that.
        with suppress(OSError):
            folder = os.open(self._path.resolve().parent, os.O_RDONLY)
            try:
                os.fsync(folder)
            finally:
                os.close(folder)

    def _compare(self, old: dict[str, Any], new: dict[str, Any]) -> None:
        for key, value in new.items():
            if old.get(key) == value or key == "fun" or (key == "args" and old.get(key) is None):
                continue
            if key == "args":
                difference = "args had other values." + _ARGS_REMEDY
            else:
                difference = f"{key} was {old.get(key)}, and is now {value}."
            raise self._refusal(f"is the journal of a different problem: {difference} {_REMEDY}")
        # An edit may only have mended the crash, so it must not cost the evaluations.
        if self._count and old.get("fun") not in (None, new["fun"]):
            _warn(
                f"fun is not the code that started the journal {self._path}. Its {self._count} "
                "values are used unchecked: if fun now gives others, use a new journal"
            )

    def _append(self, text: bytes) -> None:
        if not self._tidy:
            os.ftruncate(self._descriptor, self._size)
            if self._size and os.pread(self._descriptor, 1, self._size - 1) != b"\n":
                text = b"\n" + text
            self._tidy = True
        written = 0
        while written < len(text):
            written += os.pwrite(self._descriptor, text[written:], self._size + written)
        os.fsync(self._descriptor)
        self._size += written


def _warn(message: str) -> None:
    warnings.warn(message, RuntimeWarning, stacklevel=2)


def _close_in_child() -> None:
    """Keep an objective's forked workers, which can outlive a killed run, from holding its lock."""
    for journal in list(_open_journals):
        journal.close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_close_in_child)
