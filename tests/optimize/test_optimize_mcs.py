"""mcs: its two searches, its bounds and its list of minima."""

import numpy as np
import pytest
from last_bit import changed
from optimize.objectives import CAMEL_BOUNDS, CAMEL_MINIMA, Recorded, bits, camel, rugged
from scipy.optimize import Bounds
from scipy.spatial.distance import pdist

import nag_compat
from nag_compat.optimize import mcs

both = pytest.mark.parametrize("compatible", [False, True])


def e05jbf_points(function, bounds, *options):
    fun, n, comm = Recorded(function), len(bounds), np.zeros(100)
    nag_compat.e05jaf(n, comm, 100, 0)
    for option in options:
        nag_compat.e05jdf(option, comm, 100, 0)
    lower, upper = np.array(bounds, float).T.copy()
    nag_compat.e05jbf(
        n, lambda n, x, *rest: fun(x), 0, 0, lower, upper, 3, np.zeros((n, 3)), np.zeros(n, int),
        np.zeros(n, int), None, np.zeros(n), None, comm, 100, None, None, 1,
    )  # fmt: skip
    return fun.points


@pytest.mark.parametrize("function", [camel, rugged])
def test_compatible_is_the_default_path_of_e05jbf(function):
    result = mcs(function, CAMEL_BOUNDS, compatible=True)
    assert result.points.tolist() == e05jbf_points(function, CAMEL_BOUNDS)
    assert result.status == (result.nfev >= 400)


def test_default_is_the_strong_search():
    result = mcs(camel, CAMEL_BOUNDS)
    assert result.points.tolist() == e05jbf_points(camel, CAMEL_BOUNDS, "Strong Search = ON")


@both
def test_minima_are_distinct_sorted_and_true(compatible):
    result = mcs(camel, CAMEL_BOUNDS, compatible=compatible)
    assert result.success
    assert len(result.xl) >= 2
    assert (result.xl[0].tolist(), result.funl[0]) == (result.x.tolist(), result.fun)
    assert result.funl.tolist() == sorted(changed(camel(x), x) for x in result.xl)
    assert pdist(result.xl).min() > 0.5
    assert np.abs(result.funl[:, None] - CAMEL_MINIMA).min(axis=1).max() < 1e-4
    assert result.fun == pytest.approx(CAMEL_MINIMA[0])


@both
def test_minima_found_before_the_limit_are_kept(compatible):
    whole = mcs(camel, CAMEL_BOUNDS, compatible=compatible)
    cut = mcs(camel, CAMEL_BOUNDS, compatible=compatible, maxfev=whole.nfev - 1)
    assert cut.nfev == whole.nfev - 1
    assert cut.funl[:2] == pytest.approx(CAMEL_MINIMA[[0, 0]])


def test_strong_search_spends_its_budget_on_distinct_points_and_says_so():
    result = mcs(camel, CAMEL_BOUNDS)
    assert len(np.unique(result.points, axis=0)) == result.nfev == 400
    assert result.message.startswith("x is the lowest minimum found in 400 evaluations.")
    assert mcs(camel, CAMEL_BOUNDS, maxfev=150).status == 1


def test_strong_search_ends_by_itself_and_a_limit_only_cuts_it_short():
    whole = mcs(camel, CAMEL_BOUNDS, maxfev=np.inf)
    assert whole.message.startswith("The search has stopped finding lower values.")
    for maxfev in 99, 400, 401, 1234:
        cut = mcs(camel, CAMEL_BOUNDS, maxfev=maxfev)
        assert cut.points.tolist() == whole.points[:maxfev].tolist()


@pytest.mark.parametrize("shift", [0, 0.1, -0.2, 0.3, -0.4])
def test_all_four_minima_of_himmelblau(shift):
    def himmelblau(x):
        return (x[0] ** 2 + x[1] - 11) ** 2 + (x[0] + x[1] ** 2 - 7) ** 2

    result = mcs(himmelblau, [(shift - 5, 5), (-5, 5 + shift)], maxfev=800)
    known = [[-3.779310, -3.283186], [-2.805118, 3.131312], [3, 2], [3.584428, -1.848126]]
    assert np.array(sorted(result.xl.tolist())) == pytest.approx(np.array(known), abs=1e-3)


@both
def test_scipy_bounds(compatible):
    pairs = mcs(camel, CAMEL_BOUNDS, compatible=compatible)
    assert bits(mcs(camel, Bounds([-3, -2], [3, 2.5]), compatible=compatible)) == bits(pairs)


@both
@pytest.mark.parametrize(
    ("bounds", "solution"),
    [
        ([(-5, 5)], [1]),
        ([(None, None), (2, np.inf), None], [1, 2, 1]),
        ([(-5, 5), (3, 3), (-5, 0)], [1, 3, 0]),
        ([(2, 2), (3, 3)], [2, 3]),
        ([(1, np.nextafter(1, 2)), (-5, 5)], [1, 1]),
        ([(1000, 1000.001), (-5, 5)], [1000, 1]),
    ],
)
def test_kinds_of_bounds(bounds, solution, compatible):
    fun = Recorded(lambda x: np.sum((x - 1) ** 2))
    result = mcs(fun, bounds, compatible=compatible)
    assert result.x == pytest.approx(solution, abs=1e-4)
    assert result.xl.shape == (1, len(bounds))
    assert ((result.bounds[:, 0] <= fun.points) & (fun.points <= result.bounds[:, 1])).all()
    assert (result.points is None) == (result.boxes is None) == (len(bounds) != 2)


@both
def test_variables_of_very_different_scales(compatible):
    scales = np.array([1e-6, 1e6])
    result = mcs(lambda x: camel(x / scales), CAMEL_BOUNDS * scales[:, None], compatible=compatible)
    assert result.fun == pytest.approx(CAMEL_MINIMA[0], abs=1e-3 if compatible else 1e-8)


@pytest.mark.parametrize("bounds", [None, [], [(1e100, 1e101)], (-1, 0, 1)])
def test_bounds_that_describe_no_search(bounds):
    with pytest.raises(ValueError, match="bounds"):
        mcs(camel, bounds)
