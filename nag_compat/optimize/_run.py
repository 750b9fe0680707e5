"""The one place that calls the objective: limits, journal, workers, history and callback."""

import inspect
import math
import os
from array import array
from collections.abc import Callable
from contextlib import ExitStack
from time import monotonic
from typing import Any

import numpy as np

from .._routines.arguments import Reals, describe
from ._extras import progress_bar
from ._findings import Findings
from ._journal import Journal
from ._limits import Limits
from ._lookahead import Lookahead
from ._minima import distinct_minima
from ._objective import Objective, one_number
from ._problem import GREATEST_INTEGER, Problem
from ._result import OptimizeResult, Status
from ._workers import choose_workers

_NOTHING, _NO_LIMITS = Findings(), Limits()
_ELSEWHERE = (
    Status.STALLED,
    "x is the lowest point of the journal, which this run did not come to. It may not be a "
    "minimum: start bobyqa from it.",
)


class Stop(Exception):
    """The run may make no more evaluations."""


class Run(ExitStack):
    """The evaluations of one run. As a context, it closes its workers, journal and progress bar.

    The solver may end it after `maxfev` evaluations. The run itself does so after `most`, which
    is by default the same.
    """

    def __init__(
        self,
        problem: Problem,
        maxfev: int,
        callback: Any,
        *,
        keep_points: bool,
        most: int | None = None,
        limits: Limits = _NO_LIMITS,
    ) -> None:
        super().__init__()
        self.problem = problem
        self._objective = Objective(problem.fun, problem.args)
        self.maxfev = maxfev
        self.most = min(most or maxfev, limits.calls)
        # The limit to report. With none of its own, the run leaves `maxfev` to the solver.
        self._longest = most if most and most < GREATEST_INTEGER else maxfev
        self._limits = limits
        self._deadline = monotonic() + limits.maxtime
        self._is_timed = False  # until one new value has come, so that a journal always grows
        self.values = array("d")
        self._points = bytearray() if keep_points or len(problem.lower) == 2 else None
        self._best_point = b""
        self.lowest = math.inf  # of the finite values
        self._bests = 0  # the finite values that were the lowest so far
        self._stopped: tuple[Status, str] | None = None  # by the target, the clock or the callback
        self._is_spent = False  # whether the solver has asked for more than `most`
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
        if self._lookahead is not None and not (self._stopped or self._is_late()):
            # Nothing past `maxfev` is certain until the solver has gone past it.
            end = min(self.maxfev, self.most) if len(self.values) < self.maxfev else self.most
            self._lookahead.announce(
                (x.tobytes() for x in np.asarray(points, np.float64)),
                end - len(self.values),
                self._journal.replay.holds if self._journal else lambda point: False,
            )

    def evaluate(self, x: Reals) -> float:
        """Return the value at a point, which the objective may keep or change, or raise Stop."""
        values, journal = self.values, self._journal
        if self._stopped:
            raise Stop
        if len(values) >= self.most:
            self._is_spent = True
            raise Stop
        point = x.tobytes()
        value = journal.replay.recall(point) if journal else None
        if value is None and self._limits.maxtime < math.inf:
            self._keep_time(point)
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
            self._bar.total = self.maxfev if len(values) <= self.maxfev else self._longest
            self._bar.update()
        if -math.inf < value < self.lowest:
            self._improve(point, value)
        elif not self._best_point:
            self._best_point = point
        return value

    def answer(self, x: Reals, coming: Reals | None = None) -> float | None:
        """Serve as a solver's callback: foresee the columns of `coming`, and give None to stop."""
        if coming is not None:
            self.foresee(coming.T)
        try:
            return self.evaluate(x)
        except Stop:
            return None

    def _is_late(self) -> bool:
        return self._is_timed and monotonic() >= self._deadline

    def _keep_time(self, point: bytes) -> None:
        """After the deadline, go on only through the values that workers had already begun."""
        if self._is_late() and not (self._lookahead and self._lookahead.is_paid_for(point)):
            self._stopped = _limit_of(f"{self._limits.maxtime:g} seconds")
            raise Stop
        self._is_timed = True

    def _from_workers(self, lookahead: Lookahead, point: bytes, recalled: float | None) -> float:
        lookahead.reach(point)
        if recalled is not None:
            return recalled
        # The limit is on the calls really made, even if an announcement was wrong.
        if point not in lookahead and lookahead.calls >= self.most:
            self._is_spent = True
            raise Stop
        return lookahead.value(point)

    def _record(self, point: bytes, value: float) -> None:
        if self._journal:
            self._journal.add(point, value)

    @property
    def _iterations(self) -> int:
        return self._limits.iterations(len(self.values), self._bests)

    @property
    def _target_met(self) -> tuple[Status, str]:
        return Status.CONVERGED, f"The target of {self._limits.target} was reached."

    def _improve(self, point: bytes, value: float) -> None:
        self._best_point, self.lowest = point, value
        self._bests += 1
        if value <= self._limits.target:
            self._stopped = self._target_met  # at the next call, so that the solver has this value
        if self._bar is not None:
            self._bar.set_postfix_str(f"best {value:.8g}", refresh=False)
        if self._report:
            try:
                self._report(self.best(), value, len(self.values), self._iterations)
            except StopIteration:
                self._stopped = Status.CALLBACK, "The callback raised StopIteration."
                raise Stop from None

    def best(self) -> Reals:
        """Return the best point, or the first if no value is finite, or NaN before that."""
        if not self._best_point:
            return np.full(len(self.problem.lower), np.nan)
        return np.frombuffer(self._best_point).copy()

    def points(self) -> Reals:
        """Return the points that were kept, one in each row."""
        return np.array(np.frombuffer(self._points or b"")).reshape(-1, len(self.problem.lower))

    def _spent(self) -> str:
        if len(self.values) == self._limits.calls:
            return f"{self._limits.maxiter} iterations"
        return f"{self._longest} evaluations"

    def result(self, status: Status, message: str, found: Findings = _NOTHING) -> OptimizeResult:
        """Make the result, with the solver's verdict unless the run has a prior one."""
        x, fun, nfev = self.best(), self.lowest, len(self.values)
        # How far into a journal the run was free to go.
        reach = nfev if nfev >= min(self.maxfev, self.most) else math.inf
        if self._stopped:
            (status, message), reach, found = self._stopped, 0, Findings(noise=found.noise)
        elif self._is_spent or status is Status.BUDGET:
            (status, message), reach = _limit_of(self._spent()), nfev
        if self._journal and self._journal.was_left(reach):
            replay = self._journal.replay
            best = replay.best()
            if -math.inf < (value := float(replay.values[best])) < fun:
                both = np.array([replay.points[best], x]), np.array([value, fun])
                distinct = fun == math.inf or len(distinct_minima(*both, self.problem)[1]) == 2
                if value <= self._limits.target and status is not Status.CALLBACK:
                    (status, message), found = self._target_met, Findings(noise=found.noise)
                elif distinct and status is Status.CONVERGED:
                    status, message = _ELSEWHERE
                x, fun = both[0][0], value
        if status is Status.CONVERGED and -math.inf < self._limits.target < fun:
            message = f"The target of {self._limits.target} was not reached. {message}".strip()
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


def _limit_of(amount: str) -> tuple[Status, str]:
    return Status.BUDGET, f"The limit of {amount} was reached."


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
