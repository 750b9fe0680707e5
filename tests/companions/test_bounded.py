"""E04JYF and E04JAF: the interface and the minima, but no path."""

import math
from itertools import pairwise

import numpy as np
import pytest
from companion_calls import companions  # noqa: F401
from last_bit import changed
from problems import nag as problems
from pytest import approx

EXAMPLE = [3, -1, 0, 1], [1, -2, -1e6, 1], [3, 0, 1e6, 3]
BOX = [-2, -1], [1, 1]
#: The function, its start and bounds, and NAG's F and X, each with its printed accuracy.
PUBLISHED = {
    "example": (problems.powell, *EXAMPLE, 2.4338, 5e-5, [1, -0.0852, 0.4093, 1], 5e-5),
    "waves inside": (problems.waves, [-1, -0.5], *BOX, -2, 1e-12, [-1.56951417, -0.0358072], 1e-6),
    "waves right": (problems.waves, [0.9, 0], *BOX, -1.05, 5e-3, [1, -0.36], 5e-3),
    "waves top": (problems.waves, [-1, 0.9], *BOX, -1.58550741165379, 1e-12, [-0.4099817, 1], 1e-6),
    "rosenbrock": (problems.rosenbrock, [0] * 10, None, None, 0, 1e-11, [1] * 10, 1e-5),
    "rosenbrock boxed": (problems.rosenbrock, [0] * 10, 0, 2, 0, 1e-11, [1] * 10, 1e-5),
    "arwhead": (problems.arwhead, [0] * 10, None, None, 0, 1e-11, [1] * 9 + [0], 1e-6),
    "genhumps": (problems.genhumps, [0] * 10, None, None, 0, 0, [0] * 10, 0),
    "dqdrtic": (problems.dqdrtic, [0] * 10, None, None, 0, 0, [0] * 10, 0),
    "hart6": (problems.hart6, [0.2] * 6, 0, 1, -3.32288689, 1e-8, None, None),
    "engval2": (problems.engval2, [1, 2, 0], -1e20, 1e20, 0, 1e-10, [0, 0, 1], 1e-5),
    "hatfldc": (problems.hatfldc, [0.9] * 25, 0, 10, 0, 1e-11, [1] * 25, 1e-5),
}


def bowl(x):
    return sum((k + 1) * (t - k) ** 2 for k, t in enumerate(x))


@pytest.mark.parametrize("name", PUBLISHED)
def test_it_finds_the_minima_that_nag_found(nag, name):
    fun, start, bl, bu, f, f_error, x, x_error = PUBLISHED[name]
    run = nag.bounded(fun, start, bl, bu)
    assert (run.ifail, run.f) == (0, approx(f, rel=0, abs=f_error))
    assert x is None or run.x == approx(x, rel=0, abs=x_error)
    assert run.f == min(run.values) == changed(fun(run.x.tolist()), run.x)
    assert np.all((run.bl <= run.points) & (run.points <= run.bu))
    assert run.iuser == 2 * run.ruser[1] == len(run.values)


@pytest.mark.exact_path
@pytest.mark.parametrize("start", [0, 0.3, 3, -2])
def test_few_calls_follow_a_minimum_at_which_the_terms_cancel(nag, start):
    run = nag.bounded(problems.arwhead, [start] * 10)
    assert (run.ifail, run.f) == (0, approx(0, abs=1e-13))
    assert len(run.values) - np.argmax(np.less(run.values, 1e-8)) < 300


@pytest.mark.parametrize(("curvature", "least"), [(1, -0.125), (0, -1.125)])
def test_a_saddle_at_which_f_is_zero_is_no_minimum(nag, curvature, least):
    def saddle(x):
        return (x[0] - 1) ** 2 + 3 * x[1] * x[2] + sum(curvature * t**2 + t**4 for t in x[1:])

    run = nag.bounded(saddle, [0, 0, 0])
    assert (run.ifail, run.f) == (0, approx(least))


def test_a_saddle_is_no_minimum(nag):
    run = nag.bounded(lambda x: x[0] * x[1] + x[0] ** 4 + x[1] ** 4, [0, 0], [-9, -9], [9, 9])
    assert (run.ifail, run.f) == (0, approx(-0.125))


def test_e04jaf_minimises_the_routine_named_funct1(nag):
    run = nag.bounded(None, *EXAMPLE)
    assert (run.ifail, run.f) == (0, approx(2.4338, abs=5e-5))
    assert run.iw[:5].tolist() == [-2, 1, 2, -2, 2]


@pytest.mark.parametrize(
    ("ibound", "bl", "bu", "x"),
    [
        (0, [1, -5, 3], [2, 0.5, 4], [1, -1, 3]),
        (1, [-1e6] * 3, [1e6] * 3, [0, -1, -2]),
        (2, [0] * 3, [1e6] * 3, [0, 0, 0]),
        (3, [-1.5] * 3, [-0.5] * 3, [-0.5, -1, -1.5]),
    ],
)
def test_the_bounds_in_force_come_back(nag, ibound, bl, bu, x):
    read = {0: 3, 3: 1}.get(ibound, 0)
    given = (bounds[:read] + [math.nan] * (3 - read) for bounds in (bl, bu))
    run = nag.bounded(lambda x: bowl([-t for t in x]), [7, 7, 7], *given, ibound=ibound)
    assert (run.ifail, run.bl.tolist(), run.bu.tolist()) == (0, bl, bu)
    assert run.x == approx(x, abs=1e-6)
    assert np.all((run.bl <= run.points) & (run.points <= run.bu))


def test_iw_and_w_describe_the_point(nag):
    run = nag.bounded(bowl, [9] * 5, [-9, -9, 5, 4, -9], [9, 0.5, 5, 9, 9])
    assert run.x == approx([0, 0.5, 5, 4, 4], abs=1e-6)
    assert run.iw[:6].tolist() == [1, -1, -3, -2, 2, 2]
    assert run.w[1:4].tolist() == [0, 0, 0]
    assert run.w[[0, 4]] == approx([2 * run.x[0], 10 * (run.x[4] - 4)], abs=1e-8)
    assert run.w[5] == approx(5, rel=1e-2)
    assert run.w[45:50] == approx(2**-26.5 * (1 + run.x))


@pytest.mark.parametrize("gap", [0, 2e-9, 1e-15])
def test_variables_may_be_pinned(nag, gap):
    run = nag.bounded(bowl, [5, 5, 5], [-9, 3, -9], [9, 3 + gap, 9])
    assert (run.ifail, run.x) == (0, approx([0, 3, 2], abs=1e-6))
    assert np.isfinite(run.w[:30]).all()


def test_all_may_be_fixed(nag):
    run = nag.bounded(bowl, [5, 5], 3, 3)
    assert (run.ifail, run.values, run.iw[:3].tolist()) == (0, [17], [-3, -3, 0])


@pytest.mark.parametrize("start", [-1e3, 0.1, 1e-12, 0, 2.5, 5])
def test_one_variable_from_any_start(nag, start):
    run = nag.bounded(lambda x: math.cos(x[0]) + 1e3, [start], 0, 5)
    assert (run.ifail, run.x[0], run.w[1]) == (0, approx(math.pi, abs=1e-5), 1)


def test_a_fit_in_real_units(nag):
    def misfit(x):
        times = range(0, 4000, 200)
        return sum((x[0] * math.exp(-x[1] * t) - 4e4 * math.exp(-7e-4 * t)) ** 2 for t in times)

    run = nag.bounded(misfit, [1e3, 1e-2], ibound=2)
    assert (run.ifail, run.x) == (0, approx([4e4, 7e-4], rel=1e-6))


def test_a_variable_without_effect_at_the_start_is_not_sent_far(nag):
    def misfit(x):
        return sum((x[0] * math.exp(-x[1] * t) + x[2] - 3 * 0.6**t - 1) ** 2 for t in range(12))

    run = nag.bounded(misfit, [0, 0, 0])
    assert (run.ifail, run.x) == (0, approx([3, -math.log(0.6), 1], rel=1e-5))
    assert np.abs(run.points).max() < 10


@pytest.mark.parametrize("power", [2, 4])
@pytest.mark.parametrize("lower", [0, -3])
def test_a_minimum_at_zero_is_not_pursued_until_f_underflows(nag, power, lower):
    for weights in np.random.default_rng(power).uniform(0.1, 2, (10, 3)):
        with np.errstate(under="raise"):
            run = nag.bounded(lambda x, w=weights: w @ np.power(x, power), [1, 1, 1], lower, 4)
        assert (run.ifail, run.x) == (0, approx([0, 0, 0], abs=1e-8))
        assert np.all((np.abs(run.points) > 1e-61) | np.equal(run.points, 0))


@pytest.mark.parametrize("bound", [None, 1e6, 1e20])
def test_a_variable_that_runs_away_is_no_success(nag, bound):
    assert nag.bounded(lambda x: x[0] ** 2 - x[1], [1, 1], bound and -bound, bound).ifail == 9


def test_a_minimum_far_out_is_found_within_wider_bounds(nag):
    def far(x):
        return (x[0] / 3e7 - 1) ** 2

    assert nag.bounded(far, [1]).ifail == 9
    run = nag.bounded(far, [1e6], 1e6, math.inf)
    assert (run.ifail, run.x[0]) == (0, approx(3e7))


def test_the_limit_on_calls_leaves_the_best_point(nag):
    def winding(x):
        """Nesterov's valley, which has about 2**n bends."""
        return (x[0] - 1) ** 2 / 4 + sum((b - 2 * a * a + 1) ** 2 for a, b in pairwise(x))

    run = nag.bounded(winding, [math.cos(2.5 * 2**k) for k in range(10)])
    assert (run.ifail, len(run.values), run.f) == (2, 4000, min(run.values))


@pytest.mark.parametrize("value", [math.nan, math.inf, -1e300])
def test_no_good_value_is_no_success(nag, value):
    assert nag.bounded(lambda x: value, [1, 2]).ifail == 4


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"n": 0}, "N is 0"),
        ({"ibound": 4}, "IBOUND is 4"),
        ({"ibound": -1}, "IBOUND is -1"),
        ({"liw": 3}, "LIW is 3"),
        ({"lw": 24}, "LW is 24"),
        ({"n": 1, "lw": 12}, "LW is 12"),
        ({"bl": [0, 4]}, "BL(2) is 4.0 and BU(2) is 3.0"),
        ({"bl": [4, 0], "ibound": 3}, "BL(1) is 4.0"),
        ({"bu": [3, math.nan]}, "BU(2) is NaN"),
        ({"bl": math.inf, "bu": math.inf}, "BL(1) is Inf"),
        ({"x": [7, math.nan]}, "X(2) is NaN"),
    ],
)
def test_a_bad_argument_changes_nothing(nag, capfd, changes, message):
    run = nag.bounded(bowl, **{"x": [7, 7], "bl": 0, "bu": 3, "ifail": -1} | changes)
    assert (run.ifail, run.values, run.x[0], run.iw[0], run.w[0]) == (1, [], 7, 9, 9)
    assert message in capfd.readouterr().out
