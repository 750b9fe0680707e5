"""The objective as a worker sees it: the bytes of a point go in, and a value comes out."""

import pickle
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from .._routines.arguments import as_number, describe


def one_number(value: Any) -> float:
    """Convert what an objective returned."""
    single = value[0] if isinstance(value, list | tuple) and len(value) == 1 else value
    number = as_number(single)
    if number is None:
        raise TypeError(f"fun must return one real number, not {describe(value)}")
    return number


class WorkerTraceback(Exception):
    """The cause of an exception that came from another process: its traceback there."""


@dataclass(frozen=True)
class Failure:
    """An exception as a result. It can always be pickled: one that cannot would break a pool."""

    error: BaseException

    def __reduce__(self) -> tuple[Any, ...]:
        error = self.error
        text = "\n" + "".join(traceback.format_exception(error))
        # The second way serves a class whose constructor does not take its own `args`.
        for parts in (error,), (type(error), error.args, vars(error)), (type(error), (str(error),)):
            with suppress(Exception):
                if str(_rebuild(text, *pickle.loads(pickle.dumps(parts))).error) == str(error):
                    return _rebuild, (text, *parts)
        return _rebuild, (text, RuntimeError(f"{type(error).__name__}: {error}"))


def _rebuild(text: str, error: Any, args: tuple[Any, ...] = (), state: Any = ()) -> Failure:
    if isinstance(error, type):
        error = BaseException.__new__(error, *args)
        vars(error).update(state)
    error.__cause__ = WorkerTraceback(text)
    return Failure(error)


#: None says that the worker did not call the objective.
Outcome: TypeAlias = float | Failure | None


@dataclass(frozen=True)
class Objective:
    """All that a worker needs to know of a problem."""

    fun: Callable[..., Any]
    args: tuple[Any, ...]

    def value(self, point: bytes) -> float:
        """Return the value at a point."""
        return one_number(self.fun(np.frombuffer(point).copy(), *self.args))

    def outcome(self, point: bytes) -> Outcome:
        """Return the value at a point, or what went wrong."""
        try:
            return self.value(point)
        except Exception as error:
            return Failure(error)
