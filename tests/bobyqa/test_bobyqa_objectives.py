"""Objectives and boxes on which other implementations of BOBYQA crash, hang or mislead."""

from dataclasses import replace

import numpy as np
import pytest
from bobyqa_regions import BAD_VALUES, REGIONS, problem_with_region
from bobyqa_runs import HUGE, Problem, random_problem, rosenbrock, solve
from hypothesis import given
from hypothesis import strategies as st
from problems.portable import square

START = [-1.2, 1.0]


def assert_solved(run, minimiser, tolerance=1e-5):
    assert (run.ifail, run.x) == (0, pytest.approx(minimiser, rel=0, abs=tolerance))


@pytest.mark.parametrize("bad", [*BAD_VALUES, 1e100, 1e200, HUGE])
@pytest.mark.exact_path
def test_a_wall_beside_the_valley(bad):
    assert_solved(solve(Problem(lambda x: bad if x[1] > 1.25 else rosenbrock(x), START)), [1, 1])


@pytest.mark.parametrize("bad", BAD_VALUES)
@pytest.mark.exact_path
def test_one_bad_value_at_any_call(bad):
    for call in range(solve(Problem(rosenbrock, START)).nf):
        answers = iter([None] * call + [bad])
        run = solve(Problem(lambda x, a=answers: next(a, None) or rosenbrock(x), START))
        assert_solved(run, [1, 1], 1e-4)


@pytest.mark.parametrize("margin", [0.5, 0.05])
@pytest.mark.parametrize("region", REGIONS)
def test_the_minimiser_in_the_good_part_is_found(region, margin):
    found = 0
    for seed in range(40):
        problem, best = problem_with_region(region, seed, 2 + seed % 4, margin)
        run = solve(problem)
        is_near = run.x == pytest.approx(best, abs=1e-3)
        assert is_near or run.ifail != 0
        found += is_near
    assert found >= 39


@pytest.mark.parametrize("bad", BAD_VALUES)
@pytest.mark.parametrize("maxcal", [3, 50, 10**6])
def test_no_good_value_is_never_a_success(bad, maxcal):
    run = solve(Problem(lambda x: bad, START, maxcal=maxcal))
    assert run.ifail == (4 if maxcal == 10**6 else 2)


def test_a_search_that_ends_against_bad_values_says_so():
    run = solve(Problem(lambda x: np.nan if x[0] < -2 else x[0] + x[1] ** 2, START, maxcal=10**4))
    assert (run.ifail, run.x) == (4, pytest.approx([-2, 0], abs=0.05))


def test_huge_lengths():
    def function(x):
        return (x[0] / 1e80 - 3) ** 2 + (x[1] / 1e80 - 2) ** 4

    run = solve(Problem(function, [0, 0], -1e300, 1e300, 1e80, 1e74))
    assert_solved(run, [3e80, 2e80], 1e77)


def test_the_radius_may_fall_through_a_hundred_powers_of_ten():
    problem = Problem(lambda x: x @ x + x[0] * x[1], [3e90, 2e90], -1e99, 1e99, 1e90, 1e-10, 10**4)
    assert_solved(solve(problem), [0, 0], 1e-9)


@pytest.mark.parametrize("scale", [1e-200, 1e-160, 1e-100, 1e100, 1e150, 1e200])
@pytest.mark.exact_path
def test_the_scale_of_f_does_not_matter(scale):
    assert_solved(solve(Problem(lambda x: scale * rosenbrock(x), START)), [1, 1])


@given(seed=st.integers(0, 10**6), power=st.integers(-660, 660))
def test_scaling_f_by_a_power_of_two_changes_no_iterate(seed, power):
    problem = random_problem(seed)
    scaled = replace(problem, fun=lambda x: problem.fun(x) * 2.0**power)
    assert np.array_equal(solve(scaled).points, solve(problem).points)


@given(seed=st.integers(0, 10**6), extra=st.integers(0, 70), bad=st.sampled_from(BAD_VALUES))
def test_the_promises_hold_for_any_npt_with_or_without_bad_values(seed, extra, bad):
    problem = random_problem(seed)
    n = len(problem.x0)
    problem.npt = n + 2 + extra % (n * (n + 1) // 2)
    assert solve(problem).ifail in (0, 2, 3, 4)
    spoilt = replace(problem, fun=lambda x: bad if x[0] > x[1] else problem.fun(x))
    assert solve(spoilt).ifail in (0, 2, 3, 4)


@pytest.mark.parametrize("rhobeg", [0.7, 0.1])
def test_rounding_never_crosses_a_bound(rhobeg):
    run = solve(Problem(np.sum, [2, 2], 1e-4, 3, rhobeg, 1e-8))
    assert run.x.tolist() == [1e-4, 1e-4]


def test_a_minimiser_at_a_vertex():
    run = solve(Problem(lambda x: -x[0] - 2 * x[1] - 3 * x[2], [0, 0, 1], 0, 1, 0.1))
    assert (run.ifail, run.nf, run.x.tolist()) == (0, 30, [1, 1, 1])


@pytest.mark.exact_path
def test_the_result_is_valid_when_the_model_predicts_no_decrease():
    def function(x):
        return 1 + square(x[0] + 1) + 2 * (x[1] - 2) * (x[1] - 2) + x[0] * x[1]

    run = solve(Problem(function, [0.5, 0.5], 0, 5, 0.1, 1e-10))
    assert (run.ifail, run.nf, run.x) == (3, 43, pytest.approx([0, 2]))


@pytest.mark.exact_path
def test_an_infeasible_start_goes_to_the_bounds_that_it_violates():
    run = solve(Problem(rosenbrock, [-7, 9], maxcal=1000))
    assert run.points[0].tolist() == [-5, 5]
    assert_solved(run, [1, 1])


def test_a_start_near_a_bound_is_moved_away_from_it():
    run = solve(Problem(rosenbrock, [1, 1], 0.9, 5, maxcal=5))
    assert (run.points[0].tolist(), run.f) == ([1.4, 1.4], pytest.approx(0.52))


@pytest.mark.parametrize("value", [0.0, -3.0, 1e-200])
def test_constant_objective(value):
    assert_solved(solve(Problem(lambda x: value, START)), START, 0)


def test_discontinuous_objective():
    assert_solved(solve(Problem(lambda x: (x - 1) @ (x - 1) + 5 * (x[0] < 0.5), START)), [1, 1])
    assert solve(Problem(lambda x: np.floor(4 * np.abs(x - 1.1)).sum(), START)).f == 0


def test_noisy_objective():
    rng = np.random.default_rng(0)
    for _ in range(10):
        run = solve(Problem(lambda x: (x - 1) @ (x - 1) + 1e-4 * rng.normal(), START))
        assert run.x == pytest.approx([1, 1], abs=0.05)


@pytest.mark.parametrize("bound", [np.inf, 1e300])
@pytest.mark.parametrize(
    "function",
    [
        lambda x: x[0] + x[1],
        lambda x: -(x @ x),
        lambda x: x[0] ** 3 + x[1] ** 2,
        lambda x: x[1] ** 2 - np.exp(x[0]),
    ],
)
def test_unbounded_objective_is_not_a_success(function, bound):
    assert solve(Problem(function, START, -bound, bound, maxcal=10**5)).ifail in (3, 4)


def test_a_slow_fall_without_end_is_not_a_success():
    """The last bits of F decide whether a run gives up, or creeps on until MAXCAL."""

    def function(x):
        return x[1] ** 2 - np.log1p(x[0] ** 2)

    starts = np.linspace(START, [-2, 2], 20)
    problems = [Problem(function, x, -b, b, maxcal=1000) for x in starts for b in (np.inf, 1e300)]
    codes = [solve(problem).ifail for problem in problems]
    assert set(codes) <= {2, 3, 4}
    assert codes.count(2) <= 30


def test_steps_that_are_lost_in_rounding_are_not_a_success():
    run = solve(Problem(lambda x: (x[0] / 1e20 - 2) ** 2 + x[1] ** 2, [1e20, 1], -1e30, 1e30))
    assert run.ifail == 3


@pytest.mark.parametrize("share", [0, 0.003, 0.37, 1])
@pytest.mark.parametrize(
    ("low", "high"), [([1000, 1000], [1000.001, 1000.001]), ([1, -2], [1 + 1e-6, 2])]
)
@pytest.mark.exact_path
def test_narrow_box(low, high, share):
    width = np.subtract(high, low)

    def function(x):
        return np.sum(square((x - low) / width - share))

    run = solve(Problem(function, low, low, high, 0.4 * width.min(), 1e-6 * width.min(), 5000))
    assert run.f == pytest.approx(0, abs=1e-8)
    # One RHOEND serves all the variables, and for a wide one it is below the accuracy of F.
    assert run.ifail == 0 or (run.ifail == 3 and width[1] == 4)


def test_a_start_deep_inside_a_huge_sloping_penalty():
    run = solve(Problem(lambda x: rosenbrock(x) if x[0] > 0 else 1e200 * (1 - x[0]), [-4, 1]))
    assert_solved(run, [1, 1], 1e-4)
