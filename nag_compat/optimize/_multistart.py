"""Independent global searches from random lists, side by side."""

import functools
import operator
import traceback
import warnings
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future
from contextlib import ExitStack, closing
from queue import Empty, SimpleQueue
from typing import Any

import numpy as np

from .._routines.arguments import describe
from ._extras import progress_bar
from ._mcs import GlobalSearch, default_budget
from ._minima import distinct_minima
from ._problem import GREATEST_INTEGER, Problem, budget, count, make_problem
from ._result import OptimizeResult, Status
from ._workers.executors import PATIENCE, as_executor, is_abandoned


def multistart(
    fun: Callable[..., Any],
    bounds: Any,
    args: Any = (),
    *,
    runs: int,
    seed: int | np.random.Generator | None = None,
    executor: Any = None,
    maxfev: int | None = None,
    compatible: bool = False,
    progress: bool = False,
) -> OptimizeResult:
    """Run `mcs` several times, each from its own random list, and merge the minima.

    Parameters
    ----------
    fun, bounds, args
        As for `mcs`. An executor with other processes must be able to pickle `fun` and `args`.
    runs : int
        The number of runs.
    seed : int or numpy.random.Generator, optional
        One seed gives one result, whatever the executor, and more `runs` only add to the runs.
        By default a fresh seed is drawn.
    executor : concurrent.futures.Executor or dask.distributed.Client, optional
        Where the runs are made; it is left open. By default they are made here, in turn.
    maxfev : int, optional
        A hard limit on the evaluations of each run, by default as for `mcs`.
    compatible : bool, optional
        Use E05JBF's default method in place of the stronger search.
    progress : bool, optional
        Show a progress bar, which needs tqdm.

    Returns
    -------
    OptimizeResult
        The best point, with the best status among the runs that found it, and the merged minima
        `xl` and `funl`. It also has the `seed`, each run's own result in `runs`, and the indices
        of those that failed in `failed`. A failed run has status 4 and its traceback in `error`.

    Warns
    -----
    RuntimeWarning
        If a run failed. The others are kept.
    """
    problem = make_problem(fun, args, bounds)
    runs = count("runs", runs)
    seed = _whole_seed(seed)
    budget(maxfev, default_budget(problem))  # a bad one is refused before any run begins
    seeds = (np.random.SeedSequence(seed).generate_state(runs) % GREATEST_INTEGER + 1).tolist()
    # One callable with no arguments to unpack, since Dask looks inside lists and tuples.
    task = functools.partial(_one_run, problem, maxfev, compatible)

    results = {}
    with ExitStack() as stack:
        bar = stack.enter_context(progress_bar(runs, "multistart", "run")) if progress else None
        for index, outcome in stack.enter_context(closing(_outcomes(task, seeds, executor))):
            if isinstance(outcome, Exception):
                outcome = _failure(GlobalSearch(problem, maxfev, compatible, None), outcome)
            results[index] = outcome
            if bar is not None:
                bar.update()
    return _merge([results[index] for index in range(runs)], problem, seed)


def _whole_seed(seed: Any) -> int:
    if seed is None or isinstance(seed, np.random.Generator):
        return int(np.random.default_rng(seed).integers(2**63))
    try:
        number = operator.index(seed)
    except TypeError:
        raise TypeError(f"seed must be an integer or a Generator, not {describe(seed)}") from None
    if number < 0:
        raise ValueError(f"seed must not be negative, but is {number}")
    return number


def _one_run(problem: Problem, maxfev: int | None, compatible: bool, seed: int) -> OptimizeResult:
    """Make one run. An exception goes back as text: one that cannot be pickled breaks a pool."""
    search = GlobalSearch(problem, maxfev, compatible, None)
    try:
        return search.result(*search.solve(seed))
    except Exception as error:
        return _failure(search, error)


def _failure(search: GlobalSearch, error: Exception) -> OptimizeResult:
    result = search.result(Status.FAILED, f"{type(error).__name__}: {error}")
    result.error = "".join(traceback.format_exception(error))
    return result


def _outcomes(
    task: Callable[[int], OptimizeResult], seeds: list[int], executor: Any
) -> Generator[tuple[int, OptimizeResult | Exception], None, None]:
    """Yield each run's index as it ends, with its result or what the executor raised for it."""
    if executor is None:
        yield from enumerate(map(task, seeds))
        return
    executor = as_executor(executor)
    futures: dict[Future[OptimizeResult], int] = {}
    try:
        for index, seed in enumerate(seeds):
            try:
                futures[executor.submit(task, seed)] = index
            except Exception as error:
                if not futures:
                    raise
                yield index, error
        for future in _as_ended(list(futures), executor):
            try:
                yield futures[future], future.result()
            except Exception as error:
                yield futures[future], error
    finally:
        for future in futures:
            future.cancel()


def _as_ended(futures: list[Future[Any]], executor: Any) -> Iterator[Future[Any]]:
    """Yield futures as they end. `as_completed` never yields one that a shutdown has cancelled."""
    ended: SimpleQueue[Future[Any]] = SimpleQueue()
    for future in futures:
        future.add_done_callback(ended.put)
    remaining = len(futures)
    while remaining:
        try:
            yield ended.get(timeout=PATIENCE)
            remaining -= 1
        except Empty:
            if is_abandoned(executor):
                for future in futures:
                    future.cancel()


def _merge(results: list[OptimizeResult], problem: Problem, seed: int) -> OptimizeResult:
    failed = [index for index, result in enumerate(results) if result.status == Status.FAILED]
    best = min(results, key=lambda result: result.fun if len(result.funl) else np.inf)
    finished = [result for result in results if result.status != Status.FAILED]

    def is_elsewhere(result: OptimizeResult) -> bool:
        pair = np.array([best.x, result.x]), np.array([best.fun, result.fun])
        return len(distinct_minima(*pair, problem)[1]) == 2 or not len(result.xl)

    verdict = min(finished or results, key=lambda result: (is_elsewhere(result), result.status))
    message = verdict.message
    if failed:
        summary = f"{len(failed)} of {len(results)} runs failed, the first with"
        summary += f" {results[failed[0]].message}"
        warnings.warn(summary, RuntimeWarning, stacklevel=3)
        message = f"{message} {summary}" if finished else summary
    xl, funl = distinct_minima(
        np.vstack([result.xl for result in results]),
        np.concatenate([result.funl for result in results]),
        problem,
    )
    return OptimizeResult(
        message=message,
        success=verdict.success,
        status=verdict.status,
        fun=best.fun,
        x=best.x,
        nit=sum(result.nit for result in results),
        nfev=sum(result.nfev for result in results),
        noise=verdict.noise,
        history=np.concatenate([result.history for result in results]),
        bounds=best.bounds,
        points=None if best.points is None else np.vstack([result.points for result in results]),
        xl=xl,
        funl=funl,
        seed=seed,
        runs=results,
        failed=failed,
    )
