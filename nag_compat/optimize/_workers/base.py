"""What every kind of workers does, and the simplest kind."""

from abc import ABC, abstractmethod
from concurrent.futures import Executor, Future
from contextlib import ExitStack

from .._objective import Objective, Outcome


class Workers(ExitStack, ABC):
    """Evaluates one run's points. Closing it releases what `open` took."""

    def __init__(self, objective: Objective) -> None:
        super().__init__()
        self.objective = objective

    def open(self) -> None:
        """Get ready for the first point."""

    @abstractmethod
    def submit(self, point: bytes) -> Future[Outcome]:
        """Start an evaluation."""

    def resubmit(self, point: bytes) -> Future[Outcome]:
        """Start an evaluation again, after a worker did not have the objective."""
        raise RuntimeError("a worker has lost fun and args")

    def attend(self) -> None:
        """Do what needs the run's own thread while it waits. Raise if waiting is futile."""

    def withdraw(self, futures: list[Future[Outcome]]) -> None:
        """End the evaluations that have not begun, and let the others finish."""
        for future in futures:
            future.cancel()


class Threads(Workers):
    """The caller's threads, which share the objective with the run."""

    def __init__(self, objective: Objective, executor: Executor) -> None:
        super().__init__(objective)
        self._executor = executor

    def submit(self, point: bytes) -> Future[Outcome]:
        return self._executor.submit(self.objective.value, point)
