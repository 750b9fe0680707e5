"""Reuse Evaluations, Local BOBYQA, and the way into the strong search."""

import numpy as np
import pytest
from mcs_run import PEAKS_MINIMUM, SQUARE, assert_sound, peaks, solve
from problems.dixon_szego import PROBLEMS

REUSE, BOBYQA = "Reuse Evaluations = ON", "Local BOBYQA = ON"
ROOMY = "Function Evaluations Limit = 5000"


def test_extensions_are_off_by_default():
    off = ["Reuse Evaluations = OFF", "Local BOBYQA = OFF", "Strong Search = OFF"]
    run = solve(peaks, SQUARE, off)
    assert run.path == solve(peaks, SQUARE).path
    assert (run.calls, len(set(run.path))) == (196, 166)


@pytest.mark.parametrize("name", PROBLEMS)
@pytest.mark.parametrize("options", [[], [BOBYQA], ["Local Searches = OFF"]])
def test_reuse_removes_the_repeats_and_nothing_else(name, options):
    function, bounds, _ = PROBLEMS[name]
    plain = solve(function, bounds, [ROOMY, *options])
    run = solve(function, bounds, [ROOMY, REUSE, *options])
    assert run.path == list(dict.fromkeys(plain.path))
    assert run.calls < plain.calls
    assert run.counters["nboxes"] == plain.counters["nboxes"]
    assert_sound(run)


def test_only_real_calls_count_towards_the_limit():
    assert solve(peaks, SQUARE, ["Function Evaluations Limit = 170"]).ifail == 5
    assert solve(peaks, SQUARE, ["Function Evaluations Limit = 170", REUSE]).ifail == 0


def test_bad_points_and_both_zeros_are_reused():
    run = solve(
        lambda x: np.nan if x[0] > 1 else peaks(x), SQUARE, [REUSE], rows=[[-3, -0.0, 3]] * 2
    )
    assert len({tuple(x) for x in run.points}) == run.calls


@pytest.mark.parametrize(
    ("stop", "ifail"), [("Static Limit = 2000000000", 0), ("Target Objective Value = -1", 4)]
)
def test_search_ends_when_only_repeats_are_left(stop, ifail):
    bounds = [(1, 1 + 2 * np.spacing(1.0))] * 3
    run = solve(np.sum, bounds, [REUSE, stop, "Splits Limit = 900"], watch=False)
    assert (run.ifail, run.obj) == (ifail, 3)
    assert run.calls <= 27


@pytest.mark.parametrize("name", PROBLEMS)
def test_bobyqa_reaches_the_dixon_szego_targets(name):
    function, bounds, minimum = PROBLEMS[name]
    options = [f"Target Objective Value = {minimum}", "Target Objective Error = 1e-4", ROOMY]
    run = solve(function, bounds, [BOBYQA, *options])
    assert (run.ifail, run.obj) == (0, pytest.approx(minimum, rel=1e-4))
    assert run.values[-1] == run.obj
    assert 0 < run.counters["ncloc"] < run.calls
    assert run.path != solve(function, bounds, options).path


def test_bobyqa_ends_exactly_on_a_bound():
    run = solve(lambda x: x[0] - x[1] + (x[2] - 0.3) ** 2, [(0.1, 0.7)] * 3, [BOBYQA], iinit=1)
    assert run.x.tolist() == [0.1, 0.7, pytest.approx(0.3)]


def test_bobyqa_keeps_within_both_limits():
    for limit in range(12, 60):
        run = solve(peaks, SQUARE, [BOBYQA, f"Function Evaluations Limit = {limit}"])
        assert run.ifail == 5
        assert run.calls <= limit + 4
    run = solve(peaks, SQUARE, [BOBYQA, "Local Searches Limit = 1"])
    assert next(report.icount[1] for report in run.reports if report.icount[1]) == 20


@pytest.mark.parametrize("bounds", [[(-3, 3)], [(-3, 3), (1, 1 + 1e-13)]])
def test_the_built_in_search_serves_where_bobyqa_cannot(bounds):
    def function(x):
        return np.cos(3 * x[0]) + x.sum()

    assert solve(function, bounds, [BOBYQA]).path == solve(function, bounds).path


def test_strong_search_has_no_static_limit_unless_one_is_set():
    run = solve(peaks, SQUARE, ["Strong Search = ON"])
    assert (run.ifail, run.obj) == (0, pytest.approx(PEAKS_MINIMUM))
    assert len(set(run.path)) == run.calls
    assert_sound(run)
    assert solve(peaks, SQUARE, ["Strong Search = ON", "Static Limit = 1"]).calls < run.calls
