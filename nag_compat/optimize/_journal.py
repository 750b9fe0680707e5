"""An open journal: whether it is this run's, what it holds, and adding to it."""

import os
import threading
import warnings
from array import array
from pathlib import Path
from typing import Any

from . import _first_digests, _journal_format
from ._digests import Digests
from ._journal_file import JournalFile
from ._journal_format import JournalError
from ._problem import Problem
from ._replay import Replay

_REMEDY = "It has not been changed. To start afresh, give another path"
_ARGS_REMEDY = ' If the new args give the same values, set "args" to null in line 2.'


def _describe_run(problem: Problem, solver: str, settings: dict[str, Any]) -> dict[str, Any]:
    """Describe all that decides the points of a run, but for the objective."""
    # JSON has no infinity.
    lower, upper = (
        [None if abs(bound) == float("inf") else bound for bound in bounds.tolist()]
        for bounds in (problem.lower, problem.upper)
    )
    return {"solver": solver, "lower": lower, "upper": upper, **settings}


class Journal:
    """A journal, locked until it is closed. Any thread may add to it."""

    def __init__(
        self,
        path: str | os.PathLike[str],
        problem: Problem,
        solver: str,
        settings: dict[str, Any],
        expected: int,
    ) -> None:
        self._path, self._problem = Path(path), problem
        self._digests = Digests(problem.fun, problem.args)
        self._run = _describe_run(problem, solver, settings)
        self._header = self._run | {
            "args": _first_digests.of_data(problem.args),
            "fun": _first_digests.of_function(problem.fun),
            "digests": self._digests.parts,
        }
        self._extent = 0, 0  # the records and the bytes, together so that Ctrl-C cannot part them
        self._writing = threading.Lock()
        self._file = JournalFile(self._path)
        try:
            self._lock()
            self._load(expected)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        """Close the file, which releases the lock."""
        with self._writing:
            self._file.close()

    def recall(self, point: bytes) -> float | None:
        """Return the recorded value at a point, or None if it must be evaluated."""
        value = self.replay.recall(point)
        if value is None and (value := self.replay.repeat(point)) is not None:
            self.add(point, value)
        return value

    def add(self, point: bytes, value: float) -> None:
        """Put an evaluation on the disk."""
        coordinates = array("d", point).tolist()
        with self._writing:
            count, size = self._extent
            line = _journal_format.record_line(count + 1, value, coordinates)
            try:
                self._extent = count + 1, self._file.write(size, line)
            except OSError as error:
                raise OSError(
                    error.errno,
                    f"{error.strerror}: evaluation {count + 1}, fun({coordinates}) = {value!r}, "
                    f"could not be saved. The {count} before it are safe, and a new run will "
                    "resume from them",
                    str(self._path),
                ) from error

    def was_left(self, reach: float) -> bool:
        """Say whether a run that has ended took another path than the recorded one, and warn.

        A run on the same path would have used every record of a journal no longer than `reach`.
        Short of that, a gap shows nothing, since workers record out of order; but release 1.0 had
        no workers.
        """
        replay = self.replay
        if not replay.unused or not (reach >= len(replay) or (self._is_old and replay.has_gaps())):
            return False
        _warn(
            f"This run has left the path in the journal {self._path}, which another release "
            "of nag_compat may have written. Its values are kept, and were used wherever they fit"
        )
        return True

    def _refusal(self, reason: str) -> JournalError:
        return JournalError(f"The file {self._path} {reason}.")

    def _lock(self) -> None:
        if not self._file.is_regular():
            raise self._refusal("is not a regular file, so it cannot be a journal")
        try:
            locked = self._file.lock()
        except BlockingIOError:
            raise self._refusal("is in use as the journal of another run") from None
        if not locked:
            _warn(f"{self._path} cannot be locked, so make sure that no other run uses it")

    def _load(self, expected: int) -> None:
        with open(self._file.descriptor, "rb", closefd=False) as file:
            try:
                old, values, points, size = _journal_format.read(file)
            except ValueError as error:
                raise self._refusal(str(error)) from None
        self.replay = Replay(values, points.tobytes(), self._problem.lower.nbytes, expected)
        self._is_old = old is not None and not isinstance(old.get("digests"), dict)
        if old is None:
            try:
                size = self._file.write(0, _journal_format.header_lines(self._header))
            except OSError as error:
                raise OSError(error.errno, error.strerror, str(self._path)) from error
        else:
            self._check_problem(old)
            if values and (doubts := self._doubts(old)):
                _warn(
                    f"{'; '.join(doubts)}. Its {len(values)} values are used unchecked: if fun "
                    "now gives others, use a new journal"
                )
        self._extent = len(values), size

    def _differs(self, old: dict[str, Any], key: str, part: str) -> bool:
        """Compare the digest under a key, and the fuller one if the journal has it."""
        if old.get(key) is None:
            return False
        fuller = not self._is_old and old["digests"].get(part) != self._digests.parts[part]
        return bool(fuller or old[key] != self._header[key])

    def _check_problem(self, old: dict[str, Any]) -> None:
        differences = [
            f"{key} was {old.get(key)}, and is now {value}."
            for key, value in self._run.items()
            if old.get(key) != value
        ]
        if self._differs(old, "args", "data"):
            differences.append("args had other values." + _ARGS_REMEDY)
        for difference in differences:
            raise self._refusal(f"is the journal of a different problem: {difference} {_REMEDY}")

    def _doubts(self, old: dict[str, Any]) -> list[str]:
        """List what may have changed. An edit may only have mended the crash, so it is no error."""
        journal, doubts = f"the journal {self._path}", []
        if self._differs(old, "fun", "code"):
            doubts.append(f"fun is not the code that started {journal}, or holds other values")
        if self._differs(old, "args", "objects"):
            doubts.append(f"an object in args is not as it was at the start of {journal}")
        unseen = dict(self._digests.unseen)
        if self._is_old:
            unseen["args"] = _first_digests.unseen(self._problem.args)
        for key, kinds in unseen.items():
            if kinds and old.get(key) is not None:
                names = ", ".join(sorted(kinds))
                doubts.append(f"{journal} cannot tell whether the {names} in {key} has changed")
        return doubts


def _warn(message: str) -> None:
    warnings.warn(message, RuntimeWarning, stacklevel=2)
