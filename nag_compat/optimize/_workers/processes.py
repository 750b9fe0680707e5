"""Processes that a run starts for itself, and that never outlive it."""

import multiprocessing
import os
import signal
import sys
import threading
from concurrent.futures import Future, ProcessPoolExecutor
from typing import Any

from .._objective import Objective, Outcome
from .base import Workers

_MOST_ON_WINDOWS = 61
_PR_SET_PDEATHSIG = 1


class OwnProcesses(Workers):
    """A pool whose processes get the objective as they start.

    A pool cannot cancel what it has queued, so a pipe, which nobody empties, tells all of them to
    begin nothing more.
    """

    def __init__(self, objective: Objective, number: int) -> None:
        super().__init__(objective)
        self._number = min(number, _MOST_ON_WINDOWS) if sys.platform == "win32" else number
        self._unfinished: set[Future[Outcome]] = set()

    def open(self) -> None:
        withdrawn, self._withdraw = map(self.enter_context, multiprocessing.Pipe(duplex=False))
        # A fork server would be the workers' parent, and it lives as long as they do.
        method = multiprocessing.get_start_method()
        context = multiprocessing.get_context("spawn" if method == "forkserver" else method)
        self._pool = ProcessPoolExecutor(self._number, context, _start, (self.objective, withdrawn))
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
            # The pool has no public way to do this before Python 3.14.
            for process in list(self._pool._processes.values()):
                process.kill()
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


def _start(objective: Objective, withdrawn: Any) -> None:
    global _worker
    _worker = _Worker(objective, withdrawn)
    if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, _worker.interrupt)
    _die_with_the_run()


def _die_with_the_run() -> None:
    """Have the kernel kill this process, where it can: a thread must wait for the GIL."""
    parent: Any = multiprocessing.parent_process()

    def watch() -> None:
        parent.join()
        os._exit(1)

    if not _request_death_signal():
        threading.Thread(target=watch, daemon=True).start()
    elif os.getppid() != parent.pid:  # it died before the request
        os._exit(1)


def _request_death_signal() -> bool:
    try:
        import ctypes  # which Python may have been built without
    except ImportError:
        return False
    kill = ctypes.c_ulong(signal.SIGKILL) if sys.platform == "linux" else None
    return kill is not None and not ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, kill)


def _evaluate(point: bytes) -> Outcome:
    return _worker.evaluate(point)
