"""Points at which no single variable can lower F, and which are not minima all the same."""

import numpy as np
import pytest

from nag_compat.optimize import bobyqa

SIZES = [2, 3, 6]


@pytest.mark.parametrize("n", SIZES)
@pytest.mark.parametrize("product", [1, -1])
def test_a_product_from_zero(n, product):
    result = bobyqa(lambda x: (x.prod() - product) ** 2, np.zeros(n))
    assert result.fun < 1e-10


@pytest.mark.parametrize("n", SIZES)
def test_a_max_norm_that_is_level_along_every_edge_of_a_corner(n):
    result = bobyqa(lambda x: abs(x - 1).max(), np.zeros(n), bounds=(0, 2))
    assert result.fun < 1e-5


@pytest.mark.parametrize("n", SIZES)
def test_a_corner_that_is_a_minimum(n):
    result = bobyqa(lambda x: x.sum() + np.sum(np.diff(x) ** 2), np.ones(n), bounds=(0, 2))
    assert (result.success, result.fun) == (True, 0)
    assert result.nfev < 40 * n


def test_a_saturation_curve_from_zeros():
    t = np.linspace(0, 5, 11)
    data = 3 * (1 - np.exp(-0.7 * t))
    result = bobyqa(
        lambda p: np.sum((p[0] * (1 - np.exp(-p[1] * t)) - data) ** 2), [0, 0], bounds=(0, 100)
    )
    assert (result.success, *result.x) == pytest.approx((True, 3, 0.7), rel=1e-5)


@pytest.mark.plain_build
def test_relative_noise_is_seldom_a_reason_to_stop_above_zero():
    """F falls by fifty decades along a curved ridge, so noise that is measured is soon stale."""
    rng, t = np.random.default_rng(0), np.linspace(0, 180, 19)
    data = 400 * np.exp(0.04 * t)

    def misfit(p):
        return np.sum((p[0] * np.exp(p[1] * t) - data) ** 2) * (1 + 2e-3 * rng.standard_normal())

    results = [bobyqa(misfit, [410, 0.27], bounds=[(0, 6000), (0, 0.7)]) for _ in range(120)]
    assert sum(result.fun < 1e-3 for result in results) >= 88
    assert sum(result.success and result.fun > 1e-3 for result in results) <= 12
