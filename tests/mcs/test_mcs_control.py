"""What each option does to a solve, what MONIT sees, and how the callbacks stop it."""

from itertools import count, pairwise

import numpy as np
import pytest
from calls import rosenbrock
from last_bit import changed
from mcs_run import PEAKS_MINIMUM, SQUARE, assert_sound, peaks, solve
from problems.dixon_szego import PROBLEMS

import nag_compat as nc

LARGEST = 2**31 - 1


@pytest.fixture(scope="module")
def default():
    return solve(peaks, SQUARE)


def test_maximize_mirrors_minimize(default):
    run = solve(lambda x: -peaks(x), SQUARE, ["Maximize"])
    assert (run.path, run.obj) == (default.path, -default.obj)
    assert solve(peaks, SQUARE, ["Maximize", "Minimize"]).path == default.path
    run = solve(peaks, SQUARE, ["Maximize", "Target Objective Value = 8.1062"])
    assert (run.ifail, run.obj) == (0, pytest.approx(8.1062, rel=2e-4))


@pytest.mark.parametrize("limit", [1, 2, 6, 20])
def test_static_limit_counts_sweeps_without_improvement(limit):
    run = solve(peaks, SQUARE, [f"Static Limit = {limit}", "Function Evaluations Limit = 9999"])
    assert (run.ifail, run.counters["nsweep"]) == (0, limit + (6 if limit >= 6 else 1))
    assert solve(lambda x: 1.0, SQUARE, [f"Static Limit = {limit}"]).counters["nsweep"] == limit


def test_limit_on_evaluations_is_soft(default):
    run = solve(peaks, SQUARE, ["Function Evaluations Limit = 15"])
    # The first local search makes its first model and step, and the other candidate is screened.
    assert (run.ifail, run.calls, run.path[:30]) == (5, 32, default.path[:30])
    assert solve(peaks, SQUARE, ["Function Evaluations Limit = 1"]).calls == 5
    for limit in range(6, 60):
        run = solve(peaks, SQUARE, [f"Function Evaluations Limit = {limit}", "Local Searches OFF"])
        assert (run.ifail, run.calls - limit) in [(5, 0), (5, 1)]
        assert_sound(run)


def test_default_limit_on_evaluations():
    run = solve(peaks, SQUARE, ["Static Limit = 1000", "Local Searches = OFF"])
    assert (run.ifail, run.calls) in [(5, 400), (5, 401)]


def test_target_overrides_the_static_limit():
    run = solve(peaks, SQUARE, ["Static Limit = 1", "Target Objective Value = -6.5511"])
    assert (run.ifail, run.counters["nsweep"]) == (0, 6)
    assert run.reports[-1].xbaskt[:, -1] == pytest.approx(run.x)


@pytest.mark.parametrize(
    ("options", "met"),
    [
        (["Target Objective Value = 0.9999"], True),
        (["Target Objective Value = 0.9998"], False),
        (["Target Objective Value = 0.5", "Target Objective Error = 1"], True),
        (["Target Objective Value = 0.5", "Target Objective Error = 0.99"], False),
        (["Target Objective Value = 0", "Target Objective Safeguard = 1"], True),
        (["Target Objective Value = 0", "Target Objective Safeguard = 0.99"], False),
        (["Target Objective Value = 1.7e308", "Target Objective Error = 1e300"], True),
        (["Target Objective Value = -1.7e308"], False),
    ],
)
def test_target_tolerances(options, met):
    run = solve(lambda x: 1 + x @ x, SQUARE, [*options, "Splits Limit = 5"])
    assert run.ifail == (0 if met else 4)
    if met:
        assert (run.calls, [report.nstate for report in run.reports]) == (5, [0])
        assert (run.reports[0].boxl.tolist(), run.reports[0].boxu.tolist()) == ([-3, -3], [3, 3])


def test_target_is_met_as_soon_as_a_split_finds_it():
    for target in np.linspace(-6.5, -0.5, 25):
        run = solve(peaks, SQUARE, ["Local Searches = OFF", f"Target Objective Value = {target}"])
        met = np.array(run.values) - target <= 2.0**-13.25 * abs(target)
        assert (run.ifail, np.flatnonzero(met).tolist()) == (0, [run.calls - 1])


def test_target_met_by_the_last_call_is_a_success():
    options = ["Local Searches = OFF", "Target Objective Value = -6"]
    calls = solve(peaks, SQUARE, options).calls
    assert solve(peaks, SQUARE, [*options, f"Function Evaluations Limit = {calls}"]).ifail == 0


def test_a_point_found_by_an_unfinished_local_search_is_returned():
    """The first local search begins at call 12, and is stopped before its result is offered."""
    calls = count(1)
    run = solve(lambda x: (peaks(x), -(next(calls) == 29)), SQUARE)
    assert run.obj == min(run.values[:-1]) < min(run.values[:11])
    assert run.counters["nbaskt"] == 0


def test_exhausting_the_boxes_without_a_target_is_a_success():
    run = solve(peaks, SQUARE, ["Splits Limit = 5", "Static Limit = 9999"])
    assert (run.ifail, run.counters["lowest_level"]) == (0, 5)


@pytest.mark.parametrize("limit", [8, 20, 40])
def test_a_sweep_covers_the_levels_below_the_splits_limit(limit):
    run = solve(peaks, SQUARE, [f"Splits Limit = {limit}"])
    assert sum(report.icount[3] == 1 for report in run.reports) == limit - 2


def test_the_largest_limits_cost_nothing():
    names = ["Splits Limit", "Function Evaluations Limit", "Local Searches Limit"]
    run = solve(peaks, SQUARE, [f"{name} = {LARGEST}" for name in names], watch=False)
    assert (run.ifail, run.obj) == (0, pytest.approx(PEAKS_MINIMUM))
    assert run.calls < 30000


def test_without_local_searches_every_candidate_joins_the_basket():
    run = solve(peaks, SQUARE, ["Local Searches = OFF"])
    basket = run.reports[-1].xbaskt.T
    assert (run.counters["ncloc"], run.counters["nloc"], len(basket)) == (0, 0, 31)
    assert len(np.unique(basket, axis=0)) < 31
    assert {member.tobytes() for member in basket} <= set(run.path)
    for report in run.reports:
        assert np.array_equal(report.xbaskt.T, basket[: report.nbaskt])


def first_local_calls(option):
    run = solve(rosenbrock, [(-2, 2.5), (-1.5, 3)], [option])
    return next(report.icount[1] for report in run.reports if report.icount[1])


def test_local_limit_and_tolerance_shorten_a_local_search():
    by_limit = [first_local_calls(f"Local Searches Limit = {k}") for k in (1, 2, 3, 50)]
    assert all(a + 5 < b for a, b in pairwise(by_limit))
    assert first_local_calls("Local Searches Tolerance = 1e9") < by_limit[-1]


def test_what_monit_sees(default):
    assert_sound(default)
    assert default.reports[0].icount[[1, 2, 3, 5]].tolist() == [0, 0, 1, 3]
    for before, report in pairwise(default.reports):
        assert np.all(report.icount >= before.icount)
        assert np.array_equal(
            report.xbest, default.points[np.argmin(default.values[: report.ncall])]
        )
        assert np.all((default.bl <= report.boxl) & (report.boxl < report.boxu))
        assert np.all(report.boxu <= default.bu)
        assert (report.ninit, report.list.tolist()) == (3, default.rows)
        if report.icount[3] == before.icount[3] and report.icount[2] == before.icount[2]:
            for x in default.points[before.ncall : report.ncall]:
                assert np.all((report.boxl <= x) & (x <= report.boxu))


def test_monit_sees_a_member_of_the_basket_replaced():
    run = solve(rosenbrock, [(-2, 2.5), (-1.5, 3)], ["Local Searches Limit = 2"])
    firsts = [rosenbrock(report.xbaskt[:, 0]) for report in run.reports if report.nbaskt]
    assert firsts == sorted(firsts, reverse=True)
    assert len(set(firsts)) > 1


@pytest.mark.parametrize("name", PROBLEMS)
def test_monitoring_changes_nothing(name):
    function, bounds, _ = PROBLEMS[name]
    assert solve(function, bounds).path == solve(function, bounds, watch=False).path


def test_only_a_negative_inform_stops(default):
    run = solve(lambda x: (peaks(x), 1), SQUARE, monitor=lambda report: 99)
    assert (run.ifail, run.path) == (0, default.path)


@pytest.mark.parametrize("iinit", [0, 2, 4])
def test_objfun_may_stop_at_any_call(iinit):
    whole = solve(peaks, SQUARE, ["Repeatability = ON", "Closing Check = OFF"], iinit=iinit)
    for last in [*range(1, 60), whole.calls]:
        calls = count(1)

        def function(x, calls=calls, last=last):
            return (-99.0, -1) if next(calls) == last else peaks(x)

        run = solve(function, SQUARE, ["Repeatability = ON"], iinit=iinit)
        assert (run.ifail, run.path) == (6, whole.path[:last])
        assert run.reports[-1].nstate == (0 if len(run.reports) == 1 else -1)
        assert all(np.all(np.diff(row) > 0) for row in run.rows)
        if last > 1:
            assert run.obj == min(whole.values[: last - 1]) == changed(peaks(run.x), run.x)
        else:
            assert np.array_equal(run.x, run.points[0])


@pytest.mark.parametrize("last", [1, 2, 18, 19, 100, 186])
def test_monit_may_stop_at_any_call(default, last):
    calls = count(1)
    run = solve(peaks, SQUARE, monitor=lambda report: -(next(calls) == last))
    assert (run.ifail, len(run.reports)) == (6, last)
    assert run.calls == default.reports[last - 1].ncall
    assert_sound(run)


def test_the_message_says_which_callback_stopped(capsys):
    solve(peaks, SQUARE, monitor=lambda report: -1, ifail=-1)
    assert "MONIT set INFORM" in capsys.readouterr().out
    with pytest.raises(nc.NagError, match="OBJFUN set INFORM"):
        solve(lambda x: (0.0, -1), SQUARE, monitor=lambda report: -1, ifail=0)
