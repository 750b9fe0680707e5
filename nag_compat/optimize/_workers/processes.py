"""Processes that a run starts for itself, and that never outlive it."""

import multiprocessing
import os
import signal
import sys
import threading
from concurrent.futures import Future, ProcessPoolExecutor
from multiprocessing.connection import wait
from typing import Any

from .._objective import Objective, Outcome
from .base import Workers

_MOST_ON_WINDOWS = 61


class OwnProcesses(Workers):
    """A pool whose processes get the objective as they start.

    Two pipes, which nobody empties, each tell all of them one thing: to begin nothing more, since
    a pool cannot cancel what it has queued, and to exit at once.
    """

    def __init__(self, objective: Objective, number: int) -> None:
        super().__init__(objective)
        self._number = min(number, _MOST_ON_WINDOWS) if sys.platform == "win32" else number
        self._unfinished: set[Future[Outcome]] = set()

    def open(self) -> None:
        withdrawn, self._withdraw = map(self.enter_context, multiprocessing.Pipe(duplex=False))
        abandoned, self._abandon = map(self.enter_context, multiprocessing.Pipe(duplex=False))
        self._pool = ProcessPoolExecutor(
            self._number, initializer=_start, initargs=(self.objective, withdrawn, abandoned)
        )
        self.callback(self._shut_down)

    def submit(self, point: bytes) -> Future[Outcome]:
        future = self._pool.submit(_evaluate, point)
        self._unfinished.add(future)
        future.add_done_callback(self._unfinished.discard)
        return future

    def withdraw(self, futures: list[Future[Outcome]]) -> None:
        self._withdraw.send_bytes(b"!")

    def _shut_down(self) -> None:
        if not all(future.done() for future in self._unfinished.copy()):
            self._abandon.send_bytes(b"!")
        self._pool.shutdown()


class _Worker:
    """The state of one process of the pool."""

    def __init__(self, objective: Objective, withdrawn: Any) -> None:
        self._objective, self._withdrawn = objective, withdrawn
        self._busy = self._interrupted = False

    def evaluate(self, point: bytes) -> Outcome:
        if self._withdrawn.poll():
            return None
        try:
            self._busy = True
            if self._interrupted:
                raise KeyboardInterrupt
            return self._objective.outcome(point)
        finally:
            self._busy = False

    def interrupt(self, *unused: object) -> None:
        """Let Ctrl-C end the objective but not the process, which would break the pool."""
        self._interrupted = True
        if self._busy:
            raise KeyboardInterrupt


_worker: _Worker


def _start(objective: Objective, withdrawn: Any, abandoned: Any) -> None:
    global _worker
    _worker = _Worker(objective, withdrawn)
    if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, _worker.interrupt)
    threading.Thread(target=_exit_with_the_run, args=(abandoned,), daemon=True).start()


def _exit_with_the_run(abandoned: Any) -> None:
    parent: Any = multiprocessing.parent_process()
    wait([abandoned, parent.sentinel])
    os._exit(1)


def _evaluate(point: bytes) -> Outcome:
    return _worker.evaluate(point)
