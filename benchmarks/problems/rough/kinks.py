"""Linear fits in norms that have kinks. The references solve their smooth forms."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog, minimize

from .base import Problem, wide_box


class Regression(NamedTuple):
    """The data are `matrix @ truth`, with errors of about `error`."""

    matrix: np.ndarray
    truth: np.ndarray
    error: float

    def standardised(self):
        """Return the unit of each coefficient, and the matrix in those units and in errors."""
        unit = self.error / np.sqrt(np.mean(self.matrix**2, axis=0))
        return unit, self.matrix * unit / self.error


def _problem(rng, regression, exact, best, name):
    """The start is zero, or else a guess in which even the signs may be wrong."""
    unit, _ = regression.standardised()
    size = np.maximum(np.abs(best), unit * np.sqrt(np.mean((best / unit) ** 2)))
    x0 = size * rng.uniform(-3, 3, len(size)) if rng.random() < 0.5 else np.zeros(len(size))
    return Problem(exact, x0, wide_box(rng, 0 * size, size), best, False, name=name)


def _least_slack(regression, data, slack):
    """Minimise the sum of s, subject to |residuals| <= slack @ s."""
    (unit, a), y = regression.standardised(), data / regression.error
    costs = np.r_[np.zeros(len(unit)), np.ones(slack.shape[1])]
    solution = linprog(
        costs, np.block([[a, -slack], [-a, -slack]]), np.r_[y, -y], bounds=(None, None)
    )
    return unit * solution.x[: len(unit)]


def least_deviations(rng, regression):
    """The errors have heavy tails."""
    matrix, truth, error = regression
    data = matrix @ truth + error * rng.standard_t(2, len(matrix))
    best = _least_slack(regression, data, np.eye(len(data)))
    return _problem(rng, regression, lambda x: np.abs(matrix @ x - data).sum(), best, "L1 fit")


def minimax(rng, regression):
    matrix, truth, error = regression
    data = matrix @ truth + error * rng.uniform(-2, 2, len(matrix))
    best = _least_slack(regression, data, np.ones((len(data), 1)))
    return _problem(rng, regression, lambda x: np.abs(matrix @ x - data).max(), best, "minimax fit")


def lasso(rng, regression):
    """Half of the true coefficients are zero, and the penalty is on the standardised ones."""
    matrix, truth, error = regression
    (m, n), (unit, a) = matrix.shape, regression.standardised()
    data = matrix @ (truth * (rng.permutation(n) % 2 == 0)) + error * rng.standard_normal(m)
    y = data / error
    strength = np.abs(2 * y @ a).max() * 10 ** rng.uniform(-2.5, -1)
    weights = strength * error**2 / unit

    def exact(x):
        r = matrix @ x - data
        return r @ r + weights @ np.abs(x)

    def split(z):
        r = a @ (z[:n] - z[n:]) - y
        slope = 2 * r @ a
        return r @ r + strength * z.sum(), np.r_[slope, -slope] + strength

    options = {"ftol": 1e-14, "gtol": 1e-9}
    z = minimize(split, np.zeros(2 * n), jac=True, bounds=[(0, None)] * (2 * n), options=options).x
    return _problem(rng, regression, exact, unit * (z[:n] - z[n:]), "lasso")
