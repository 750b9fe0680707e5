"""Global minimisation by multilevel coordinate search."""

import os
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _fortran
from .._routines.arguments import Reals
from .._routines.options import default_comm, e05jdf
from ._findings import Findings
from ._from_scipy import read_options, start_may_come_second
from ._limits import Limits, make_limits
from ._minima import distinct_minima
from ._problem import GREATEST_INTEGER, Problem, budget, finite_vector, make_problem, starting_point
from ._result import OptimizeResult, Status
from ._run import Run

_LCOMM = 100
#: IINIT and SDLIST.
_SIMPLE_LIST, _LIST_FROM_START, _RANDOM_LIST = (0, 3), (3, 3), (4, 6)
#: How far the strong search goes for a verdict, if that is more than twice the default limit.
_MOST_PER_VARIABLE = 1000
_NO_LIMITS = Limits()
#: By the statuses of fortran/mcs/settings.f90. If the run has stopped the search, it knows why.
_CONVERGED, _CALL_LIMIT, _NO_MEMORY = (1, 2), 3, 4
_STALLED = Status.STALLED, "No more progress was possible. Try other bounds, or rescale fun."


@start_may_come_second
def mcs(
    fun: Callable[..., Any],
    bounds: Any = None,
    args: Any = (),
    *,
    x0: ArrayLike | None = None,
    maxfev: int | None = None,
    target: float | None = None,
    maxtime: float | None = None,
    compatible: bool = False,
    callback: Callable[..., object] | None = None,
    progress: bool = False,
    journal: str | os.PathLike[str] | None = None,
    check_journal: bool = True,
    executor: Any = None,
    workers: int | Callable[..., Any] = 1,
    **from_scipy: Any,
) -> OptimizeResult:
    """Search for the global minimum within bounds, without derivatives.

    The search is deterministic. It is multilevel coordinate search, which by default shares the
    evaluations with other strategies.

    This function can also be the `method` of `scipy.optimize.minimize`, whose `options` then hold
    the keywords below, or the `optimizer` of `scipy.stats.fit`.

    Parameters
    ----------
    fun : callable
        ``fun(x, *args)`` returns one real number. NaN or an infinity marks a bad point.
    bounds : sequence of pairs or scipy.optimize.Bounds
        ``(lower, upper)`` for each variable. None or an infinity is no bound, though finite ones
        serve better. Equal bounds fix a variable. `fun` is never called outside them. With `x0`,
        one pair may serve for all, or there may be none.
    args : tuple, optional
        Further arguments of `fun`.
    x0 : array_like, shape (n,), optional
        A point that is known to be good, or at least feasible. It is moved into the bounds, and the
        search starts there in place of the centre.
    maxfev : int, optional
        A hard limit on the evaluations. By default there are ``100 m**2`` for ``m`` free variables,
        and then more until a minimum is confirmed, up to ``max(1000 m, 200 m**2)``.
    target : float, optional
        A value that is low enough. The run ends, with success, at the first that is no greater.
    maxtime : float, optional
        The seconds after which no evaluation is begun. The result is then the best point so far.
    compatible : bool, optional
        Evaluate exactly the points that E05JBF does with its default options, in place of the
        stronger search. Without `maxfev`, the limit is then E05JBF's: about ``100 m**2``.
    callback : callable, optional
        Called at each new best point as ``callback(x)``, or with a result that has `x`, `fun`,
        `nit` and `nfev` if its parameter is named ``intermediate_result``. It may raise
        StopIteration.
    progress : bool, optional
        Show a progress bar, which needs tqdm.
    journal : path, optional
        A file that records each evaluation, and from which a repeated call resumes.
    check_journal : bool, optional
        Before resuming, call `fun` at the journal's best point, to see that it gives the same
        value. This is the default. The check is not counted in `nfev` or `maxfev`.
    executor, workers : optional
        Where `fun` is called, at several points at once when the search allows: as for `bobyqa`.
    **from_scipy
        What SciPy adds: as for `bobyqa`, but that `tol` is not used.

    Returns
    -------
    OptimizeResult
        With the distinct local minima in `xl` and their values in `funl`. Reaching a limit is a
        status, not an error. The stronger search usually spends all of `maxfev`, and succeeds if
        `x` is then a converged minimum and the budget was not small.

    Raises
    ------
    JournalError
        If `journal` belongs to another problem, is in use or is damaged.

    Examples
    --------
    >>> result = mcs(lambda x: (x[0] ** 2 - 1) ** 2 + x[0] / 4 + x[1] ** 2, [(-2, 2), (-1, 2)])
    >>> round(result.fun, 4)
    -0.2538
    """
    start = None if x0 is None else finite_vector("x0", x0)
    problem = make_problem(fun, args, bounds, None if start is None else len(start))
    options = read_options("mcs", "x0, compatible", problem, maxfev, from_scipy, depth=2)
    limits = make_limits(target, maxtime, options.maxiter, problem.free)
    search = GlobalSearch(problem, options.maxfev, compatible, callback, start, limits)
    with search.run as run:
        run.use_workers(executor, workers)
        if progress:
            run.show_progress("mcs")
        if journal is not None:
            # Past E05JBF's own limit, its path depends on whether that limit applies.
            expected = default_budget(problem) if compatible else GREATEST_INTEGER
            first = None if search.start is None else search.start.tolist()
            header = {"compatible": bool(compatible), "x0": first}
            run.keep_journal(journal, "mcs", header, expected, check=check_journal)
        result = search.result(*search.solve())
    return options.shown(result)


def default_budget(problem: Problem) -> int:
    """Return E05JBF's default Function Evaluations Limit."""
    return 100 * max(problem.free, 1) ** 2


class GlobalSearch:
    """One search, and the boxes and basket that it reports."""

    def __init__(
        self,
        problem: Problem,
        maxfev: Any,
        compatible: bool,
        callback: Any,
        start: Reals | None = None,
        limits: Limits = _NO_LIMITS,
    ) -> None:
        self._problem = problem
        self.start, self._lower, self._upper = start, problem.lower, problem.upper
        if start is not None:
            self.start, self._lower, self._upper = starting_point(problem, start)
        self._found = Findings()
        self._free = self._lower < self._upper
        self._basket = np.empty((0, 0))
        self._boxes: dict[bytes, None] | None = {} if len(problem.lower) == 2 else None
        self._options = [f"Strong Search = {'OFF' if compatible else 'ON'}"]
        most = usual = budget(maxfev, default_budget(problem))
        if maxfev is not None:
            # E05JBF's own limit is soft, and bends the path as it comes near. So a hard limit is
            # kept by the run, and a larger one then only makes the same path longer.
            limit = GREATEST_INTEGER if compatible else usual
            self._options.append(f"Function Evaluations Limit = {limit}")
        elif compatible:
            most = GREATEST_INTEGER
        else:
            most = budget(None, max(_MOST_PER_VARIABLE * problem.free, 2 * usual))
        self.run = Run(problem, usual, callback, keep_points=True, most=most, limits=limits)

    def solve(self, seed: int | None = None) -> tuple[Status, str]:
        """Search, from a random list if there is a seed, and return the verdict."""
        lower, upper, run = self._lower, self._upper, self.run
        n = len(lower)
        if (lower == upper).all():
            run.answer(lower.copy())
            return Status.CONVERGED, "The bounds fix every variable."
        comm = default_comm()
        for option in self._options + ([] if seed is None else [f"Random Seed = {seed}"]):
            e05jdf(option, comm, _LCOMM, 0)
        if self.start is None:
            (iinit, sdlist), x = _SIMPLE_LIST if seed is None else _RANDOM_LIST, np.zeros(n)
        else:
            (iinit, sdlist), x = _LIST_FROM_START, self.start
        callbacks = run.answer, self._watch
        ifail, status, kind, noise = _fortran.nag_compat_search(
            callbacks, n, iinit, x, lower, upper, sdlist, comm, run.most, run.parallel
        )
        self._found = Findings(kind, noise)
        if status == _NO_MEMORY and ifail not in (2, 3):
            raise MemoryError("mcs could not allocate its boxes")
        if ifail:
            raise ValueError(
                "bounds leave no room to search: each interval that is not a single number must "
                "hold three distinct ones, less than 1e77 in size, and x0 must be less than 1e76"
            )
        if status not in _CONVERGED:
            return (Status.BUDGET, "") if status == _CALL_LIMIT else _STALLED
        if (nfev := len(run.values)) >= min(run.maxfev, run.most):
            return Status.CONVERGED, f"x is the lowest minimum found in {nfev} evaluations."
        return Status.CONVERGED, "The search has stopped finding lower values."

    def _watch(self, lower: Reals, upper: Reals, basket: Reals) -> None:
        self._basket = basket
        if self._boxes is not None:
            self._boxes[lower.tobytes() + upper.tobytes()] = None

    def result(self, status: Status, message: str) -> OptimizeResult:
        """Make the result. Its minima are the best point and the solver's basket."""
        result = self.run.result(status, message, self._found)
        points = self.run.points()
        wanted = {x.tobytes() for x in self._basket.T}
        rows = [k for k, x in enumerate(points[:, self._free]) if x.tobytes() in wanted]
        result.xl, result.funl = distinct_minima(
            np.vstack([result.x, points[rows]]),
            np.append(result.fun, result.history[rows]),
            self._problem,
        )
        result.boxes = None
        if self._boxes is not None:
            result.boxes = np.tile(self._lower, (len(self._boxes), 2, 1))
            result.boxes[:, :, self._free] = np.frombuffer(b"".join(self._boxes)).reshape(
                len(self._boxes), 2, self._free.sum()
            )
        return result
