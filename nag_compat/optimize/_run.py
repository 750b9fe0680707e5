"""The one place that calls the objective: limits, journal, workers, history and callback."""

import inspect
import math
import os
from array import array
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

import numpy as np

from .._routines.arguments import Reals, describe
from ._extras import progress_bar
from ._findings import Findings
from ._journal import Journal
from ._lookahead import Lookahead
from ._minima import distinct_minima
from ._objective import Objective, one_number
from ._problem import GREATEST_INTEGER, Problem
from ._result import OptimizeResult, Status
from ._workers import choose_workers

_NOTHING = Findings()
_ELSEWHERE = (
    Status.STALLED,
    "x is the lowest point of the journal, which this run did not come to. It may not be a "
    "minimum: start bobyqa from it.",
)


class Stop(Exception):
    """The run may make no more evaluations."""


class Run(ExitStack):
    """The evaluations of one run. As a context, it closes its workers, journal and progress bar."""

    def __init__(
        self,
        problem: Problem,
        maxfev: int,
        callback: Any,
        *,
        keep_points: bool,
        soft: bool = False,
        maxiter: float = math.inf,
    ) -> None:
        super().__init__()
        self.problem = problem
        self._objective = Objective(problem.fun, problem.args)
        self.maxfev = maxfev
        self._most = GREATEST_INTEGER if soft else maxfev  # a soft limit is the solver's to keep
        self.values = array("d")
        self._points = bytearray() if keep_points or len(problem.lower) == 2 else None
        self._best_point = b""
        self.lowest = math.inf  # of the finite values
        self._bests = 0  # the finite values that were the lowest so far
        self._maxiter = maxiter
        self._stopped: Status | None = None
        self._report = None if callback is None else _reporter(callback)
        self._journal: Journal | None = None
        self._lookahead: Lookahead | None = None
        self._bar: Any = None

    def __exit__(self, *exception: Any) -> None:
        # The workers end first, since their last values go to the journal.
        if self._lookahead is not None:
            self.callback(self._lookahead.close)
        super().__exit__(*exception)

    def use_workers(self, executor: Any = None, workers: Any = 1) -> None:
        """Evaluate on an executor, or on SciPy's `workers`, if either asks for that."""
        chosen = choose_workers(self._objective, executor, workers)
        if chosen is not None:
            self._lookahead = Lookahead(chosen, self._record)

    @property
    def parallel(self) -> bool:
        """Whether it is worth while to call `foresee`."""
        return self._lookahead is not None

    def show_progress(self, name: str) -> None:
        """Count the evaluations on a progress bar."""
        self._bar = self.enter_context(progress_bar(self.maxfev, name, "call"))

    def keep_journal(
        self,
        path: str | os.PathLike[str],
        solver: str,
        settings: dict[str, Any],
        expected: int = GREATEST_INTEGER,
        *,
        check: bool = True,
    ) -> None:
        """Replay the journal at a path, if there is one, and record new evaluations in it."""
        if not isinstance(path, str | os.PathLike):
            raise TypeError(f"journal must be a path, not {describe(path)}")
        journal = Journal(path, self.problem, solver, settings, expected)
        self.callback(journal.close)
        # The check's calls are no part of the run, so they come before there is a journal to add
        # them to. They go to the workers, if any, since fun may run nowhere else.
        if check:
            lookahead = self._lookahead
            journal.confirm(lookahead.extra_value if lookahead else self._objective.value)
        self._journal = journal

    def foresee(self, points: Reals) -> None:
        """Start the points, one in each row, that `evaluate` is certain to be given next.

        They follow those of earlier announcements that it has not yet been given.
        """
        if self._lookahead is not None:
            self._lookahead.announce(
                (x.tobytes() for x in np.asarray(points, np.float64)),
                self._most - len(self.values),
                self._journal.replay.holds if self._journal else lambda point: False,
            )

    def evaluate(self, x: Reals) -> float:
        """Return the value at a point, which the objective may keep or change, or raise Stop."""
        values, journal = self.values, self._journal
        if len(values) >= self._most:
            self._stopped = Status.BUDGET
            raise Stop
        point = x.tobytes()
        value = journal.replay.recall(point) if journal else None
        if self._lookahead is not None:
            value = self._from_workers(self._lookahead, point, value)
        elif value is None:
            value = self.problem.fun(x, *self.problem.args)
            value = float(value) if isinstance(value, float) else one_number(value)
            if journal:
                journal.add(point, value)
        values.append(value)
        if self._points is not None:
            self._points += point
        if self._bar is not None:
            self._bar.update()
        if -math.inf < value < self.lowest:
            self._improve(point, value)
        elif not self._best_point:
            self._best_point = point
        return value

    def _from_workers(self, lookahead: Lookahead, point: bytes, recalled: float | None) -> float:
        lookahead.reach(point)
        if recalled is not None:
            return recalled
        # The limit is on the calls really made, even if an announcement was wrong.
        if point not in lookahead and lookahead.calls >= self._most:
            self._stopped = Status.BUDGET
            raise Stop
        return lookahead.value(point)

    def _record(self, point: bytes, value: float) -> None:
        if self._journal:
            self._journal.add(point, value)

    @property
    def _iterations(self) -> int:
        return max(self._bests - 1, 0)

    def _improve(self, point: bytes, value: float) -> None:
        self._best_point, self.lowest = point, value
        self._bests += 1
        if self._bests > self._maxiter:
            self._most = len(self.values)
        if self._bar is not None:
            self._bar.set_postfix_str(f"best {value:.8g}", refresh=False)
        if self._report:
            try:
                self._report(self.best(), value, len(self.values), self._iterations)
            except StopIteration:
                self._stopped = Status.CALLBACK
                raise Stop from None

    def best(self) -> Reals:
        """Return the best point, or the first if no value is finite, or NaN before that."""
        if not self._best_point:
            return np.full(len(self.problem.lower), np.nan)
        return np.frombuffer(self._best_point).copy()

    def points(self) -> Reals:
        """Return the points that were kept, one in each row."""
        return np.array(np.frombuffer(self._points or b"")).reshape(-1, len(self.problem.lower))

    def result(self, status: Status, message: str, found: Findings = _NOTHING) -> OptimizeResult:
        """Make the result, with the solver's verdict unless the run has a prior one."""
        x, fun, nfev = self.best(), self.lowest, len(self.values)
        reach = math.inf  # how far into a journal the run was free to go
        if self._stopped is Status.CALLBACK:
            status, message, reach = Status.CALLBACK, "The callback raised StopIteration.", 0
        elif self._stopped is Status.BUDGET and self._bests > self._maxiter:
            status, reach = Status.BUDGET, 0
            message = f"The limit of {self._maxiter} iterations was reached."
        elif self._stopped is Status.BUDGET or status is Status.BUDGET:
            status, reach = Status.BUDGET, nfev
            message = f"The limit of {self.maxfev} evaluations was reached."
        if self._journal and self._journal.was_left(reach):
            replay = self._journal.replay
            best = replay.best()
            if -math.inf < (value := float(replay.values[best])) < fun:
                both = np.array([replay.points[best], x]), np.array([value, fun])
                distinct = fun == math.inf or len(distinct_minima(*both, self.problem)[1]) == 2
                if distinct and status is Status.CONVERGED:
                    status, message = _ELSEWHERE
                x, fun = both[0][0], value
        if fun == math.inf:
            fun = self.values[0] if nfev else math.nan
            if status is not Status.FAILED:
                status, message = Status.NO_FINITE_VALUE, "fun returned no finite value."
        if status is not Status.CONVERGED:
            found = Findings(noise=found.noise)
        return OptimizeResult(
            message=found.after(message),
            success=status is Status.CONVERGED,
            status=int(status),
            fun=fun,
            x=x,
            nit=self._iterations,
            nfev=nfev,
            noise=found.noise,
            history=np.array(self.values),
            bounds=np.column_stack([self.problem.lower, self.problem.upper]),
            points=self.points() if len(self.problem.lower) == 2 else None,
        )


def _reporter(callback: Any) -> Callable[[Reals, float, int, int], object]:
    """Adapt a callback in either of SciPy's conventions, which the name of its parameter tells."""
    if not callable(callback):
        raise TypeError(f"callback must be a function, not {describe(callback)}")
    try:
        parameters = set(inspect.signature(callback).parameters)
    except (TypeError, ValueError):
        parameters = set()
    if parameters != {"intermediate_result"}:
        return lambda x, fun, nfev, nit: callback(x)
    return lambda x, fun, nfev, nit: callback(
        intermediate_result=OptimizeResult(x=x, fun=fun, nit=nit, nfev=nfev)
    )
