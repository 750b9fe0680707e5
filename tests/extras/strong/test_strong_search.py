"""E05JBF with Strong Search = ON."""

import numpy as np
import pytest
from exits import FUZZ_BASE, TRAPS
from mcs_regions import KINDS, draw_problem
from mcs_run import PEAKS_MINIMUM, SQUARE, assert_sound, peaks
from mcs_run import solve as solve_plainly
from problems.dixon_szego import PROBLEMS

BAD_VALUES = [np.nan, np.inf, -np.inf, 1e300]


def solve(function, bounds, options=(), limit=None, **keywords):
    limits = [f"Function Evaluations Limit = {limit}"] if limit else []
    run = solve_plainly(function, bounds, ["Strong Search = ON", *options, *limits], **keywords)
    assert len(set(run.path)) == run.calls <= (limit or 100 * len(bounds) ** 2)
    return run


def rotation(n):
    return np.linalg.qr(np.random.default_rng(n).normal(size=(n, n)))[0]


def rastrigin(z):
    return np.sum(z * z + 10 * (1 - np.cos(2 * np.pi * z)))


@pytest.mark.parametrize("iinit", [0, 1, 2, 4])
def test_peaks_from_every_list(iinit):
    run = solve(peaks, SQUARE, ["Repeatability = ON"], iinit=iinit)
    assert (run.ifail, run.obj) == (0, pytest.approx(PEAKS_MINIMUM, rel=1e-12))
    basket = run.reports[-1].xbaskt.T.round(2).tolist()
    assert [0.23, -1.63] in basket
    assert [-1.35, 0.2] in basket
    assert_sound(run)


def test_maximize_mirrors_minimize():
    run = solve(lambda x: -peaks(x), SQUARE, ["Maximize"])
    assert run.path == solve(peaks, SQUARE).path
    assert_sound(run, sign=-1)


@pytest.mark.parametrize("limit", [1, 2, 7, 60, 199, 200, 401])
def test_the_limit_is_hard_and_does_not_bend_the_path(limit):
    run = solve(peaks, SQUARE, limit=limit)
    assert run.path == solve(peaks, SQUARE, limit=1000).path[:limit]
    assert run.ifail == (0 if limit >= 200 else 5)


def test_the_search_ends_by_itself_but_is_patient_under_a_limit_that_was_set():
    run = solve(peaks, SQUARE, limit=2**31 - 1, watch=False)
    assert run.ifail == 0
    assert 40000 < run.calls < 40500


@pytest.mark.parametrize("name", PROBLEMS)
def test_dixon_szego_problems_are_solved_within_the_default_limit(name):
    function, bounds, minimum = PROBLEMS[name]
    options = [f"Target Objective Value = {minimum}", "Target Objective Error = 1e-4"]
    run = solve(function, bounds, options)
    assert (run.ifail, run.obj) == (0, pytest.approx(minimum, rel=1e-4))
    assert run.obj == run.values[-1]


def test_it_opens_at_the_start_of_the_list_with_a_wide_step_in_each_variable():
    start, *others = solve(peaks, SQUARE, rows=[[-3, -1, 3], [-3, 0.5, 3]], limit=3).points
    assert list(start) == [-1, 0.5]
    assert np.abs(np.subtract(others, start)) == pytest.approx(0.22 * 6 * np.eye(2))


def test_concentric_ripples():
    def solved(rng):
        centre = rng.uniform(-5, 5, 2)

        def rings(x):
            radius = np.linalg.norm(x - centre)
            return radius**2 / 10 - np.cos(5 * radius)

        return solve(rings, [(-10, 10)] * 2, limit=4000, watch=False).obj < -0.999

    assert sum(solved(np.random.default_rng(seed)) for seed in range(10)) >= 8


def test_a_target_that_is_missed_is_no_success():
    assert solve(peaks, SQUARE, ["Target Objective Value = -7"]).ifail == 5


@pytest.mark.parametrize("n", [2, 5, 11])
def test_a_narrow_oblique_valley(n):
    axes = rotation(n) * np.logspace(0, 3, n)[:, None]
    run = solve(lambda x: np.sum((axes @ (x - 1.3)) ** 2), [(-5, 5)] * n, limit=200 * n)
    assert run.obj < 1e-6


@pytest.mark.parametrize("n", [3, 8])
def test_separable_ripples(n):
    run = solve(lambda x: rastrigin(x - np.linspace(-2.2, 3.3, n)), [(-5, 5)] * n, watch=False)
    assert run.obj < 1e-8


def test_kinks_and_steps():
    axes = rotation(4)
    assert solve(lambda x: np.abs(axes @ (x - 1.3)).sum(), [(-5, 5)] * 4).obj < 1e-2
    assert solve(lambda x: np.floor(np.abs(3 * axes @ (x - 1.3))).sum(), [(-5, 5)] * 4).obj == 0


@pytest.mark.parametrize("n", [1, 13, 32])
def test_few_and_many_variables(n):
    def least(centre):
        def function(x):
            return np.sum((x - centre) ** 2) + np.sum(x - centre) ** 2

        return solve(function, [(-2, 3)] * n, limit=100 * n, watch=False).obj

    assert sum(least(centre) < 1e-10 for centre in (0.7, -1.1, 0.2, 1.3, 2.4)) >= 3


@pytest.mark.parametrize("n", [64, 65])
def test_the_most_variables_for_the_scout_and_one_more(n):
    run = solve(lambda x: np.sum((x - 1.3) ** 2), [(-2, 3)] * n, limit=6 * n, watch=False)
    assert run.obj < run.values[0] / 100


def test_a_minimiser_on_the_bounds():
    run = solve(lambda x: (x[0] - x[1]) ** 2 + (x[1] - 4) ** 2 + x[2], [(-3, 5), (0, 2), (1, 2)])
    assert (run.x[0], run.x[1], run.x[2]) == (pytest.approx(2), 2, 1)


@pytest.mark.parametrize("distance", [3, 1e3, 1e6])
def test_infinite_bounds(distance):
    run = solve(lambda x: np.sum((x - distance) ** 2), SQUARE, ibound=1)
    assert (run.ifail, run.x) == (0, pytest.approx([distance] * 2))


@pytest.mark.parametrize("function", [np.sum, lambda x: -(x @ x), lambda x: x[0] ** 3 + x[1] ** 2])
def test_unbounded_objective_is_not_a_success(function):
    assert solve(function, SQUARE, ibound=1).ifail in (5, 7)


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_the_scale_of_f_does_not_matter(scale):
    run = solve(lambda x: scale * peaks(x), SQUARE)
    assert (run.ifail, run.obj / scale) == (0, pytest.approx(PEAKS_MINIMUM, rel=1e-8))


@pytest.mark.parametrize("kind", KINDS)
def test_the_minimiser_in_the_good_part_is_found(kind):
    runs = [solve(*draw_problem(kind, k, BAD_VALUES[k % 4]), watch=False) for k in range(40)]
    assert sum(run.obj < 1e-4 for run in runs) >= 39


@pytest.mark.parametrize("bad", BAD_VALUES)
def test_no_good_value_is_never_a_success(bad):
    assert solve(lambda x: bad, SQUARE).ifail == 7


def test_a_box_of_a_few_numbers_is_exhausted():
    low, spacing = 1.0, 2.0**-52
    run = solve(lambda x: np.abs(x - low - spacing).sum(), [(low, low + 3 * spacing)] * 2)
    assert (run.ifail, run.obj) == (0, 0)
    assert run.calls <= 16


def test_random_problems_raise_no_exception(run_program):
    sources = [*FUZZ_BASE, "fuzz_global.f90", "strong_fuzz.f90"]
    done = run_program(sources, TRAPS, args=[1, 300])
    assert done.returncode == 0, done.stdout + done.stderr
    exits = [int(count) for count in done.stdout.split()[1:9]]
    assert min(exits[0], *exits[5:8]) > 10
