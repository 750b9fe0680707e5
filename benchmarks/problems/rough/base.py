"""What a rough problem is, and the smooth problems from which some are made."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares, minimize

#: The excess over the minimum that is still right: in units of the noise, or else of the minimum.
NOISES, SHARE = 5, 1e-3


class Problem(NamedTuple):
    #: F without noise, rounding or stray failures. It keeps its penalties and walls.
    exact: Callable
    x0: np.ndarray
    #: Finite, with shape (n, 2).
    bounds: np.ndarray
    #: The reference minimiser.
    best: np.ndarray
    #: If not, a local solver is run without bounds.
    needs_bounds: bool = True
    #: The standard deviation of the noise at the minimum, or the step of the last digit.
    noise: float = 0.0
    #: `observe(x, rng)` is the F that a solver sees, if that is not the exact one.
    observe: Callable | None = None
    noise_seed: int = 0
    name: str = ""

    @property
    def least(self):
        return float(self.exact(self.best))

    @property
    def tolerance(self):
        return NOISES * self.noise or SHARE * abs(self.least)

    @property
    def local_bounds(self):
        return self.bounds if self.needs_bounds else None

    def objective(self):
        """Give the F for one run. Each such F draws the same stream of noise from its start."""
        rng, observe, exact = np.random.default_rng(self.noise_seed), self.observe, self.exact

        @np.errstate(all="ignore")
        def fun(x):
            return float(observe(x, rng) if observe else exact(x))

        return fun

    def excess(self, x):
        """The exact F above the minimum, in tolerances."""
        with np.errstate(all="ignore"):
            return float(self.exact(np.array(x, float)) - self.least) / self.tolerance

    def is_right(self, x):
        return self.excess(x) <= 1


def wide_box(rng, centre, unit):
    """Bounds that lie 10 to 100 units away on either side."""
    reach = 10 ** rng.uniform(1, 2, (len(unit), 2)) * [-1, 1]
    return centre[:, None] + unit[:, None] * reach


def convex(fun, x0, bounds, unit, needs_bounds=False):
    """A smooth convex problem, solved by BFGS in units of `unit`."""
    z = minimize(lambda z: fun(z * unit), x0 / unit, method="BFGS", jac="3-point").x
    return Problem(fun, x0, bounds, z * unit, needs_bounds)


def fit(residuals, truth, guess, bounds):
    """A sum of squares, solved by `least_squares` from the truth.

    `guess()` draws starts until `least_squares` reaches that minimum from one, so that a local
    solver can be right.
    """
    bounds, unit = np.array(bounds, float), np.abs(truth)

    def squares(x):
        r = residuals(x)
        return r @ r

    def solve(x):
        box = bounds.T / unit
        options = {"jac": "3-point", "diff_step": 1e-6, "ftol": 1e-10, "max_nfev": 200}
        return (
            unit * least_squares(lambda z: residuals(z * unit), x / unit, bounds=box, **options).x
        )

    best = solve(truth)
    for _ in range(20):
        x0 = np.clip(guess(), *bounds.T)
        if np.isfinite(squares(x0)) and abs(squares(solve(x0)) / squares(best) - 1) < SHARE / 10:
            return Problem(squares, x0, bounds, best)
    raise RuntimeError("no start leads to the minimum")


def fit_to_noisy_data(rng, model, truth, error, guess, bounds):
    """Chi-squared for data with normal errors, whose standard deviation is `error`."""
    truth = np.array(truth, float)
    clean = model(truth)
    data = clean + error * rng.standard_normal(len(clean))
    return fit(lambda p: (model(p) - data) / error, truth, guess, bounds)
