"""The fitted quadratics against NumPy's least squares, and their steps against closed forms."""

import numpy as np
import pytest
from internals import caller, symmetric


@pytest.fixture
def call(run_program):
    return caller(run_program, "regression_calls.f90")


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def fit(call, z, values, weights=None):
    """The elements of g and H, or nothing if the model is not valid. Each row of z is a point."""
    m, n = z.shape
    return call("fit", n, m, z.T, values, np.ones(m) if weights is None else weights)


def least_squares(z, values, weights, form):
    """What `fit` should give: a model of the values, scaled so that they span 1."""
    m, n = z.shape
    i, j = {"full": np.triu_indices(n), "diagonal": np.diag_indices(n), "linear": ([], [])}[form]
    design = np.c_[np.ones(m), z, z[:, i] * z[:, j]]
    terms = np.linalg.lstsq(design * weights[:, None], weights * values, rcond=None)[0]
    upper = np.zeros((n, n))
    upper[i, j] = terms[n + 1 :]
    return np.r_[terms[1 : n + 1], (upper + upper.T).ravel()] / np.ptp(values)


@pytest.mark.parametrize(("offset", "factor"), [(0, 1), (1e4, 1), (0, 1e-200), (-1e100, 1e100)])
def test_quadratic_is_recovered_whatever_its_offset_and_scale(call, rng, offset, factor):
    for n in range(1, 9):
        g, h = rng.normal(size=n), symmetric(rng, rng.uniform(-3, 3, n))
        z = rng.normal(size=((n + 1) * (n + 2), n))
        values = z @ g + np.sum(z @ h * z, axis=1) / 2
        expected = np.r_[g, h.ravel()] / np.ptp(values)
        assert fit(call, z, offset + factor * values) == pytest.approx(expected, rel=0, abs=1e-9)


@pytest.mark.parametrize(
    ("n", "m", "form"),
    [
        (4, 6, "linear"),
        (4, 9, "linear"),
        (4, 10, "diagonal"),
        (4, 16, "diagonal"),
        (4, 17, "full"),
        (4, 100, "full"),
        (30, 600, "full"),
        (31, 600, "diagonal"),
    ],
)
def test_fit_is_the_weighted_least_squares_that_the_points_can_bear(call, rng, n, m, form):
    z, values, weights = rng.normal(size=(m, n)), rng.normal(size=m), rng.uniform(0.2, 2, m)
    expected = least_squares(z, values, weights, form)
    assert fit(call, z, values, weights) == pytest.approx(expected, rel=0, abs=1e-8)


@pytest.mark.parametrize("bad", [np.inf, np.finfo(float).max])
def test_bad_values_are_neither_fitted_nor_counted(call, rng, bad):
    z, values = rng.normal(size=(24, 4)), rng.normal(size=24)
    values[::2] = bad
    expected = least_squares(z[1::2], values[1::2], np.ones(12), "diagonal")
    assert fit(call, z, values) == pytest.approx(expected, rel=0, abs=1e-9)


def test_too_few_or_equal_values_give_no_model(call, rng):
    z = rng.normal(size=(30, 4))
    assert fit(call, z[:5], rng.normal(size=5)).size == 0
    assert fit(call, z, np.full(30, 2.5)).size == 0


def test_variable_that_never_moved_gets_no_terms(call):
    t = np.linspace(0, 1, 12)
    found = fit(call, np.c_[t, 0 * t], (t + t**2) / 2)
    assert found == pytest.approx([0.5, 0, 1, 0, 0, 0], rel=0, abs=1e-9)


def test_minimiser_within_the_radius_is_newtons(call, rng):
    for n in range(1, 9):
        g, h = rng.normal(size=n), symmetric(rng, rng.uniform(0.1, 3, n))
        newton = -np.linalg.solve(h, g)
        height, *z = call("minimise_within", n, g, h, 1.01 * np.linalg.norm(newton))
        assert z == pytest.approx(newton, rel=0, abs=1e-12)
        assert height == pytest.approx(g @ newton / 2, rel=1e-12)


@pytest.mark.parametrize("least", [0.1, 0, -2], ids=["definite", "singular", "indefinite"])
def test_any_other_step_is_the_least_of_the_model_at_its_own_distance(call, rng, least):
    """Moré and Sorensen's conditions: (H + damping I) z = -g, with that matrix positive."""
    for n in range(1, 9):
        g, h = rng.normal(size=n), symmetric(rng, np.linspace(least, 3, n))
        radius = np.linalg.norm(g) / 4
        height, *z = call("minimise_within", n, g, h, radius)
        z = np.array(z)
        damping = -z @ (g + h @ z) / (z @ z)
        assert damping > max(-least, 0)
        assert h @ z + damping * z == pytest.approx(-g, rel=0, abs=1e-12)
        assert radius / 4 < np.linalg.norm(z) <= radius * (1 + 1e-15)
        assert height == pytest.approx(g @ z + z @ h @ z / 2, rel=1e-12)


def test_no_step_is_taken_from_a_saddle_point(call):
    assert call("minimise_within", 2, [0, 0], np.diag([1, -1]), 1).tolist() == [0, 0, 0]
