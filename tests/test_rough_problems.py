"""The rough problems are fair: each reference is the minimum, and no start is right already."""

import numpy as np
import pytest
from problems.rough import FAMILIES, HALVES, odes, problem, tuning
from scipy.integrate import solve_ivp
from scipy.optimize import minimize

pytestmark = pytest.mark.plain_build


def lowest_excess_nearby(p):
    """Search from the reference by Nelder and Mead's method, which made none of the references."""
    n, steps = len(p.x0), 1e-3 * (np.abs(p.x0 - p.best) + 1e-3 * np.ptp(p.bounds, axis=1))
    simplex = p.best + np.r_[np.zeros((1, n)), np.diag(steps)]
    options = {"initial_simplex": simplex, "maxfev": 300, "xatol": 0, "fatol": 0}

    def excess(x):
        x = np.clip(x, *p.bounds.T) if p.needs_bounds else x
        return np.fmin(p.excess(x), 1e300)

    return minimize(excess, p.best, method="Nelder-Mead", options=options).fun


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("half", HALVES)
def test_reference_is_the_minimum(half, family):
    for seed in range(4):
        p = problem(half, family, seed)
        for x in (p.x0, p.best):
            assert np.all((p.bounds[:, 0] <= x) & (x <= p.bounds[:, 1]))
        assert 1 < p.excess(p.x0) < np.inf
        assert lowest_excess_nearby(p) > -0.05


@pytest.mark.parametrize("family", ["added-noise", "relative-noise"])
def test_noise_is_as_stated_and_each_run_draws_the_same(family):
    p = problem("tuning", family, 0)
    first, second = ([f(p.best) for _ in range(1000)] for f in (p.objective(), p.objective()))
    assert first == second
    assert np.std(first) == pytest.approx(p.noise, rel=0.1)


def test_integrator_agrees_with_scipy():
    network, times = tuning.predators(np.random.default_rng(0), 4), np.linspace(0.5, 8, 16)
    a, b, c, d = network.rates

    def slope(t, y):
        return (a - b * y[1]) * y[0], (c * y[0] - d) * y[1]

    right = solve_ivp(slope, (0, 8), network.amounts, t_eval=times, rtol=1e-10, atol=1e-10).y.T
    assert odes.simulator(network, times)(network.rates, odes.TIGHT) == pytest.approx(right, 1e-6)
