"""Ways in which users put constraints into F. The references are SLSQP's, on the smooth form."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from .base import Problem


class Design(NamedTuple):
    """A cost to be minimised where no element of `overload(x)` is positive."""

    cost: Callable
    #: Each is a share of its limit, so the Lagrange multipliers are of the order of the cost.
    overload: Callable
    #: Strictly feasible.
    x0: np.ndarray
    bounds: np.ndarray
    #: The size of each variable near the minimum, for the reference solver alone.
    unit: np.ndarray
    needs_bounds: bool = True


def _slsqp(fun, slack, start, bounds):
    constraint, options = {"type": "ineq", "fun": slack}, {"ftol": 1e-12, "maxiter": 500}
    return minimize(
        fun, start, method="SLSQP", bounds=bounds, constraints=constraint, options=options
    ).x


def _solve(design):
    """Return the constrained minimiser, just on the feasible side, and the size of its cost."""
    cost, overload, x0, bounds, unit, _ = design

    def solve(start, size):
        box = bounds / unit[:, None]
        z = _slsqp(
            lambda z: cost(z * unit) / size, lambda z: -overload(z * unit) - 1e-8, start / unit, box
        )
        return np.clip(z * unit, *bounds.T)

    # SLSQP's first step is the gradient, so a cost that is scaled down keeps it short.
    near = solve(x0, 10 * max(abs(cost(x0)), abs(cost(unit))))
    best = solve(near, abs(cost(near)))
    if not overload(best).max() <= 0:
        raise RuntimeError("SLSQP has ended at an infeasible point")
    return best, abs(cost(best))


def _problem(design, exact, best, name):
    return Problem(exact, design.x0, design.bounds, best, design.needs_bounds, name=name)


def _walled(design, outside, name):
    cost, overload = design.cost, design.overload

    def exact(x):
        worst = max(overload(x).tolist())
        return cost(x) if worst <= 0 else outside(worst)

    return _problem(design, exact, _solve(design)[0], name)


def finite_wall(rng, design):
    height = 10.0 ** rng.choice([10, 20, 30])
    return _walled(design, lambda worst: height, f"wall of {height:g}")


def nan_wall(rng, design):
    return _walled(design, lambda worst: math.nan, "wall of NaN")


def death(rng, design):
    """Any infeasible point is far worse than the start, and the more so the further out it is."""
    height = 10.0 ** math.ceil(math.log10(abs(design.cost(design.x0))) + rng.uniform(2, 4))
    return _walled(design, lambda worst: height * (1 + worst), f"{height:g} and the distance")


def exact_l1(rng, design):
    """The weight exceeds every multiplier, so the minimum is the constrained one."""
    cost, overload = design.cost, design.overload
    best, size = _solve(design)
    weight = size * 10 ** rng.uniform(1, 3)

    def exact(x):
        return cost(x) + weight * sum(over for over in overload(x).tolist() if not over <= 0)

    return _problem(design, exact, best, f"{weight:.1e} times the excess")


def quadratic(rng, design):
    """The minimum lies a little outside the constraints, where the curvature has jumped."""
    cost, overload, _, bounds, unit, _ = design
    (inside, size), n = _solve(design), len(unit)
    stiffness, m = 10 ** rng.uniform(2, 5), len(overload(inside))

    def exact(x):
        squares = sum(over * over for over in overload(x).tolist() if not over <= 0)
        return cost(x) + size * stiffness * squares

    z = _slsqp(
        lambda z: cost(z[:n] * unit) / size + z[n:] @ z[n:],
        lambda z: z[n:] / math.sqrt(stiffness) - overload(z[:n] * unit),
        np.r_[inside / unit, np.zeros(m)],
        [*(bounds / unit[:, None]), *[(0, None)] * m],
    )
    best = np.clip(z[:n] * unit, *bounds.T)
    return _problem(design, exact, best, f"{size * stiffness:.1e} times the excess squared")
