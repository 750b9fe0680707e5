"""What the strong search's first local search achieves in few calls, and in what batches."""

import math

import numpy as np
import pytest

from nag_compat.optimize import mcs

SEEDS = range(9)


def placed(function, n, seed):
    """Return a rotated and shifted function of z, in a box whose units differ by decades."""
    rng = np.random.default_rng([n, seed])
    axes = np.linalg.qr(rng.normal(size=(n, n)))[0]
    centre, unit = rng.uniform(-2, 2, n), 10 ** rng.uniform(-3, 3, n)
    bounds = unit[:, None] * (rng.uniform(4, 6, (n, 2)) * [-1, 1])
    return lambda x: function(axes @ (x / unit - centre)), bounds


def usual_least(function, n, calls):
    return np.median([mcs(*placed(function, n, seed), maxfev=calls).fun for seed in SEEDS])


@pytest.mark.parametrize("n", [3, 6, 10, 16])
@pytest.mark.parametrize(
    "function", [lambda z: np.abs(z).sum() / len(z), lambda z: np.abs(z).max()], ids=["sum", "max"]
)
def test_kinks_in_twenty_calls_a_variable(function, n):
    """F is about 1 at the middle of the box, and 0 at best."""
    assert usual_least(function, n, 20 * n) < 0.2


@pytest.mark.parametrize("n", [2, 5, 9])
@pytest.mark.parametrize("beyond", [math.nan, 1e10])
def test_a_minimum_against_an_oblique_wall(beyond, n):
    def function(z):
        return (z[0] + 1) ** 2 + z[1:] @ z[1:] if z[0] >= 0 else beyond

    assert usual_least(function, n, 100 * n) < 1.01


@pytest.mark.parametrize("n", [4, 10, 20])
def test_secants_finish_a_smooth_valley(n):
    weights = np.logspace(0, 6, n)
    assert usual_least(lambda z: weights @ z**2, n, 150 * n) < 1e-6


def test_values_over_many_decades_do_not_swamp_the_model():
    assert usual_least(lambda z: math.expm1(min(3 * z @ z, 600)), 8, 30 * 8) < 0.1


@pytest.mark.parametrize(
    "function",
    [lambda z: z @ z + 100 * np.sum(np.diff(z**2) ** 2), lambda z: np.sum(z**2 - np.cos(6 * z))],
    ids=["valley", "ripples"],
)
@pytest.mark.parametrize("calls", [200, 1000, 4000])
def test_eight_workers_need_under_a_third_of_the_rounds(function, calls):
    rounds = 0

    def in_rounds(task, batch):
        nonlocal rounds
        rounds += math.ceil(len(batch) / 8)
        return [task(point) for point in batch]

    made = sum(
        mcs(*placed(function, 10, seed), maxfev=calls, workers=in_rounds).nfev for seed in range(3)
    )
    assert made > 3.5 * rounds
