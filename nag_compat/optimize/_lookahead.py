"""Evaluations that are started before the solver asks for them."""

import functools
import threading
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import Future
from contextlib import suppress

from ._objective import Failure, Outcome
from ._workers import Workers
from ._workers.executors import PATIENCE


class Lookahead:
    """Hands out the workers' values in the solver's order, whatever the order they arrive in.

    `record` gets each value as soon as it is known, on the thread that learns of it. That thread
    runs `_finish`; everything else belongs to the run's own.
    """

    def __init__(self, workers: Workers, record: Callable[[bytes, float], None]) -> None:
        self._workers, self._record = workers, record
        self.calls = 0  # that were started
        self._due: deque[bytes] = deque()  # announced, and not yet asked for
        self._futures: dict[bytes, Future[Outcome]] = {}  # started, and not yet asked for
        self._outcomes: dict[bytes, Outcome] = {}  # of those
        self._bounced: deque[bytes] = deque()  # those whose worker lacked the objective
        self._news = threading.Event()
        self._is_open = False

    def __contains__(self, point: bytes) -> bool:
        return point in self._futures

    def announce(self, points: Iterable[bytes], room: int, known: Callable[[bytes], bool]) -> None:
        """Start the points that are new, among the next `room` that the solver will ask for.

        A repeat takes room, but is started only when it is asked for, since the solver may reuse
        its first value. So too the values at one point reach the journal in the solver's order.
        """
        for point in points:
            if len(self._due) >= room:
                return
            self._due.append(point)
            if point not in self._futures and not known(point):
                self._start(point)

    def reach(self, point: bytes) -> None:
        """Note that the solver has come to a point, and so past any announced before it."""
        if point in self._due:
            while self._due.popleft() != point:
                pass

    def value(self, point: bytes) -> float:
        """Wait for the value at a point, or raise what its evaluation raised."""
        if point not in self._futures:
            self._start(point)
        while (outcome := self._outcomes.get(point)) is None:
            while self._bounced:
                self._submit(self._workers.resubmit, self._bounced.popleft())
            self._wait()
        del self._futures[point], self._outcomes[point]
        if isinstance(outcome, Failure):
            raise outcome.error
        return outcome

    def extra_value(self, point: bytes) -> float:
        """Wait for a value that is not counted in `calls`."""
        self.calls -= 1
        return self.value(point)

    def is_paid_for(self, point: bytes) -> bool:
        """Close, and say whether a value at the point has come all the same."""
        self.close()
        return isinstance(self._outcomes.get(point), float)

    def close(self) -> None:
        """Begin nothing more, and wait for what has begun, unless Ctrl-C interrupts that."""
        with self._workers:
            if not self._is_open:
                return
            self._is_open = False
            # The last go first, so that no worker begins a point beyond one that is dropped.
            self._workers.withdraw(list(reversed(self._futures.values())))
            with suppress(Exception):  # the workers are gone, and so there is nothing to wait for
                while any(point not in self._outcomes for point in self._futures):
                    self._wait()

    def _wait(self) -> None:
        self._workers.attend()
        self._news.wait(PATIENCE)
        self._news.clear()

    def _start(self, point: bytes) -> None:
        if not self._is_open:
            self._workers.open()
            self._is_open = True
        self.calls += 1
        self._submit(self._workers.submit, point)

    def _submit(self, submit: Callable[[bytes], Future[Outcome]], point: bytes) -> None:
        self._futures.pop(point, None)
        self._outcomes.pop(point, None)
        try:
            future = submit(point)
        except Exception as error:  # of a broken pool: the values before this one still count
            future = Future()
            future.set_exception(error)
        future.add_done_callback(functools.partial(self._finish, point))
        self._futures[point] = future

    def _finish(self, point: bytes, future: Future[Outcome]) -> None:
        outcome: Outcome = None
        try:
            error = future.exception()
            outcome = future.result() if error is None else Failure(error)
            if isinstance(outcome, float):
                self._record(point, outcome)
        except Exception as error:  # the future was cancelled, or the journal is full
            outcome = Failure(error)
        finally:
            self._outcomes[point] = outcome
            if outcome is None:
                self._bounced.append(point)
            self._news.set()
