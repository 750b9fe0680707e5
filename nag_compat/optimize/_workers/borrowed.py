"""The caller's pools and maps, whose workers may be anywhere and cannot be addressed one by one.

A task carries only a name for the objective. A worker looks for that in its own memory, and then
in a temporary file. If it finds neither, as on another machine, the point is sent again with the
objective itself, which the worker keeps.
"""

import functools
import pickle
import tempfile
import uuid
from abc import abstractmethod
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeAlias

from .._objective import Failure, Objective, Outcome
from .base import Workers

_Task: TypeAlias = Callable[[bytes], Outcome]

_of_own_runs: dict[str, Objective] = {}
_received: dict[str, tuple[Objective, Path | None]] = {}


def _evaluate(name: str, file: Path | None, sent: Objective | None, point: bytes) -> Outcome:
    objective = _of_own_runs.get(name) or _receive(name, file, sent)
    return None if objective is None else objective.outcome(point)


def _receive(name: str, file: Path | None, objective: Objective | None) -> Objective | None:
    if kept := _received.get(name):
        return kept[0]
    if objective is None and file is not None:
        with suppress(Exception), file.open("rb") as stream:
            # The name is checked first, since elsewhere this path could be anybody's file.
            if stream.read(len(name)) == name.encode():
                objective = pickle.load(stream)
    if objective is not None:
        # A run removes its file as it ends, so its objective can then be forgotten.
        for other, (_, its_file) in _received.copy().items():
            if its_file is None or not its_file.exists():
                _received.pop(other, None)
        _received[name] = objective, file
    return objective


class _Borrowed(Workers):
    def __init__(self, objective: Objective, pool: Any) -> None:
        super().__init__(objective)
        self._pool = pool

    def open(self) -> None:
        name = uuid.uuid4().hex
        _of_own_runs[name] = self.objective
        self.callback(_of_own_runs.pop, name)
        file = self._save(name)
        self._task = functools.partial(_evaluate, name, file, None)
        self._laden_task = functools.partial(_evaluate, name, file, self.objective)

    def _save(self, name: str) -> Path | None:
        """Return None on any failure: the pool may need no pickle, or have a better way."""
        try:
            folder = self.enter_context(
                tempfile.TemporaryDirectory(prefix="nag_compat-", ignore_cleanup_errors=True)
            )
            file = Path(folder, "objective")
            with file.open("wb") as stream:
                stream.write(name.encode())
                pickle.dump(self.objective, stream, pickle.HIGHEST_PROTOCOL)
        except Exception:
            return None
        return file

    def submit(self, point: bytes) -> Future[Outcome]:
        return self._send(self._task, point)

    def resubmit(self, point: bytes) -> Future[Outcome]:
        return self._send(self._laden_task, point)

    @abstractmethod
    def _send(self, task: _Task, point: bytes) -> Future[Outcome]: ...


class BorrowedExecutor(_Borrowed):
    """Any `concurrent.futures.Executor`."""

    def _send(self, task: _Task, point: bytes) -> Future[Outcome]:
        future: Future[Outcome] = self._pool.submit(task, point)
        return future


class BorrowedPool(_Borrowed):
    """A `multiprocessing.Pool`, which can cancel nothing."""

    def _send(self, task: _Task, point: bytes) -> Future[Outcome]:
        future: Future[Outcome] = Future()
        future.set_running_or_notify_cancel()
        self._pool.apply_async(_survive, (task, point), {}, future.set_result, future.set_exception)
        return future


def _survive(task: _Task, point: bytes) -> Outcome:
    """Outlive Ctrl-C and `sys.exit`, since a Pool never answers for a worker that has died."""
    try:
        return task(point)
    except BaseException as error:
        return Failure(error)


class BorrowedMap(_Borrowed):
    """A function like `map`. It is called from the run's thread, with all the waiting points."""

    def __init__(self, objective: Objective, mapper: Any) -> None:
        super().__init__(objective, mapper)
        self._waiting: dict[_Task, dict[bytes, Future[Outcome]]] = {}

    def _send(self, task: _Task, point: bytes) -> Future[Outcome]:
        future = self._waiting.setdefault(task, {})[point] = Future()
        return future

    def attend(self) -> None:
        while self._waiting:
            task, batch = self._waiting.popitem()
            fault: Exception = ValueError("workers must give a result for each item, as map does")
            try:
                # The point comes back with its outcome, so that a map may answer in any order.
                for point, outcome in self._pool(functools.partial(_labelled, task), list(batch)):
                    batch.pop(point).set_result(outcome)
            except Exception as error:
                fault = error
            for future in batch.values():
                future.set_exception(fault)

    def withdraw(self, futures: list[Future[Outcome]]) -> None:
        self._waiting.clear()
        super().withdraw(futures)


def _labelled(task: _Task, point: bytes) -> tuple[bytes, Outcome]:
    return point, task(point)
