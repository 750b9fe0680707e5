"""The places where a run's points can be evaluated, behind one interface."""

import operator
import os
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import Any

from ..._routines.arguments import describe
from .._extras import require
from .._objective import Objective
from .base import Threads, Workers
from .borrowed import BorrowedExecutor, BorrowedMap, BorrowedPool
from .executors import as_executor, dask_client
from .processes import OwnProcesses

__all__ = ["Workers", "choose_workers"]


def choose_workers(objective: Objective, executor: Any, workers: Any) -> Workers | None:
    """Check the two arguments, and start nothing yet. None stands for a serial run."""
    if not callable(workers):
        workers = _number_of_processes(workers)
    if workers == 1 or workers is map:
        return None if executor is None else _on_executor(objective, executor)
    if executor is not None:
        raise ValueError("give either executor or workers, not both")
    return _on_map(objective, workers) if callable(workers) else OwnProcesses(objective, workers)


def _number_of_processes(workers: Any) -> int:
    try:
        number = 1 if workers is None else operator.index(workers)
    except TypeError:
        raise TypeError(
            f"workers must be an integer or a map-like callable, not {describe(workers)}. "
            "An Executor or a Dask Client is given as executor"
        ) from None
    if number == -1:
        if hasattr(os, "sched_getaffinity"):
            return len(os.sched_getaffinity(0))
        return os.cpu_count() or 1
    if number < 1:
        raise ValueError(f"workers must be positive, or -1 for every processor, not {number}")
    return number


def _on_executor(objective: Objective, executor: Any) -> Workers:
    executor = as_executor(executor)
    if dask_client(executor) is not None:
        require("distributed", "executor=Client(...)")
        from .dask import DaskCluster  # imports Dask

        return DaskCluster(objective, executor)
    if isinstance(executor, ThreadPoolExecutor):
        return Threads(objective, executor)
    return BorrowedExecutor(objective, executor)


def _on_map(objective: Objective, mapper: Any) -> Workers:
    """Use the pool behind a map if it is known: a map may hold values back until it has all."""
    pool: Any = getattr(mapper, "__self__", None)
    if getattr(mapper, "__name__", None) in ("map", "imap"):
        if isinstance(pool, Executor) or hasattr(pool, "get_executor"):
            return _on_executor(objective, pool)
        if hasattr(pool, "apply_async") and hasattr(pool, "imap_unordered"):
            return BorrowedPool(objective, pool)
    return BorrowedMap(objective, mapper)
