"""Objectives for the tests of nag_compat.optimize, in plain arithmetic where bits matter."""

import functools

import numpy as np
from last_bit import changed
from problems.dixon_szego import camel as camel
from problems.portable import rosenbrock as rosenbrock

from nag_compat.optimize import bobyqa, mcs

CAMEL_BOUNDS = [(-3, 3), (-2, 2.5)]
# The six-hump camel's three values at local minima, each of which it takes twice.
CAMEL_MINIMA = np.array([-1.0316284535, -0.2154638244, 2.1042503103])
SOLVERS = {
    "bobyqa": functools.partial(bobyqa, x0=[1, 1], bounds=CAMEL_BOUNDS),
    "strong": functools.partial(mcs, bounds=CAMEL_BOUNDS),
    "compatible": functools.partial(mcs, bounds=CAMEL_BOUNDS, compatible=True),
}


def rugged(x):
    """Has minima at every scale, so that a search takes long."""
    return float(np.sum((x * 7.3) % 1 + (x * 91.7) % 1 + (x - 0.3) * (x - 0.3)))


class Recorded:
    """An objective that notes its calls, and raises `error` in place of call number `fail_at`."""

    def __init__(self, function, fail_at=None, error=RuntimeError):
        self.function, self.fail_at, self.error = function, fail_at, error
        self.points, self.values = [], []

    def __call__(self, x, *args):
        if len(self.points) + 1 == self.fail_at:
            raise self.error
        self.points.append(x.tolist())
        self.values.append(changed(self.function(x, *args), self.points[-1]))
        return self.values[-1]


def bits(result):
    """Everything in a result, in a form that compares exactly."""
    return {
        key: [bits(run) for run in value] if key == "runs" else np.array(value).tobytes()
        for key, value in result.items()
        if value is not None
    }
