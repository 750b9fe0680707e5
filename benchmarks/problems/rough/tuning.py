"""The models to tune on. Each takes a generator and a size, which it may ignore or cap.

The first of `SMOOTH` and of `REGRESSIONS` must take any size.
"""

import numpy as np

from ..real import decades
from .base import Problem, convex, fit_to_noisy_data, wide_box
from .kinks import Regression
from .odes import Network
from .penalties import Design


def bowl(rng, n):
    """A rotated quadratic with a condition of 10 to 1000, in units that differ by up to 1e4."""
    axes = np.linalg.qr(rng.normal(size=(n, n)))[0] * np.geomspace(1, decades(rng, 0.5, 1.5), n)
    unit, scale, floor = decades(rng, -2, 2, n), decades(rng, -3, 3), decades(rng, 0, 2)
    best, root = unit * rng.uniform(-3, 3, n), axes / unit[:, None]

    def fun(x):
        z = (x - best) @ root
        return scale * (floor + z @ z)

    return Problem(fun, unit * rng.uniform(-5, 5, n), wide_box(rng, 0 * unit, unit), best, False)


def dose_response(rng, n):
    """The Hill equation, with doses in mol/L."""
    truth = [rng.uniform(5, 20), rng.uniform(70, 120), decades(rng, -8.5, -6), rng.uniform(0.7, 2)]
    dose = np.repeat(np.geomspace(1e-10, 1e-4, 10), 3)
    return fit_to_noisy_data(
        rng,
        lambda p: p[0] + (p[1] - p[0]) / (1 + (p[2] / dose) ** p[3]),
        truth,
        rng.uniform(1, 5),
        lambda: [0, 100, decades(rng, -8, -5), 1],
        [(-50, 50), (0, 300), (0, 1e-3), (0.1, 10)],
    )


def logistic_regression(rng, n):
    """The negative log-likelihood with a weak prior. The predictors are not standardised."""
    m, unit = 40 + 5 * n, np.r_[1, decades(rng, -3, 1, n - 1)]
    z = np.c_[np.ones(m), rng.normal(size=(m, n - 1)) + rng.uniform(0, 2, n - 1)]
    odds = (z - z.mean(axis=0)) @ rng.normal(size=n) / np.sqrt(n)
    signed = np.where(rng.logistic(size=m) < odds, -1, 1)[:, None] * z / unit
    prior = 0.05 / unit**2

    def fun(x):
        return np.logaddexp(0, signed @ x).sum() + prior @ (x * x)

    return convex(fun, unit * rng.uniform(-2, 2, n), wide_box(rng, 0 * unit, unit), unit)


def vapour_pressure(rng, n):
    """Antoine's equation for the logarithm of a pressure in Pa: a long curved valley."""
    truth = [rng.uniform(20, 24), rng.uniform(2500, 4000), rng.uniform(-60, -30)]
    kelvin = np.linspace(270, 480, 22)
    return fit_to_noisy_data(
        rng,
        lambda p: p[0] - p[1] / (kelvin + p[2]),
        truth,
        decades(rng, -2, -1.3),
        lambda: [rng.uniform(10, 30), rng.uniform(1000, 6000), 0],
        [(0, 50), (0, 2e4), (-200, 200)],
    )


def cantilever(rng, n):
    """The mass of a stepped steel beam, with a limit on its deflection. Its sides are in m."""
    side, length = decades(rng, -1.7, -0.7), rng.uniform(0.5, 2)
    compliance = np.diff(np.arange(n + 1.0) ** 3) / n**3 * side**4
    return Design(
        lambda x: 7850 * length * (x @ x),
        lambda x: np.array([compliance @ x**-4.0 - 1]),
        side * rng.uniform(1.5, 5, n),
        np.tile([side / 100, side * rng.uniform(6, 30)], (n, 1)),
        np.full(n, side),
    )


def portfolio(rng, n):
    """The expected loss of long and short holdings, with a limit on its variance."""
    n, money = min(n, 8), decades(rng, 3, 7)
    factors = rng.normal(size=(n, n + 3)) + rng.normal(size=n + 3)
    root = np.linalg.cholesky(factors @ factors.T / (n + 3)) / money
    returns, extent = rng.uniform(0.02, 0.12, n), np.linalg.norm(np.linalg.inv(root), axis=0)

    def overload(x):
        z = x @ root
        return np.array([z @ z - 1])

    def inside():
        z = rng.normal(size=n)
        return np.linalg.solve(root.T, z * rng.uniform(0.1, 0.8) / np.linalg.norm(z))

    bounds = inside()[:, None] + np.outer(extent * rng.uniform(2, 5, n), [-1, 1])
    return Design(lambda x: -(returns @ x), overload, inside(), bounds, np.full(n, money), False)


def tank(rng, n):
    """The cost of an open tank that must hold a volume and fit under a roof, in m."""
    side, (floor, front, end) = decades(rng, -0.5, 1), decades(rng, 1.5, 2.3, 3)
    roof = side * rng.uniform(0.5, 1.5)
    return Design(
        lambda x: floor * x[0] * x[1] + 2 * x[2] * (front * x[0] + end * x[1]),
        lambda x: np.array([1 - x[0] * x[1] * x[2] / side**3, x[2] / roof - 1]),
        np.r_[side * rng.uniform(2.2, 6, 2), roof * rng.uniform(0.5, 0.9)],
        np.c_[np.full(3, side / 10), [15 * side, 20 * side, 1.8 * roof]],
        np.full(3, side),
    )


def dispatch(rng, n):
    """The fuel cost of generators, in MW, that must meet the whole demand and that of one zone."""
    size = decades(rng, 1.3, 2.7, n)
    linear, square = rng.uniform(15, 40, n), rng.uniform(5, 20, n) / size
    zone = np.arange(n) < n // 2
    supply = np.array([np.ones(n) / size.sum(), zone / (rng.uniform(0.8, 1.3) * size @ zone)])
    return Design(
        lambda x: x @ (linear + square * x),
        lambda x: 1 - supply @ x,
        size * rng.uniform(1.4, 3, n),
        np.c_[np.zeros(n), size * rng.uniform(3, 10, n)],
        size,
    )


def survey(rng, n):
    """An intercept and correlated predictors, each in its own units."""
    m, unit = 20 + 4 * n, np.r_[1, decades(rng, -2, 3, n - 1)]
    z = rng.normal(size=(m, n - 1)) + rng.normal(size=(m, 1)) + rng.uniform(0, 2, n - 1)
    scale = decades(rng, -2, 3)
    truth = scale * rng.uniform(0.5, 3, n) * rng.choice([-1, 1], n) / unit
    return Regression(np.c_[np.ones(m), z] * unit, truth, scale * rng.uniform(0.1, 0.5))


def calibration(rng, n):
    """A thermocouple's volts as a polynomial in degrees Celsius."""
    n, top = min(n, 5), rng.uniform(100, 800)
    matrix = np.vander(np.linspace(-top / 2, top, 35), n, increasing=True)
    truth = 0.01 * rng.uniform(0.3, 2, n) * rng.choice([-1, 1], n) / top ** np.arange(n)
    return Regression(matrix, truth, decades(rng, -4, -3))


def reaction_chain(rng, n):
    """A -> B -> C and so on, with every species measured, in mol/L and seconds."""
    steps, pace = min(n, 6) - 1, decades(rng, -4, 0)
    return Network(
        [([k], [k + 1]) for k in range(steps)],
        pace * decades(rng, -0.3, 0.3, steps),
        np.r_[decades(rng, -4, 0), np.zeros(steps)],
        unknown=1,
        duration=(2 + steps) / pace,
        observed=list(range(steps + 1)),
        doubt=30,
    )


def predators(rng, n):
    """Lotka and Volterra's equations, over less than a cycle."""
    return Network(
        [([0], [0, 0]), ([0, 1], [1]), ([0, 1], [0, 1, 1]), ([1], [])],
        np.array([0.6, 0.03, 0.025, 0.8]) * rng.uniform(0.8, 1.25, 4),
        np.array([30, 5]) * rng.uniform(0.8, 1.25, 2),
        unknown=2 * (n > 4),
        duration=8,
        observed=[0, 1],
        doubt=5,
    )


SMOOTH = (bowl, dose_response, logistic_regression, vapour_pressure)
DESIGNS = (cantilever, portfolio, tank, dispatch)
REGRESSIONS = (survey, calibration, survey)
NETWORKS = (reaction_chain, predators)
