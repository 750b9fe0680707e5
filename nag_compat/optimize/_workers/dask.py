"""A Dask cluster. Only a run that was given one imports this module."""

import uuid
from concurrent.futures import BrokenExecutor, Future
from contextlib import suppress
from typing import Any

from distributed import WorkerPlugin, get_worker

from .._objective import Objective, Outcome
from .base import Workers
from .executors import dask_client, is_abandoned


class _Holder(WorkerPlugin):
    """Dask gives a plugin once to each worker, and to those that join or restart later.

    Scattered data would not do: its copies are dropped whenever no task needs them.
    """

    def __init__(self, objective: Objective) -> None:
        self.objective = objective


def evaluate(name: str, point: bytes) -> Outcome:
    """Evaluate a point on a worker, unless its run has ended."""
    holder = get_worker().plugins.get(name)
    return holder.objective.value(point) if isinstance(holder, _Holder) else None


class DaskCluster(Workers):
    """The workers of the caller's client."""

    def __init__(self, objective: Objective, executor: Any) -> None:
        super().__init__(objective)
        self._executor, self._client = executor, dask_client(executor)
        self._name = f"nag_compat-{uuid.uuid4().hex}"

    def open(self) -> None:
        self._client.register_plugin(_Holder(self.objective), name=self._name)

    def submit(self, point: bytes) -> Future[Outcome]:
        future: Future[Outcome] = self._executor.submit(evaluate, self._name, point, pure=False)
        return future

    def attend(self) -> None:
        if is_abandoned(self._executor):
            raise BrokenExecutor("the Dask client was closed")

    def withdraw(self, futures: list[Future[Outcome]]) -> None:
        # Cancelling would leave a task running and lose its value. Without the plugin, those that
        # have not begun end at once, if there is a worker to end them.
        if self._client.status == "running":
            with suppress(Exception):
                self._client.unregister_worker_plugin(self._name)
                if self._client.nthreads():
                    return
        super().withdraw(futures)
