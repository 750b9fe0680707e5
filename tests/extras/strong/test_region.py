"""The ellipsoidal trust region against its definition, worked out with NumPy."""

import numpy as np
import pytest
from internals import caller, symmetric

SIZES = range(1, 10)
#: How far beyond the region a move may go.
LEEWAY = 1.3


@pytest.fixture
def call(run_program):
    return caller(run_program, "region_calls.f90")


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def draw_region(rng, n):
    """Steps of very different sizes, and the factor L of a metric with a unit diagonal."""
    factor = np.linalg.cholesky(symmetric(rng, rng.uniform(0.05, 1, n)))
    return 10 ** rng.uniform(-6, 6, n), factor / np.linalg.norm(factor, axis=1)[:, None]


def unpack_region(row, n):
    return row[:n], *row[n:].reshape(2, n, n).transpose(0, 2, 1)


def test_new_region_lies_along_the_axes(call):
    steps, factor, metric = unpack_region(call("begin_region", 3, [1e-9, 2, 3e9]), 3)
    assert steps.tolist() == [1e-9, 2, 3e9]
    assert factor.tolist() == metric.tolist() == np.eye(3).tolist()


def test_coordinates_are_the_scaled_move_times_the_factor(call, rng):
    for n in SIZES:
        steps, factor = draw_region(rng, n)
        centre, w = steps * rng.normal(size=n), rng.normal(size=n)
        z = call("to_coordinates", n, steps, factor, centre, centre + w * steps)
        assert z == pytest.approx(factor.T @ w, rel=0, abs=1e-14)


def test_coordinates_of_a_far_point_do_not_overflow(call):
    z = call("to_coordinates", 2, [1e-300, 1e-300], np.eye(2), [0, 0], [1e100, -1e100])
    assert z.tolist() == [1e4, -1e4]


def test_move_to_a_near_minimum_is_newtons_with_a_little_damping(call, rng):
    for n in SIZES:
        steps, factor = draw_region(rng, n)
        h, least = symmetric(rng, rng.uniform(1, 3, n)), 1e-6 * rng.normal(size=n)
        far = np.full(n, 1e3)
        _, *w = call("find_move", n, steps, factor, -2 * h @ least, h, -far, far, 1)
        assert factor.T @ w == pytest.approx(least, rel=0, abs=1e-6 * np.linalg.norm(least))


@pytest.mark.parametrize("least", [0.01, 0, -2], ids=["definite", "singular", "indefinite"])
def test_long_move_is_the_least_of_the_quadratic_at_its_own_distance(call, rng, least):
    for n in SIZES:
        steps, factor = draw_region(rng, n)
        g, h, far = rng.normal(size=n), symmetric(rng, np.linspace(least, 1, n)), np.full(n, 1e3)
        g *= 10 / np.linalg.norm(g)
        length, *w = call("find_move", n, steps, factor, g, h, -far, far, 1)
        z = factor.T @ w
        damping = -z @ (g + 2 * h @ z) / (z @ z)
        assert damping > max(-2 * least, 0)
        assert 2 * h @ z + damping * z == pytest.approx(-g, rel=0, abs=1e-11)
        assert length == pytest.approx(np.linalg.norm(z), rel=1e-13)
        assert 0.5 < length <= LEEWAY


@pytest.mark.parametrize("reach", [1, 0.5])
@pytest.mark.parametrize("bound", [0, 1e-7])
def test_variable_is_held_on_the_way_to_its_bound_and_the_other_adapts(call, bound, reach):
    """The least of z1^2 + z1 z2 + z2^2 - 3e-6 z1 is at (2e-6, -1e-6), and for any z1 at -z1/2."""
    g, h = [-3e-6, 0], [[1, 0.5], [0.5, 1]]
    _, *w = call("find_move", 2, [1, 1], np.eye(2), g, h, [-9, -9], [bound, 9], reach)
    assert w[0] == reach * bound
    assert w[1] == pytest.approx(-w[0] / 2, rel=1e-6, abs=0)


def test_move_keeps_within_the_bounds_and_the_region(call, rng):
    for n in [*SIZES] * 10:
        steps, factor = draw_region(rng, n)
        g, h = rng.normal(size=n), symmetric(rng, rng.uniform(-1, 3, n))
        low, high = rng.uniform(0, 1, (2, n)) * (rng.random((2, n)) > 0.2) * [[-1], [1]]
        length, *w = call("find_move", n, steps, factor, g, h, low, high, 1)
        assert np.all((low <= w) & (w <= high))
        assert length == pytest.approx(np.linalg.norm(factor.T @ w), rel=1e-13)
        assert length <= LEEWAY


@pytest.mark.parametrize("fading", [0, 0.1])
def test_reshaping_stretches_the_coordinates_and_keeps_the_volume(call, rng, fading):
    for n in SIZES:
        steps, factor = draw_region(rng, n)
        stretch = symmetric(rng, rng.uniform(0.7, 1.4, n))
        row = call("reshape_region", n, steps, factor, stretch, fading)
        new_steps, new_factor, metric = unpack_region(row, n)

        stretched = factor @ stretch @ stretch @ factor.T
        norms = np.sqrt(np.diag(stretched))
        expected = (1 - fading) * stretched / np.outer(norms, norms) + fading * np.eye(n)
        assert metric == pytest.approx(expected, rel=0, abs=1e-14)
        assert new_factor == pytest.approx(np.linalg.cholesky(expected), rel=0, abs=1e-12)
        growth = new_steps / steps
        assert growth * norms == pytest.approx(growth[0] * norms[0], rel=1e-13)
        assert np.prod(growth * np.diag(factor) / np.diag(new_factor)) == pytest.approx(1, 1e-12)


def test_stretch_that_would_flatten_the_region_is_ignored(call):
    row = call("reshape_region", 2, [3, 5], np.eye(2), [[9, 12], [12, 16]], 0)
    steps, factor, metric = unpack_region(row, 2)
    assert steps.tolist() == [3, 5]
    assert factor.tolist() == metric.tolist() == np.eye(2).tolist()
