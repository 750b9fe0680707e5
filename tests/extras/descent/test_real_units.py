"""Success is real in any units, for bobyqa, the strong search and E05JBF with its closing check."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from problems.real import FITS, arrhenius, binding, bowl, decay, power_law

from nag_compat.optimize import bobyqa, mcs

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")

SOLVERS = {
    "bobyqa": lambda p: bobyqa(p.fun, p.x0, bounds=p.bounds),
    "strong": lambda p: mcs(p.fun, p.bounds, maxfev=2500),
    "e05jbf": lambda p: mcs(p.fun, p.bounds, maxfev=4000, compatible=True),
}


def squares(model, truth):
    data = model(np.array(truth))
    return lambda p: np.sum((model(p) - data) ** 2)


@pytest.mark.parametrize("solver", SOLVERS)
@settings(max_examples=25)
@given(st.integers(0, 10**6), st.integers(0, 10**6), st.integers(0, 10**6))
def test_a_change_of_units_or_origin_does_not_change_what_is_solved(solver, shape, one, other):
    for units in one, other:
        problem = bowl(shape, units, half_width=100)
        result = SOLVERS[solver](problem)
        assert result.success
        assert result.fun <= problem.goal


@pytest.mark.parametrize("family", FITS)
@pytest.mark.parametrize(("solver", "seeds"), [("bobyqa", 20), ("strong", 4)])
def test_fits_are_solved(solver, seeds, family):
    for problem in map(family, range(2000, 2000 + seeds)):
        result = SOLVERS[solver](problem)
        assert result.success
        assert result.fun <= problem.goal


@pytest.mark.parametrize("family", [binding, arrhenius, decay, power_law])
@pytest.mark.parametrize("upper", ["generous", "infinite"])
def test_fits_from_a_start_of_ones(family, upper):
    for problem in map(family, range(15)):
        bounds = problem.bounds if upper == "generous" else (0, None)
        result = bobyqa(problem.fun, np.ones(len(problem.x0)), bounds=bounds)
        assert result.success
        assert result.fun <= problem.goal


@pytest.mark.parametrize("decade", range(-200, 201))
def test_every_scale_of_f(decade):
    def valley(x):
        return 10.0**decade * (100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2)

    box = [(-5, 5)] * 2
    for result in (
        bobyqa(valley, [-1.2, 1]),
        mcs(valley, box, maxfev=400),
        mcs(valley, box, maxfev=5000, compatible=True),
    ):
        assert result.success
        assert result.x == pytest.approx([1, 1], abs=1e-4)


@pytest.mark.parametrize("scale", [1e250, 1e290, 1e305])
def test_bobyqa_takes_a_vast_f_for_what_it_is(scale):
    result = bobyqa(lambda x: scale * np.sum((x - 0.7) ** 2), [1, 2])
    assert (result.success, result.x) == (True, pytest.approx([0.7, 0.7]))


def test_noise_and_a_tiny_start():
    rng = np.random.default_rng(0)
    result = bobyqa(
        lambda x: 100 + np.sum((x - [2, 3]) ** 2) + 1e-6 * rng.normal(), [1e-6] * 2, bounds=(0, 10)
    )
    assert (result.success, result.x) == (True, pytest.approx([2, 3], abs=0.01))


@pytest.mark.parametrize("start", [1e-300, 1e-100, 1e-25, 1e-10])
def test_a_start_that_is_all_but_zero(start):
    result = bobyqa(lambda x: np.sum((x - [1, 2]) ** 2), [start, -2 * start])
    assert (result.success, result.x) == (True, pytest.approx([1, 2]))


@pytest.mark.parametrize("decade", range(-30, 12, 3))
def test_a_start_at_zero_says_nothing_of_the_units(decade):
    def valley(x):
        a, b = x / 10.0**decade
        return 100 * (b - a * a) ** 2 + (1 - a) ** 2

    result = bobyqa(valley, [0, 0])
    assert (result.success, result.x / 10.0**decade) == (True, pytest.approx([1, 1], abs=1e-5))


def test_a_peak_whose_centre_is_a_unix_time():
    time, truth = 1.7e9 + np.linspace(0, 100, 201), [5, 1.7e9 + 52, 6]
    fun = squares(lambda p: p[0] * np.exp(-0.5 * ((time - p[1]) / p[2]) ** 2), truth)
    result = bobyqa(fun, [4, 1.7e9 + 50, 5])
    assert (result.success, result.x) == (True, pytest.approx(truth, abs=1e-5, rel=0))


def test_a_variance_far_below_its_start():
    sample = 1e-4 * np.array([2.1, 3.4, 2.8, 4.4, 1.7, 3.1, 3.9, 2.6])
    result = bobyqa(
        lambda p: 4 * np.log(p[1]) + np.sum((sample - p[0]) ** 2) / (2 * p[1]),
        [0, 1],
        bounds=[None, (1e-20, None)],
    )
    assert result.success
    assert result.x == pytest.approx([sample.mean(), sample.var()], rel=1e-5, abs=0)


@pytest.mark.parametrize(("end", "truth", "x0"), [(10, [3, 0.3], [1, 6]), (30, [8, 0.1], [1, 1])])
def test_growth_from_a_rate_that_is_far_too_high(end, truth, x0):
    time = np.linspace(0, end, 11)
    result = bobyqa(squares(lambda p: p[0] * np.exp(p[1] * time), truth), x0)
    assert (result.success, result.x) == (True, pytest.approx(truth))


@pytest.mark.parametrize("rounded", [np.float32, lambda f: float(f"{f:.6g}")])
@pytest.mark.parametrize("start", [1e-6, 1])
@pytest.mark.parametrize("n", [1, 2, 5])
def test_f_with_few_digits(rounded, start, n):
    result = bobyqa(
        lambda x: rounded(10 + np.sum((x + 0.4) ** 2) + np.sum(x + 0.4) ** 2), [start] * n
    )
    assert (result.success, result.fun) == (True, pytest.approx(10, abs=2e-4))


@pytest.mark.parametrize("n", [1, 2, 3, 5])
def test_oblique_kinks(n):
    axes = np.linalg.qr(np.random.default_rng(n).normal(size=(n, n)))[0]
    result = bobyqa(lambda x: np.abs(axes @ (x - 0.3)).sum(), np.arange(n))
    assert (result.success, result.x) == (True, pytest.approx([0.3] * n, abs=1e-6))


@pytest.mark.parametrize("fun", [lambda x: np.sum(x**4), lambda x: np.abs(x).sum()])
def test_a_flat_or_pointed_minimum_at_zero_is_reached(fun):
    result = bobyqa(fun, [2, -3])
    assert (result.success, result.fun) == (True, 0)


def test_a_variable_without_effect_and_a_redundant_pair():
    assert bobyqa(lambda x: (x[0] - 2) ** 2, [1, 7]).x.tolist() == [pytest.approx(2), 7]
    result = bobyqa(lambda x: 1 + (x[0] * x[1] - 2) ** 2, [1, 1])
    assert (result.success, result.x.prod()) == (True, pytest.approx(2))


@pytest.mark.parametrize("n", [12, 45])
def test_many_variables_in_mixed_units_with_active_bounds(n):
    rng = np.random.default_rng(n)
    units, mixing = 10 ** rng.uniform(-8, 8, n), np.eye(n) + rng.normal(size=(n, n)) / n
    best, pull = rng.uniform(1, 2, n), np.arange(n) % 3 == 0

    def fun(x):
        z = x / units - best
        return np.sum((mixing @ z) ** 2) + z @ pull

    result = bobyqa(fun, 3 * units, bounds=np.c_[np.where(pull, best, 0), [9] * n] * units[:, None])
    assert (result.success, result.x / units) == (True, pytest.approx(best, abs=1e-5))


def test_a_decay_whose_rate_has_a_generous_bound():
    time, truth = np.linspace(0, 2000, 41), [5, 0.003, 0.5]
    fun = squares(lambda p: p[0] * np.exp(-p[1] * time) + p[2], truth)
    result = mcs(fun, [(0, 10), (0, 5), (0, 2)], maxfev=2000)
    assert (result.success, result.x) == (True, pytest.approx(truth))


@pytest.mark.parametrize(
    ("slopes", "truth", "bounds"),
    [
        (np.log(np.logspace(1, 2.5, 11)), [1e-13, 3.3], [(0, 1), (1, 8)]),
        (-1 / np.linspace(300, 400, 11), [1e-9, 2500], [(1e-15, 1e3), (0, 1e4)]),
    ],
    ids=["power law", "Arrhenius"],
)
def test_a_prefactor_many_decades_below_its_bound(slopes, truth, bounds):
    result = mcs(squares(lambda p: np.log(p[0]) + p[1] * slopes, truth), bounds, maxfev=3000)
    assert (result.success, result.nfev) == (True, 3000)
    assert result.x == pytest.approx(truth, rel=1e-5, abs=0)
