"""bobyqa: bounds, scaling, few variables, and life as a method of SciPy's minimize."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from optimize.objectives import Recorded, bits, rosenbrock
from scipy.optimize import Bounds, LinearConstraint, basinhopping, minimize

import nag_compat
from nag_compat.optimize import bobyqa

START = [-1.2, 1.0]


def test_defaults_solve_rosenbrock_and_leave_x0_alone():
    x0, fun = np.array(START), Recorded(rosenbrock)
    result = bobyqa(fun, x0)
    assert (result.success, result.status) == (True, 0)
    assert result.x == pytest.approx([1, 1], abs=1e-7)
    assert fun.points[0] == x0.tolist() == START
    assert result.points.tolist() == fun.points


@pytest.mark.parametrize("rhobeg", [0.3, 0.125, 0.9])
def test_one_number_for_rhobeg_gives_exactly_the_path_of_e04jcf(rhobeg):
    ours, theirs = Recorded(rosenbrock), Recorded(rosenbrock)
    bobyqa(ours, [-1.2, 1, 0.5], bounds=[(-2, 2)], rhoend=rhobeg / 2**20, npt=8, rhobeg=rhobeg)
    nag_compat.e04jcf(
        lambda n, x, *rest: theirs(x), 3, 8, np.array([-1.2, 1, 0.5]), [-2] * 3, [2] * 3,
        rhobeg, rhobeg / 2**20, None, 5000, None, None, None, None, 0,
    )  # fmt: skip
    assert ours.points == theirs.points


@pytest.mark.parametrize(
    "bounds",
    [
        [(None, 0.5), None],
        ((-np.inf, 0.5), (None, None)),
        np.array([[-1e300, 0.5], [-np.inf, np.inf]]),
        Bounds(ub=[0.5, np.inf]),
    ],
)
def test_forms_of_bounds(bounds):
    result = bobyqa(rosenbrock, START, bounds=bounds)
    assert result.x[0] == 0.5
    assert result.x[1] == pytest.approx(0.25, abs=1e-7)


def test_one_interval_serves_every_variable_and_the_start_is_moved_into_it():
    fun = Recorded(rosenbrock)
    assert bobyqa(fun, [-7, 9, 3], bounds=Bounds(2, 5)).success
    assert fun.points[0] == [2, 5, 3]


def test_start_near_a_bound_is_evaluated():
    assert bobyqa(rosenbrock, [1, 1], bounds=[(0.99, 5)] * 2, maxfev=5).fun == 0


@pytest.mark.parametrize("bounded", [False, True])
@pytest.mark.parametrize("start", [START, [0, 0]])
@pytest.mark.parametrize(
    "scales", [(1e6, 1e-6), (1e9, 1), (1, 1e-9), (1e3, 1), (1e-8, 1e-8), (1e12, 1e12)]
)
def test_variables_of_very_different_scales(scales, start, bounded):
    scales = np.array(scales)
    bounds = np.outer(scales, [-5, 5]) if bounded else None
    result = bobyqa(lambda x: rosenbrock(x / scales), start * scales, bounds=bounds)
    assert result.success
    assert result.x / scales == pytest.approx([1, 1], abs=1e-5)
    assert result.nfev < 400


@pytest.mark.parametrize(
    ("fun", "x0", "solution"),
    [
        (rosenbrock, [1e-10, 1], [1, 1]),
        (rosenbrock, [1e-10, 1e-12, 1e-9], [1, 1, 1]),
        (lambda x: rosenbrock(x - [1e6, 0]), [1e6 - 1.2, 1], [1e6 + 1, 1]),
        (lambda x: np.hypot(1, x - 0.5).sum(), [1e7, 2e7], [0.5, 0.5]),
    ],
)
def test_start_whose_size_misleads(fun, x0, solution):
    result = bobyqa(fun, x0)
    assert result.success
    assert result.x == pytest.approx(solution, abs=1e-6, rel=0)


def test_scales_that_change_on_the_way():
    def brown(x):
        return (x[0] - 1e6) ** 2 + (x[1] - 2e-6) ** 2 + (x[0] * x[1] - 2) ** 2

    result = bobyqa(brown, [1, 1], rhoend=1e-7)
    assert result.success
    assert result.x == pytest.approx([1e6, 2e-6], rel=1e-6, abs=0)


@pytest.mark.parametrize("scales", [(1, 1), (1e6, 1e-6)])
@pytest.mark.parametrize("error", [0, 1e-15, 1e-9, 1e-3])
def test_start_at_or_near_the_solution(scales, error):
    result = bobyqa(lambda x: rosenbrock(x / scales), np.multiply(scales, [1, 1 + error]))
    assert result.success
    assert result.x / scales == pytest.approx([1, 1], abs=1e-6)
    assert result.nfev < 120


def test_flat_minimum_is_not_chased_beyond_the_tolerance():
    scales = np.array([1e3, 1e-4, 0.1])
    result = bobyqa(lambda x: np.sum((x / scales - 0.7) ** 4), 3 * scales)
    assert result.success
    assert 1e-40 < result.fun < 1e-20


def test_tolerance_for_ordinary_sizes_does_not_end_a_tiny_problem():
    result = bobyqa(lambda x: rosenbrock(x * 1e9), [-1.2e-9, 1e-9], tol=1e-8)
    assert result.x * 1e9 == pytest.approx([1, 1], abs=1e-5)


def test_rhobeg_for_each_variable():
    fun = Recorded(lambda x: rosenbrock(x * [1e-3, 1e3]))
    result = bobyqa(fun, [0, 0], rhobeg=[128, 2**-13])
    assert fun.points[1:3] == [[128, 0], [0, 2**-13]]
    assert result.x == pytest.approx([1e3, 1e-3], rel=1e-6)


def test_rhoend_sets_the_effort():
    coarse, fine = (bobyqa(rosenbrock, START, rhoend=rhoend) for rhoend in (1e-3, 1e-30))
    assert coarse.nfev < fine.nfev
    assert fine.success
    assert fine.fun < 1e-22 < coarse.fun


@pytest.mark.parametrize("rhobeg", [None, 0.5])
@pytest.mark.parametrize("width", [1e-3, 1e-9, 1e-13, 2.3e-16, 0])
def test_narrow_interval(width, rhobeg):
    bounds = [(1, 1 + width), (-5, 5), (-5, 5)]
    result = bobyqa(lambda x: rosenbrock(x[1:]) - x[0], [1, *START], bounds=bounds, rhobeg=rhobeg)
    assert result.success
    assert result.x == pytest.approx([1 + width, 1, 1], abs=1e-6)


@pytest.mark.parametrize(
    ("fun", "bounds", "solution"),
    [
        (lambda x: np.cosh(x - 2), None, 2),
        (lambda x: 1e-30 * np.cosh(x - 2), None, 2),
        (lambda x: -x, [(0, 9)], 9),
        (lambda x: np.log1p((x - 2e4) ** 2), None, 2e4),
    ],
)
def test_one_variable(fun, bounds, solution):
    fun = Recorded(fun)
    result = bobyqa(fun, 1, bounds=bounds)
    assert result.success
    assert result.x == pytest.approx([solution], rel=1e-7)
    assert len(np.unique(fun.points)) == result.nfev < 150


def test_a_kink_in_one_variable():
    result = bobyqa(lambda x: abs(x - 2.1), 1, bounds=[(0, 9)])
    assert (result.success, result.x) == (True, pytest.approx([2.1], rel=1e-7))
    assert "kink" in result.message


def test_one_free_variable_and_none():
    result = bobyqa(rosenbrock, START, bounds=[(3, 3), None])
    assert result.x == pytest.approx([3, 9], abs=1e-7)
    result = bobyqa(rosenbrock, START, bounds=[(3, 3), (9, 9)])
    assert (result.x.tolist(), result.fun, result.nfev, result.success) == ([3, 9], 4, 1, True)


def test_minimum_that_rounding_hides_is_a_success():
    rng = np.random.default_rng(0)
    messages = set()
    for _ in range(60):
        centre = rng.uniform(-0.9, 0.9, 3)
        result = bobyqa(
            lambda x, c: 1 + np.sum((x - c) ** 2) + (x[0] - c[0]) * (x[1] - c[1]),
            [0, 0, 0],
            args=(centre,),
            bounds=[(-1, 1), (-1, 1), (0.95, 2)],
            tol=1e-12,
        )
        assert result.success
        assert result.x == pytest.approx([*centre[:2], 0.95], abs=1e-6)
        messages.add(result.message)
    assert any("rounding errors" in message for message in messages)


@pytest.mark.parametrize("n", [1, 2])
def test_objective_with_no_minimum_is_not_a_success(n):
    fun = Recorded(lambda x: -float(x[0]))
    assert not bobyqa(fun, [1] * n).success
    assert np.isfinite(fun.points).all()


numbers = st.floats(allow_nan=False, allow_infinity=False)


@pytest.mark.filterwarnings("error")
@settings(max_examples=300)
@given(st.lists(st.tuples(numbers, numbers, numbers), min_size=1, max_size=3), st.booleans())
def test_any_box_is_respected_and_x_was_evaluated(variables, automatic):
    bounds = np.sort([variable[:2] for variable in variables])
    fun = Recorded(lambda x: float(np.sum(np.arctan(x))))
    x0 = [variable[2] for variable in variables]
    result = bobyqa(fun, x0, bounds=bounds, maxfev=60, rhobeg=None if automatic else 0.3)
    assert ((bounds[:, 0] <= fun.points) & (fun.points <= bounds[:, 1])).all()
    assert result.fun == min(fun.values) == fun.values[fun.points.index(result.x.tolist())]


def test_as_a_method_of_minimize():
    def shifted(x, shift):
        return rosenbrock(x - shift)

    common = {"args": (1.0,), "bounds": Bounds([-5, -5], [1.5, 5]), "tol": 1e-5}
    result = minimize(shifted, START, method=bobyqa, options={"npt": 6}, **common)
    assert bits(result) == bits(bobyqa(shifted, START, npt=6, **common))
    assert result.x == pytest.approx([1.5, 1.25], abs=1e-4)
    assert minimize(rosenbrock, START, method=bobyqa, options={"maxfev": 9}).nfev == 9


def test_inside_basinhopping():
    result = basinhopping(rosenbrock, START, niter=2, minimizer_kwargs={"method": bobyqa}, seed=0)
    assert result.x == pytest.approx([1, 1], abs=1e-6)


@pytest.mark.parametrize(
    "constraints",
    [{"type": "eq", "fun": sum}, [LinearConstraint([1, 1])], LinearConstraint([1, 1])],
)
def test_constraints_are_refused(constraints):
    with pytest.raises(ValueError, match="no other constraints"):
        minimize(rosenbrock, START, method=bobyqa, constraints=constraints)


def test_what_is_not_used_is_named():
    with pytest.warns(RuntimeWarning, match="does not use jac, ftol"):
        minimize(rosenbrock, START, method=bobyqa, jac=np.sin, options={"ftol": 3})


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"x0": []}, ValueError, "x0 must be a vector"),
        ({"x0": [[1, 2], [3, 4]]}, ValueError, "x0 must be a vector"),
        ({"x0": [1, np.nan]}, ValueError, "x0 must be finite"),
        ({"x0": [1j, 2]}, TypeError, "x0 must hold real"),
        ({"fun": 3}, TypeError, "fun must be a function"),
        ({"bounds": [(0, 1)] * 3}, ValueError, "bounds has 3 pairs"),
        ({"bounds": (0, 1, 2)}, ValueError, r"bounds\[0\] must be a \(lower, upper\) pair"),
        ({"bounds": [(0, 1), (2, 1)]}, ValueError, r"bounds\[1\] = \(2.0, 1.0\)"),
        ({"bounds": [(0, 1), (np.nan, 1)]}, ValueError, r"bounds\[1\]"),
        ({"bounds": [(np.inf, None), None]}, ValueError, r"bounds\[0\]"),
        ({"bounds": 3}, TypeError, "bounds must be a sequence"),
        ({"maxfev": 0}, ValueError, "maxfev must be positive"),
        ({"maxfev": 2.5}, ValueError, "maxfev must be a whole number"),
        ({"maxfun": 0}, ValueError, "maxfun must be positive"),
        ({"maxiter": -1}, ValueError, "maxiter must be positive"),
        ({"workers": 0}, ValueError, "workers must be positive"),
        ({"workers": 2.0}, TypeError, "workers must be an integer or a map"),
        ({"executor": 2}, TypeError, "executor must be an Executor"),
        ({"executor": object(), "workers": 2}, ValueError, "either executor or workers"),
        ({"npt": 7}, ValueError, "npt must be from 4 to 6"),
        ({"rhobeg": -1}, ValueError, "rhobeg must be one positive"),
        ({"rhobeg": 0.1, "rhoend": 1}, ValueError, "exceeds rhobeg"),
        ({"rhoend": "small"}, TypeError, "rhoend"),
        ({"callback": 3}, TypeError, "callback must be a function"),
        ({"journal": True}, TypeError, "journal must be a path"),
    ],
)
def test_bad_arguments_are_named_before_anything_is_done(arguments, error, words, tmp_path):
    fun = Recorded(rosenbrock)
    with pytest.raises(error, match=words):
        bobyqa(**{"fun": fun, "x0": START, "journal": tmp_path / "journal"} | arguments)
    assert not fun.points
    assert not list(tmp_path.iterdir())
