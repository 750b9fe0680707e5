"""The challenge before a success, on problems to which the search's own tests are blind."""

import numpy as np
import pytest
from scipy.optimize import linprog, nnls

from nag_compat.optimize import bobyqa, mcs


def test_a_variable_that_a_penalty_holds_at_its_start():
    def fun(x):
        gap = x[0] - x[1]
        return abs(x[0]) + 3 * (abs(gap + 1) + abs(gap - 1)) + 2 * abs(x[1] - 5)

    result = bobyqa(fun, [0, 0], bounds=(-10, 30))
    assert (result.success, result.fun) == (True, pytest.approx(10, abs=1e-3))


@pytest.mark.parametrize("n", [3, 6, 10])
def test_least_deviations_with_an_l1_penalty_from_zeros(n):
    rng = np.random.default_rng(n)
    a = rng.normal(size=(3 * n, n)) + rng.normal(size=(3 * n, 1))
    y = np.r_[a @ rng.integers(-2, 3, n) + rng.normal(size=3 * n), np.zeros(n)]
    a, slack = np.r_[a, 4 * np.eye(n)], -np.eye(4 * n)
    rows, cost = np.block([[a, slack], [-a, slack]]), np.r_[np.zeros(n), np.ones(4 * n)]
    least = linprog(cost, rows, np.r_[y, -y], bounds=(None, None)).fun
    result = bobyqa(lambda x: abs(a @ x - y).sum(), np.zeros(n))
    assert (result.success, result.fun) == (True, pytest.approx(least, rel=1e-4))


@pytest.mark.parametrize("n", [4, 7, 12, 25])
@pytest.mark.parametrize("other", [0, -3], ids=["one coupling", "two that cancel"])
def test_a_saddle_at_the_start(n, other):
    def fun(x):
        return x @ x + np.sum(x**4) + 3 * x[0] * x[1] + other * x[2] * x[3]

    result = bobyqa(fun, np.zeros(n))
    assert (result.success, result.fun) == (True, pytest.approx(-0.25 if other else -0.125))


@pytest.mark.parametrize("n", [2, 3], ids=["all used", "one unused"])
def test_ripples_on_a_valley(n):
    def fun(x):
        ripples = 2 + np.sin(1e4 * x[:2]).sum()
        return 1 + (x[0] - 1) ** 2 + 10 * (x[1] - x[0]) ** 2 + 1e-3 * ripples

    results = [bobyqa(fun, x) for x in np.random.default_rng(0).uniform(-3, 3, (20, n))]
    assert sum(result.fun < 1.01 for result in results) >= 19


@pytest.mark.parametrize("seed", range(12))
def test_no_next_integer_is_lower(seed):
    rng = np.random.default_rng(seed)
    a, centre = rng.normal(size=(8, 4)) + 2 * np.eye(8, 4), rng.uniform(5, 45, 4)

    def fun(x):
        return 1 + np.sum((a @ (np.r_[x[:2].round(), x[2:]] - centre)) ** 2)

    result = bobyqa(fun, [25] * 4, bounds=(0, 50))
    neighbours = result.x + np.r_[np.eye(2, 4), -np.eye(2, 4)]
    assert not result.success or result.fun <= min(map(fun, neighbours)) + 1e-3


@pytest.mark.parametrize("seed", range(3))
def test_weights_whose_sum_has_no_effect(seed):
    rng, n = np.random.default_rng(seed), 12
    loads = 0.08 * rng.normal(size=(n, 3)) + [0.15, 0, 0]
    root = np.linalg.cholesky(loads @ loads.T + np.diag(rng.uniform(0.1, 0.3, n) ** 2))
    returns = rng.normal(0.07, 0.03, n)

    def ratio(w):
        return -(returns @ w) / np.linalg.norm(w @ root) if w.any() else 0

    least = ratio(nnls(root.T, np.linalg.solve(root, returns))[0])
    result = bobyqa(ratio, np.full(n, 1 / n), bounds=(0, 1))
    assert (result.success, result.fun) == (True, pytest.approx(least, abs=1e-6))


@pytest.mark.parametrize("decade", range(30, 60, 4))
def test_a_sphere_in_a_huge_box(decade):
    box = [(-(10.0**decade), 10.0**decade)] * 3
    result = mcs(lambda x: np.sum((x - [0.3, -0.8, 0.6]) ** 2), box, maxfev=3000)
    assert (result.success, result.fun < 1e-4) == (True, True)


@pytest.mark.parametrize(("n", "unchallenged"), [(2, 44), (5, 61), (10, 98), (20, 187)])
def test_it_adds_little_to_an_easy_descent(n, unchallenged):
    rng = np.random.default_rng(n)
    centre, starts = rng.uniform(-1, 1, n), np.random.default_rng(n).uniform(0, 2, (10, n))
    calls = [bobyqa(lambda x: np.sum((x - centre) ** 2), x).nfev for x in starts]
    assert np.mean(calls) <= 1.3 * unchallenged
