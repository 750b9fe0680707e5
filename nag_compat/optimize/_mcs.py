"""Global minimisation by E05JBF."""

import os
from collections.abc import Callable
from typing import Any

import numpy as np

from .. import _fortran
from .._routines.options import default_comm, e05jdf
from ._findings import Findings
from ._minima import distinct_minima
from ._objfun import make_objfun
from ._problem import GREATEST_INTEGER, Problem, budget, make_problem
from ._result import OptimizeResult, Status
from ._run import Run

_LCOMM = 100
_SIMPLE_LIST, _RANDOM_LIST = 0, 4
_LONGEST_RANDOM_LIST = 6
_VERDICTS = {
    0: (Status.CONVERGED, "The search has stopped finding lower values."),
    5: (Status.BUDGET, ""),
}
_STALLED = Status.STALLED, "No more progress was possible. Try other bounds, or rescale fun."


def mcs(
    fun: Callable[..., Any],
    bounds: Any,
    args: Any = (),
    *,
    maxfev: int | None = None,
    compatible: bool = False,
    callback: Callable[..., object] | None = None,
    progress: bool = False,
    journal: str | os.PathLike[str] | None = None,
    check_journal: bool = True,
    executor: Any = None,
    workers: int | Callable[..., Any] = 1,
) -> OptimizeResult:
    """Search for the global minimum within bounds, without derivatives.

    The search is deterministic. It is multilevel coordinate search, which by default shares the
    evaluations with other strategies.

    Parameters
    ----------
    fun : callable
        ``fun(x, *args)`` returns one real number. NaN or an infinity marks a bad point.
    bounds : sequence of pairs or scipy.optimize.Bounds
        ``(lower, upper)`` for each variable. None or an infinity is no bound, though finite ones
        serve better. Equal bounds fix a variable. `fun` is never called outside them.
    args : tuple, optional
        Further arguments of `fun`.
    maxfev : int, optional
        A hard limit on the evaluations. The default is E05JBF's, ``100 m**2`` for ``m`` free
        variables.
    compatible : bool, optional
        Evaluate exactly the points that E05JBF does with its default options, in place of the
        stronger search. Without `maxfev`, the limit is then approximate, as E05JBF's is.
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

    Returns
    -------
    OptimizeResult
        With the distinct local minima in `xl` and their values in `funl`. Reaching `maxfev` is a
        status, not an error. The stronger search usually spends all of it, and succeeds if `x`
        is then a converged minimum and the budget was not small.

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
    search = GlobalSearch(make_problem(fun, args, bounds), maxfev, compatible, callback)
    with search.run as run:
        run.use_workers(executor, workers)
        if progress:
            run.show_progress("mcs")
        if journal is not None:
            # Past E05JBF's own limit, its path depends on whether that limit applies.
            expected = default_budget(run.problem) if compatible else GREATEST_INTEGER
            header = {"compatible": bool(compatible)}
            run.keep_journal(journal, "mcs", header, expected, check=check_journal)
        return search.result(*search.solve())


def default_budget(problem: Problem) -> int:
    """Return E05JBF's default Function Evaluations Limit."""
    return 100 * max(problem.free, 1) ** 2


class GlobalSearch:
    """One call of E05JBF, and what its monitor sees."""

    def __init__(self, problem: Problem, maxfev: Any, compatible: bool, callback: Any) -> None:
        self._problem = problem
        self._limit = budget(maxfev, default_budget(problem))
        self._found = Findings()
        self._basket = np.empty((len(problem.lower), 0))
        self._boxes: dict[bytes, None] | None = {} if len(problem.lower) == 2 else None
        # E05JBF's own limit is soft, and bends the path as it comes near. So a hard limit is kept
        # by the run, and a larger one then only makes the same path longer.
        soft = compatible and maxfev is None
        self._options = [f"Strong Search = {'OFF' if compatible else 'ON'}"]
        if maxfev is not None:
            limit = GREATEST_INTEGER if compatible else self._limit
            self._options.append(f"Function Evaluations Limit = {limit}")
        self.run = Run(problem, self._limit, callback, keep_points=True, soft=soft)

    def solve(self, seed: int | None = None) -> tuple[Status, str]:
        """Search, from a random list if there is a seed, and return the verdict."""
        lower, upper = self._problem.lower, self._problem.upper
        n, objfun = len(lower), make_objfun(self.run)
        if not self._problem.free:
            objfun(n, lower.copy(), None, 1)
            return Status.CONVERGED, "The bounds fix every variable."
        comm = default_comm()
        for option in self._options + ([] if seed is None else [f"Random Seed = {seed}"]):
            e05jdf(option, comm, _LCOMM, 0)
        iinit, sdlist = (_SIMPLE_LIST, 3) if seed is None else (_RANDOM_LIST, _LONGEST_RANDOM_LIST)
        callbacks = objfun, self._monit, None, None
        ifail, kind, noise = _fortran.nag_compat_search(
            callbacks, n, iinit, lower, upper, sdlist, comm, self.run.parallel
        )
        self._found = Findings(kind, noise)
        if ifail == -999:
            raise MemoryError("mcs could not allocate its boxes")
        if ifail in (2, 3):
            raise ValueError(
                "bounds leave no room to search: each interval that is not a single number must "
                "hold three distinct ones, less than 1e77 in size"
            )
        if ifail == 0 and len(self.run.values) == self._limit:
            return Status.CONVERGED, f"x is the lowest minimum found in {self._limit} evaluations."
        return _VERDICTS.get(ifail, _STALLED)

    def _monit(self, *arguments: Any) -> None:
        self._basket, boxl, boxu = arguments[9:12]
        if self._boxes is not None:
            self._boxes[boxl.tobytes() + boxu.tobytes()] = None

    def result(self, status: Status, message: str) -> OptimizeResult:
        """Make the result. Its minima are the best point and the solver's basket."""
        result = self.run.result(status, message, self._found)
        points = self.run.points()
        wanted = {x.tobytes() for x in self._basket.T}
        rows = [k for k, x in enumerate(points) if x.tobytes() in wanted]
        result.xl, result.funl = distinct_minima(
            np.vstack([result.x, points[rows]]),
            np.append(result.fun, result.history[rows]),
            self._problem,
        )
        result.boxes = None
        if self._boxes is not None:
            result.boxes = np.frombuffer(b"".join(self._boxes)).reshape(-1, 2, 2).copy()
        return result
