"""Local minimisation by the descent that is built on BOBYQA."""

import os
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _fortran
from .._routines.arguments import Reals
from ._findings import Findings
from ._from_scipy import read_options
from ._limits import make_limits
from ._problem import budget, count, finite_vector, make_problem, positive, starting_point
from ._result import OptimizeResult, Status
from ._run import Run

_CALLS_PER_VARIABLE = 1000
_STALLED = "No more progress was possible, but x may not be a minimum: fun may have no lower bound."
_UNCHECKED = "BOBYQA's steps have ended. With one number for rhobeg, x is not checked."
#: The statuses of fortran/extras/descent/state.f90. A run that has stopped the descent knows why.
_CONVERGED, _NO_MEMORY = 0, 4


class _Settings(NamedTuple):
    """The user's choices, where None leaves one to the descent."""

    rhobeg: Reals | None
    rhoend: float | None
    npt: int | None


def bobyqa(
    fun: Callable[..., Any],
    x0: ArrayLike,
    args: Any = (),
    *,
    bounds: Any = None,
    maxfev: int | None = None,
    target: float | None = None,
    maxtime: float | None = None,
    rhobeg: ArrayLike | None = None,
    rhoend: float | None = None,
    npt: int | None = None,
    callback: Callable[..., object] | None = None,
    progress: bool = False,
    journal: str | os.PathLike[str] | None = None,
    check_journal: bool = True,
    executor: Any = None,
    workers: int | Callable[..., Any] = 1,
    **from_scipy: Any,
) -> OptimizeResult:
    """Find a local minimum within bounds, without derivatives, in whatever units.

    It scales the variables by how `fun` responds, and descends by Powell's BOBYQA and quasi-Newton
    steps or, through noise, kinks and failures, by an evolution strategy. It succeeds only on
    evidence, and the message says what it found.

    This function can also be the `method` of `scipy.optimize.minimize`, whose `options` then hold
    the keywords below.

    Parameters
    ----------
    fun : callable
        ``fun(x, *args)`` returns one real number. NaN or an infinity marks a bad point.
    x0 : array_like, shape (n,)
        The start, which is moved into the bounds if it is outside them.
    args : tuple, optional
        Further arguments of `fun`.
    bounds : sequence of pairs or scipy.optimize.Bounds, optional
        ``(lower, upper)`` for each variable, or one pair for all. None or an infinity is no
        bound, and equal bounds fix a variable. `fun` is never called outside them.
    maxfev : int, optional
        A hard limit on the evaluations. The default is 1000 for each free variable.
    target : float, optional
        A value that is low enough. The run ends, with success, at the first that is no greater.
    maxtime : float, optional
        The seconds after which no evaluation is begun. The result is then the best point so far.
    rhobeg : float or array_like, optional
        The first step, for all the variables or for each: about a tenth of the change expected.
        One number gives the points of E04JCF. By default the steps are measured.
    rhoend : float, optional
        The last step along the variable with the longest steps, and so roughly the accuracy of
        `x`. By default each variable's last step is 1e-7 of its first.
    npt : int, optional
        The number of interpolation points, from ``m + 2`` to ``(m + 1)(m + 2)/2`` for ``m`` free
        variables. If it is given, there are no quasi-Newton steps.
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
    executor : concurrent.futures.Executor or dask.distributed.Client, optional
        Where `fun` is called, at several points at once when the search allows. The result is that
        of a serial run, bit for bit. The executor is left open.
    workers : int or map-like callable, optional
        In place of `executor`: a number of processes, -1 for one on each processor, or a function
        that is called as ``workers(function, iterable)``.
    **from_scipy
        What `scipy.optimize.minimize` adds. `tol` stands for `rhoend` and `maxfun` for `maxfev`,
        `maxiter` counts iterations of 20 evaluations for each free variable, and `disp` prints a
        summary. `constraints`, and `integrality` for a free variable, are refused. Anything else is
        ignored with a warning.

    Returns
    -------
    OptimizeResult
        Reaching a limit is a status, not an error.

    Raises
    ------
    JournalError
        If `journal` belongs to another problem, is in use or is damaged.

    Examples
    --------
    >>> result = bobyqa(lambda x: (x[0] - 1) ** 2 + x[1] ** 2, [0, 3], bounds=[(0, 5), (2, 5)])
    >>> result.x.round(6)
    array([1., 2.])
    """
    start = finite_vector("x0", x0)
    problem = make_problem(fun, args, bounds, len(start))
    tol = from_scipy.pop("tol", None)
    options = read_options("bobyqa", "rhobeg, rhoend, npt", problem, maxfev, from_scipy, depth=1)
    start, lower, upper = starting_point(problem, start)
    m = int(np.count_nonzero(lower < upper))
    settings = _check_settings(rhobeg, tol if rhoend is None else rhoend, npt, len(start), m)
    maxfev = budget(options.maxfev, _CALLS_PER_VARIABLE * max(m, 1))
    limits = make_limits(target, maxtime, options.maxiter, m)

    with Run(problem, maxfev, callback, keep_points=False, limits=limits) as run:
        run.use_workers(executor, workers)
        if progress:
            run.show_progress("bobyqa")
        if journal is not None:
            steps = None if settings.rhobeg is None else settings.rhobeg.tolist()
            choices = {"rhobeg": steps, "rhoend": settings.rhoend, "npt": settings.npt}
            header = {"x0": start.tolist(), **choices}
            run.keep_journal(journal, "bobyqa", header, check=check_journal)
        result = run.result(*_search(run, start, lower, upper, settings))
    return options.shown(result)


def _search(
    run: Run, start: Reals, lower: Reals, upper: Reals, settings: _Settings
) -> tuple[Status, str, Findings]:
    n = len(start)
    if (lower == upper).all():
        run.answer(start)
        return Status.CONVERGED, "The bounds fix every variable.", Findings()
    status, kind, noise = _fortran.nag_compat_descend(
        (run.answer, None),
        n,
        start,
        lower,
        upper,
        np.zeros(n) if settings.rhobeg is None else settings.rhobeg,
        settings.rhoend or 0.0,
        settings.npt or 0,
        run.parallel,
    )
    if status == _NO_MEMORY:
        raise MemoryError("bobyqa could not allocate its model: try a smaller npt")
    if status != _CONVERGED:
        return Status.STALLED, _STALLED, Findings(kind, noise)
    return Status.CONVERGED, "" if kind else _UNCHECKED, Findings(kind, noise)


def _check_settings(rhobeg: Any, rhoend: Any, npt: Any, n: int, free: int) -> _Settings:
    if rhoend is not None:
        rhoend = positive("rhoend (or tol)", rhoend)
    if rhobeg is not None:
        rhobeg = finite_vector("rhobeg", rhobeg)
        if len(rhobeg) not in (1, n) or rhobeg.min() <= 0:
            raise ValueError(f"rhobeg must be one positive number or {n} of them, not {rhobeg}")
        if rhoend is not None and rhoend > rhobeg.max():
            raise ValueError(f"rhoend (or tol) = {rhoend} exceeds rhobeg = {rhobeg.max()}")
        rhobeg = np.broadcast_to(rhobeg, n)
    if npt is not None:
        npt = count("npt", npt)
        least, most = free + 2, (free + 1) * (free + 2) // 2
        if free and not least <= npt <= most:
            raise ValueError(f"npt must be from {least} to {most} for {free} free variables: {npt}")
    return _Settings(rhobeg, rhoend, npt)
