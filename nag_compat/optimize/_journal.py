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

    Values are looked up by their points, so a journal serves even a release whose path differs.
    A run that makes a new evaluation before it has used `expected` of them gets a warning.
    """

    def __init__(self, path: str | os.PathLike[str], header: dict[str, Any], expected: int) -> None:
        self._path = Path(path)
        self._descriptor = os.open(self._path, os.O_RDWR | os.O_CREAT | os.O_NONBLOCK, 0o666)
        try:
            _open_journals.add(self)
            self._lock()
            self._load(header)
        except BaseException:
            self.close()
            raise
        self._expected = min(expected, self._count)  # how many more recalls should succeed
        self._unused: defaultdict[bytes, deque[float]] = defaultdict(deque)
        size = 8 * len(header["lower"])
        for index, value in enumerate(self._values):
            self._unused[self._points[index * size : (index + 1) * size]].append(value)

    def close(self) -> None:
        """Close the file, which releases the lock."""
        _open_journals.discard(self)
        descriptor, self._descriptor = self._descriptor, -1
        if descriptor >= 0:
            os.close(descriptor)

    def recall(self, point: bytes) -> float | None:
        """Return the next recorded value at a point, or None if there is none left."""
        if values := self._unused.get(point):
            self._expected -= 1
            return values.popleft()
        if self._expected > 0:
            self._expected = 0
            _warn(
                f"This run has left the path in the journal {self._path}, which another release "
                "of nag_compat may have written. Its values are kept, and used wherever they fit"
            )
        return None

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
