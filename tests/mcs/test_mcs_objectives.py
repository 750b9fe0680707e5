"""Objectives and boxes that the published method makes no provision for."""

import numpy as np
import pytest
from mcs_regions import KINDS, draw_problem
from mcs_run import PEAKS_MINIMUM, SQUARE, assert_sound, peaks, solve
from problems.dixon_szego import PROBLEMS

BAD_VALUES = [np.nan, np.inf, -np.inf, 1e300]
SOLVERS = [[], ["Local BOBYQA = ON"]]
ROOMY = "Function Evaluations Limit = 5000"


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("iinit", [0, 1, 2, 4])
def test_the_minimiser_in_the_good_part_is_found(kind, iinit):
    found = 0
    for seed in range(60):
        problem = draw_problem(kind, seed, BAD_VALUES[seed % 4])
        run = solve(*problem, ["Repeatability = ON"], iinit=iinit, watch=False)
        assert run.ifail in (0, 5)
        assert_sound(run)
        found += run.obj < 1e-4
    assert found >= 59


@pytest.mark.parametrize("kind", KINDS)
def test_all_bad_values_are_alike(kind):
    paths = [solve(*draw_problem(kind, 3, bad), watch=False).path for bad in BAD_VALUES]
    assert all(path == paths[0] for path in paths)


@pytest.mark.parametrize("bad", BAD_VALUES)
@pytest.mark.parametrize("options", SOLVERS)
def test_peaks_with_a_bad_half(bad, options):
    run = solve(lambda x: bad if x[1] > -0.5 else peaks(x), SQUARE, options)
    assert (run.ifail, run.obj) == (0, pytest.approx(PEAKS_MINIMUM))
    assert np.all(run.reports[-1].xbaskt[1] <= -0.5)


@pytest.mark.parametrize("bounds", [(-np.inf, np.inf), (0, np.inf), (-np.inf, 30)])
def test_a_good_part_far_from_the_list_is_found(bounds):
    run = solve(lambda x: (x[0] - 15) ** 2 if 10 < x[0] < 20 else np.nan, [bounds], [ROOMY])
    assert (run.ifail, run.x) == (0, pytest.approx([15]))


@pytest.mark.parametrize("bad", BAD_VALUES)
@pytest.mark.parametrize("option", ["Static Limit = 1", "Splits Limit = 5", "Local Searches OFF"])
def test_no_good_value_is_never_a_success(capsys, bad, option):
    run = solve(lambda x: bad, SQUARE, [option, "Target Objective Value = 1e308"], ifail=-1)
    assert (run.ifail, run.counters["nbaskt"], run.x.tolist()) == (7, 0, [0, 0])
    assert "None of the" in capsys.readouterr().out
    assert solve(lambda x: bad, SQUARE, [option]).ifail == 7


@pytest.mark.parametrize("iinit", [0, 1, 2, 4])
@pytest.mark.parametrize("n", [1, 2, 5])
def test_constant_objective_stops_as_static(iinit, n):
    run = solve(lambda x: 2.5, [(-1, 2)] * n, [ROOMY], iinit=iinit)
    assert (run.ifail, run.obj, run.counters["nsweep"]) == (0, 2.5, 3 * n)


@pytest.mark.parametrize("n", [2, 3, 8])
def test_ties_may_take_the_first_boxes_past_the_splits_limit(n):
    run = solve(lambda x: float(np.sum(x > 0)), [(-1, 1)] * n, [f"Splits Limit = {n + 3}"])
    assert (run.ifail, run.obj) == (0, 0)
    assert_sound(run)


@pytest.mark.parametrize("options", SOLVERS)
def test_discontinuous_objective(options):
    run = solve(lambda x: np.floor(4 * np.abs(x - 1.1)).sum(), SQUARE, [*options, ROOMY])
    assert (run.ifail, run.obj) == (0, 0)
    run = solve(lambda x: (x - 1) @ (x - 1) + 5 * (x[0] < 0.9), SQUARE, [*options, ROOMY])
    assert (run.ifail, run.x) == (0, pytest.approx([1, 1], abs=1e-5))


@pytest.mark.parametrize("options", SOLVERS)
def test_noisy_objective(options):
    rng = np.random.default_rng(0)
    for _ in range(10):
        run = solve(lambda x: (x - 1) @ (x - 1) + 1e-4 * rng.normal(), SQUARE, options)
        assert run.x == pytest.approx([1, 1], abs=0.05)
        assert_sound(run)


@pytest.mark.parametrize("options", [*SOLVERS, ["Local Searches = OFF"]])
@pytest.mark.parametrize(
    "function",
    [
        lambda x: x[0] + x[1],
        lambda x: -(x @ x),
        lambda x: x[0] ** 3 + x[1] ** 2,
        lambda x: x[1] ** 2 - np.exp(x[0]),
    ],
)
def test_unbounded_objective_is_not_a_success(capsys, function, options):
    with np.errstate(over="ignore"):
        run = solve(function, SQUARE, [*options, ROOMY], ibound=1, ifail=-1)
    assert run.ifail == 7
    assert "unbounded" in capsys.readouterr().out
    assert_sound(run)


@pytest.mark.parametrize("distance", [1e3, 1e6, 1e12])
def test_a_distant_minimiser_is_not_taken_for_infinity(distance):
    run = solve(lambda x: np.sum((x - distance) ** 2), SQUARE, [ROOMY], ibound=1)
    assert (run.ifail, run.x) == (0, pytest.approx([distance] * 2))


def test_a_level_tail_is_not_taken_for_infinity():
    run = solve(lambda x: np.exp(-x[0]) + x[1] ** 2, SQUARE, ibound=2)
    assert (run.ifail, run.obj) == (0, pytest.approx(0))


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_scale_of_f_does_not_matter(name):
    function, bounds, minimum = PROBLEMS[name]
    for scale in np.logspace(-200, 200, 401):
        run = solve(lambda x, s=scale: s * function(x), bounds, [ROOMY], watch=False)
        assert (run.ifail, run.obj / scale) == (0, pytest.approx(minimum, rel=1e-8)), scale


@pytest.mark.parametrize("iinit", [0, 1, 2, 4])
@pytest.mark.parametrize("centre", [-9, -1.234, 0, 0.5, 9])
def test_one_variable(iinit, centre):
    run = solve(lambda x: np.cosh(x[0] - centre), [(-2, 3)], ["Random Seed = 1"], iinit=iinit)
    assert run.x == pytest.approx([np.clip(centre, -2, 3)], abs=1e-4)


@pytest.mark.parametrize("options", SOLVERS)
@pytest.mark.parametrize("iinit", [0, 1, 2, 4])
@pytest.mark.parametrize("share", [0, 0.003, 0.37, 1])
@pytest.mark.parametrize(
    "bounds",
    [[(1000, 1000.001)], [(1000, 1000.001)] * 2, [(1, 1 + 1e-6), (-2, 2), (0, 1e-6)]],
    ids=["one", "two", "mixed"],
)
def test_narrow_box(bounds, share, iinit, options):
    low, high = np.array(bounds).T

    def function(x):
        z = (x - low) / (high - low) - share
        return z @ z + z.sum() ** 2 / 4

    run = solve(function, bounds, [*options, ROOMY, "Random Seed = 1"], iinit=iinit, watch=False)
    assert (run.ifail, run.obj) == (0, pytest.approx(0, abs=1e-8))
    assert_sound(run)


@pytest.mark.parametrize("options", [*SOLVERS, ["Reuse Evaluations = ON"]])
@pytest.mark.parametrize("iinit", [0, 1, 2, 4])
@pytest.mark.parametrize("steps", [1, 2, 3, 7])
@pytest.mark.parametrize("low", [1.0, -1e10, 0.0])
def test_box_of_a_few_numbers(low, steps, iinit, options):
    spacing = abs(np.spacing(low))
    best = low + steps // 2 * spacing

    def function(x):
        return abs(x[0] - best) / spacing + (x[1] - 0.3) ** 2

    bounds = [(low, low + steps * spacing), (-1, 1)]
    run = solve(function, bounds, [*options, ROOMY, "Random Seed = 1"], iinit=iinit, watch=False)
    assert (run.ifail, run.x[0], run.x[1]) == (0, best, pytest.approx(0.3, abs=1e-4))
    assert_sound(run)


def test_a_coordinate_frozen_on_its_bound_can_still_leave_it():
    """The first line search takes x1 to its bound, so its trust region is empty from then on."""
    run = solve(
        lambda x: 10 * (x[0] - x[1] - 0.5) ** 2 + (x[1] - 0.3) ** 2,
        [(0, 1), (-5, 5)],
        [ROOMY],
        rows=[[0, 0.5, 1], [-5, 3, 5]],
    )
    assert (run.ifail, run.x) == (0, pytest.approx([0.8, 0.3], abs=1e-4))
