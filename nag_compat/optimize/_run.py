"""The one place that calls the objective: budget, journal, history, progress and callback."""

import inspect
import math
import os
from array import array
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

import numpy as np

from .._routines.arguments import Reals, as_number, describe
from ._extras import progress_bar
from ._journal import Journal, describe_run
from ._problem import GREATEST_INTEGER, Problem
from ._result import OptimizeResult, Status

#: What a NAG-style objective returns to stop its solver: no value, and a negative INFORM.
HALT = (None, -1)


class Stop(Exception):
    """The run may make no more evaluations."""


class Run(ExitStack):
    """The evaluations of one run. As a context, it closes the journal and the progress bar."""

    def __init__(
        self, problem: Problem, maxfev: int, callback: Any, *, keep_points: bool, soft: bool = False
    ) -> None:
        super().__init__()
        self.problem = problem
        self.maxfev = maxfev
        self._most = GREATEST_INTEGER if soft else maxfev  # a soft limit is the solver's to keep
        self.values = array("d")
        self._points = bytearray() if keep_points or len(problem.lower) == 2 else None
        self._best_point = b""
        self.lowest = math.inf  # of the finite values
        self._stopped: Status | None = None
        self._report = None if callback is None else _reporter(callback)
        self._journal: Journal | None = None
        self._bar: Any = None

    def show_progress(self, name: str) -> None:
        """Count the evaluations on a progress bar."""
        self._bar = self.enter_context(progress_bar(self.maxfev, name, "call"))

    def keep_journal(
        self,
        path: str | os.PathLike[str],
        solver: str,
        settings: dict[str, Any],
        expected: int = GREATEST_INTEGER,
    ) -> None:
        """Replay the journal at a path, if there is one, and record new evaluations in it."""
        if not isinstance(path, str | os.PathLike):
            raise TypeError(f"journal must be a path, not {describe(path)}")
        self._journal = Journal(path, describe_run(self.problem, solver, settings), expected)
        self.callback(self._journal.close)

    def evaluate(self, x: Reals) -> float:
        """Return the value at a point, which the objective may keep or change, or raise Stop."""
        values, journal = self.values, self._journal
        if len(values) >= self._most:
            self._stopped = Status.BUDGET
            raise Stop
        point = x.tobytes()
        value = journal.recall(point) if journal else None
        if value is None:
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

    def _improve(self, point: bytes, value: float) -> None:
        self._best_point, self.lowest = point, value
        if self._bar is not None:
            self._bar.set_postfix_str(f"best {value:.8g}", refresh=False)
        if self._report:
            try:
                self._report(self.best(), value, len(self.values))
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

    def result(self, status: Status, message: str) -> OptimizeResult:
        """Make the result, with the solver's verdict unless the run has a prior one."""
        fun, nfev = self.lowest, len(self.values)
        if self._stopped is Status.CALLBACK:
            status, message = Status.CALLBACK, "The callback raised StopIteration."
        elif self._stopped is Status.BUDGET or status is Status.BUDGET:
            status, message = Status.BUDGET, f"The limit of {self.maxfev} evaluations was reached."
        if fun == math.inf:
            fun = self.values[0] if nfev else math.nan
            if status is not Status.FAILED:
                status, message = Status.NO_FINITE_VALUE, "fun returned no finite value."
        return OptimizeResult(
            message=message,
            success=status is Status.CONVERGED,
            status=int(status),
            fun=fun,
            x=self.best(),
            nfev=nfev,
            history=np.array(self.values),
            bounds=np.column_stack([self.problem.lower, self.problem.upper]),
            points=self.points() if len(self.problem.lower) == 2 else None,
        )


def one_number(value: Any) -> float:
    """Convert what an objective returned."""
    single = value[0] if isinstance(value, list | tuple) and len(value) == 1 else value
    number = as_number(single)
    if number is None:
        raise TypeError(f"fun must return one real number, not {describe(value)}")
    return number


def _reporter(callback: Any) -> Callable[[Reals, float, int], object]:
    """Adapt a callback in either of SciPy's conventions, which the name of its parameter tells."""
    if not callable(callback):
        raise TypeError(f"callback must be a function, not {describe(callback)}")
    try:
        parameters = set(inspect.signature(callback).parameters)
    except (TypeError, ValueError):
        parameters = set()
    if parameters != {"intermediate_result"}:
        return lambda x, fun, nfev: callback(x)
    return lambda x, fun, nfev: callback(
        intermediate_result=OptimizeResult(x=x, fun=fun, nfev=nfev)
    )
