"""An open journal: whether it is this run's, what it holds, and adding to it."""

import functools
import os
import threading
import warnings
from array import array
from collections.abc import Callable
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np

from .._problem import Problem
from . import digests, first_digest, format
from .check import Verdict, check, residual_error
from .file import JournalFile
from .format import JournalError
from .replay import Replay

_REMEDY = "It has not been changed. To start afresh, give another path"
_ARGS_REMEDY = ' If the new args give the same values, set "args" to null in line 2.'
_FUN_REMEDY = " If that is only rounding or noise, pass check_journal=False."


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
        self._path, self._n = Path(path), len(problem.lower)
        self._run = _describe_run(problem, solver, settings)
        self._header = self._run | {
            "args": first_digest.of_data(problem.args),
            "digests": {"data": digests.of_data(problem.args)},
            "release": _release(),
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

    def confirm(self, evaluate: Callable[[bytes], float]) -> None:
        """Evaluate the best point again, and refuse the journal if its value is not the same."""
        replay = self.replay
        if not replay:
            return
        best = replay.best()
        x, stored = replay.points[best], float(replay.values[best])
        rounding = residual_error(replay.points, replay.values, best)
        verdict, values, error = check(lambda: evaluate(x.tobytes()), stored, rounding)
        now = " or ".join(dict.fromkeys(map(repr, values)))
        change = f"fun({x.tolist()}) was {stored!r}, and is now {now}"
        if verdict is Verdict.DIFFERENT:
            raise self._other_problem(f"{change}.{_FUN_REMEDY}") from error
        if verdict is Verdict.NOISY:
            _warn(
                f"fun is noisy: {change}. The journal {self._path} is used, but a change in fun "
                "that is not far above the noise would go unnoticed"
            )
        elif verdict is Verdict.UNANSWERED:
            _warn(
                f"The {len(replay)} values of the journal {self._path} are used unchecked, since "
                f"fun({x.tolist()}) raised {error!r}. If fun now gives others, use a new journal"
            )

    def add(self, point: bytes, value: float) -> None:
        """Put an evaluation on the disk."""
        coordinates = array("d", point).tolist()
        with self._writing:
            count, size = self._extent
            line = format.record_line(count + 1, value, coordinates)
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
        Short of that, a gap shows nothing, since workers record out of order, unless another
        release began the journal.
        """
        replay = self.replay
        is_astray = self._is_inherited and replay.has_gaps()
        if not is_astray and not (replay.unused and reach >= len(replay)):
            return False
        _warn(
            f"This run has left the path in the journal {self._path}, which another release "
            "of nag_compat may have written. Its values are kept, and were used wherever they fit"
        )
        return True

    def _refusal(self, reason: str) -> JournalError:
        return JournalError(f"The file {self._path} {reason}.")

    def _other_problem(self, difference: str) -> JournalError:
        return self._refusal(f"is the journal of a different problem: {difference} {_REMEDY}")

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
                old, values, points, size = format.read(file)
            except ValueError as error:
                raise self._refusal(str(error)) from None
        if old is None:
            try:
                size = self._file.write(0, format.header_lines(self._header))
            except OSError as error:
                raise OSError(error.errno, error.strerror, str(self._path)) from error
        else:
            self._check_problem(old)
        self.replay = Replay(np.asarray(values), np.asarray(points).reshape(-1, self._n), expected)
        self._is_inherited = old is not None and old.get("release") != self._header["release"]
        self._extent = len(values), size

    def _check_problem(self, old: dict[str, Any]) -> None:
        for key, value in self._run.items():
            if old.get(key) != value:
                raise self._other_problem(f"{key} was {old.get(key)}, and is now {value}.")
        if isinstance(old.get("digests"), dict):
            is_same = old["digests"].get("data") == self._header["digests"]["data"]
        else:
            is_same = old.get("args") == self._header["args"]
        if not is_same and old.get("args") is not None:
            raise self._other_problem("args had other values." + _ARGS_REMEDY)


@functools.cache
def _release() -> str:
    try:
        return metadata.version("nag_compat")
    except metadata.PackageNotFoundError:  # as in a frozen application
        return "unknown"


def _warn(message: str) -> None:
    warnings.warn(message, RuntimeWarning, stacklevel=2)
