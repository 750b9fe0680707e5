"""Seeded problems as users write them: in real units, with offsets, wide bounds and poor starts."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np


class Problem(NamedTuple):
    fun: Callable
    x0: np.ndarray
    bounds: np.ndarray
    #: The problem is solved by any value that is no higher.
    goal: float


def decades(rng, low, high, size=None):
    return 10 ** rng.uniform(low, high, size)


def bowl(seed, units_seed=None, half_width=None):
    """A rotated quadratic or cosh bowl. `units_seed` chooses the units and origins of x and F."""
    rng = np.random.default_rng([0, seed])
    n = rng.integers(2, 6)
    axes = np.linalg.qr(rng.normal(size=(n, n)))[0] * decades(rng, 0, 1.5, (n, 1))
    half_width = half_width or decades(rng, 0, 4)
    centre, start = rng.uniform(-0.9, 0.9, (2, n)) * half_width
    quartic = rng.choice([0, 1 / half_width**2])

    rng = np.random.default_rng([1, seed if units_seed is None else units_seed])
    unit = decades(rng, -9, 9, n)
    origin = unit * rng.choice([0, 0, 1, -1], n) * decades(rng, 0, 8, n)
    scale = decades(rng, -16, 16)
    offset = rng.choice([0, 1, -1]) * decades(rng, 0, 8)

    def fun(x):
        z = axes @ ((x - origin) / unit - centre)
        squares = z @ z
        return scale * (offset + squares * (1 + quartic * squares))

    bounds = origin[:, None] + np.outer(unit, [-half_width, half_width])
    return Problem(fun, origin + unit * start, bounds, scale * (offset + 1e-5))


def _fit(rng, model, truth, x0, bounds):
    data = model(truth)
    weight = decades(rng, -6, 6)

    def fun(p):
        with np.errstate(all="ignore"):
            residuals = model(p) - data
            return weight * (residuals @ residuals)

    bounds = np.array(bounds, float)
    goal = 1e-8 * weight * np.sum((data - data.mean()) ** 2)
    return Problem(fun, np.clip(x0, *bounds.T), bounds, goal)


def _guess(rng, truth):
    """Ones, as when nothing is known, or else the truth to within a factor of 30."""
    if rng.random() < 0.4:
        return np.ones(len(truth))
    return truth * decades(rng, -1.5, 1.5, len(truth))


def _above(rng, value):
    return (0, max(value, 1) * decades(rng, 1, 3))


def binding(seed):
    rng = np.random.default_rng([2, seed])
    truth = np.array([decades(rng, -3, 5), decades(rng, -9, 2)])
    dose = truth[1] * np.logspace(-1.5, 1.5, 12) * decades(rng, -0.5, 0.5)
    bounds = [_above(rng, value) for value in truth]
    return _fit(rng, lambda p: p[0] * dose / (p[1] + dose), truth, _guess(rng, truth), bounds)


def arrhenius(seed):
    """Half the problems fit the rate, and half its logarithm."""
    rng = np.random.default_rng([3, seed])
    truth = np.array([decades(rng, -9, 12), rng.uniform(1e4, 8e4)])
    heat = 8.314 * np.linspace(300, 400, 11)
    x0 = truth * [decades(rng, -3, 3), rng.uniform(0.5, 1.5)]
    bounds = [(0, truth[0] * decades(rng, 3, 9)), (0, 3e5)]
    if seed % 2:
        return _fit(rng, lambda p: np.log(p[0]) - p[1] / heat, truth, x0, bounds)
    return _fit(rng, lambda p: p[0] * np.exp(-p[1] / heat), truth, x0, bounds)


def peak(seed):
    """A Gaussian on a baseline, whose centre is often a Unix time."""
    rng = np.random.default_rng([4, seed])
    height, width, epoch = decades(rng, -6, 6), decades(rng, 0, 5), rng.choice([0, 1.7e9, 1.7e9])
    time = epoch + width * np.linspace(0, 16, 81)
    truth = np.array([height, epoch + width * rng.uniform(4, 12), width, height * rng.random()])
    x0 = truth * decades(rng, -0.5, 0.5, 4)
    x0[1] = truth[1] + width * rng.uniform(-1, 1)
    bounds = [(0, 100 * height), (time[0], time[-1]), (0, 100 * width), (0, 100 * height)]

    def model(p):
        return p[0] * np.exp(-0.5 * ((time - p[1]) / p[2]) ** 2) + p[3]

    return _fit(rng, model, truth, x0, bounds)


def decay(seed):
    rng = np.random.default_rng([5, seed])
    height, rate = decades(rng, -3, 6), decades(rng, -9, 3)
    truth = np.array([height, rate, height * rng.uniform(0.02, 0.5)])
    time = np.linspace(0, rng.uniform(2, 8) / rate, 30)
    bounds = [_above(rng, value) for value in truth]
    return _fit(
        rng, lambda p: p[0] * np.exp(-p[1] * time) + p[2], truth, _guess(rng, truth), bounds
    )


def power_law(seed):
    """Half the problems fit the values, and half their logarithms."""
    rng = np.random.default_rng([6, seed])
    truth = np.array([decades(rng, -13, 4), rng.uniform(0.5, 4)])
    size = decades(rng, -1, 3) * np.logspace(0, 1.5, 11)
    x0, bounds = _guess(rng, truth), [_above(rng, truth[0]), (0, 8)]
    x0[1] = rng.uniform(0.5, 5)
    if seed % 2:
        return _fit(rng, lambda p: np.log(p[0]) + p[1] * np.log(size), truth, x0, bounds)
    return _fit(rng, lambda p: p[0] * size ** p[1], truth, x0, bounds)


def growth(seed):
    """The rate at the start is often many times too high."""
    rng = np.random.default_rng([7, seed])
    truth = np.array([decades(rng, -2, 4), decades(rng, -3, 0)])
    time = np.linspace(0, rng.uniform(2, 5) / truth[1], 11)
    x0 = truth * [decades(rng, -2, 2), decades(rng, -1, 1.3)]
    bounds = [_above(rng, truth[0]), (0, 30 * truth[1])]
    return _fit(rng, lambda p: p[0] * np.exp(p[1] * time), truth, x0, bounds)


def likelihood(seed):
    """The mean and the variance of a sample."""
    rng = np.random.default_rng([8, seed])
    sample = decades(rng, -6, 6) * (rng.uniform(-20, 20) + rng.normal(size=12))

    def fun(p):
        with np.errstate(all="ignore"):
            return 6 * np.log(p[1]) + np.sum((sample - p[0]) ** 2) / (2 * p[1])

    reach = max(np.abs(sample).max(), 1) * 100
    bounds = np.array([(-reach, reach), (1e-30, reach**2)])
    return Problem(fun, np.array([0.0, 1.0]), bounds, fun([sample.mean(), sample.var()]) + 1e-6)


FITS = (binding, arrhenius, peak, decay, power_law, growth, likelihood)
