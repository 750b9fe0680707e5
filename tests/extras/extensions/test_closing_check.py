"""E05JBF's closing check: when it makes calls, and what it then reports."""

import math
from itertools import count

import numpy as np
import pytest
from exits import CONTRACT_BASE, TRAPS
from mcs_run import SQUARE, assert_sound, peaks, solve
from problems import classic
from problems.dixon_szego import PROBLEMS
from problems.real import bowl

import nag_compat as nc

BARE, ROOMY = "Closing Check = OFF", "Function Evaluations Limit = 5000"
BOX, WIDE = [(-5, 5)] * 2, [(-1e5, 1e5)] * 2


def wide_bowl(x):
    a, b = x / 1e5 - [0.3, -0.4]
    return a * a + 1.8 * a * b + b * b


def slow_valley(x):
    a, b = x[1] - x[0] * x[0], 1 - x[0]
    return 1e-6 * (100 * a * a + b * b)


def test_a_wide_box():
    assert solve(wide_bowl, WIDE, [BARE]).obj > 1e-4
    run = solve(wide_bowl, WIDE)
    assert (run.ifail, run.x) == (0, pytest.approx([3e4, -4e4]))


@pytest.mark.parametrize("decade", range(0, 60, 3))
@pytest.mark.parametrize("iinit", [0, 4])
def test_bounds_that_stand_for_none(decade, iinit):
    box = [(-(10.0**decade), 10.0**decade)] * 3
    options = ["Repeatability = ON"]
    run = solve(lambda x: np.sum((x - [0.3, -0.8, 0.6]) ** 2), box, options, iinit=iinit)
    assert (run.ifail, run.obj < 1e-4) == (0, True)


@pytest.mark.parametrize("offset", [10.0**k for k in range(11)])
@pytest.mark.parametrize("sign", [1, -1])
def test_an_offset_in_f(offset, sign):
    def function(x):
        return sign * (offset + np.sum((x - [1, 2, 3]) ** 2) + 50 * (x.sum() - 6) ** 2)

    run = solve(function, [(-10, 10)] * 3, [ROOMY, "Minimize" if sign > 0 else "Maximize"])
    assert (run.ifail, sign * run.obj) == (0, pytest.approx(offset, rel=1e-9, abs=1e-7))
    assert_sound(run, sign)


@pytest.mark.parametrize("seed", range(20))
def test_the_bare_method_is_the_beginning_of_the_run(seed):
    problem = bowl(seed)
    bare, run = (solve(problem.fun, problem.bounds, [ROOMY, *o]) for o in ([BARE], []))
    assert run.path[: bare.calls] == bare.path
    assert len(run.reports) == len(bare.reports)
    assert run.counters["ncloc"] - bare.counters["ncloc"] == run.calls - bare.calls
    assert_sound(run)


def test_the_basket_ends_with_the_point_that_the_check_found():
    bare, run = solve(wide_bowl, WIDE, [BARE]), solve(wide_bowl, WIDE)
    assert run.counters["nbaskt"] == bare.counters["nbaskt"]
    assert run.x.tolist() in run.reports[-1].xbaskt.T.tolist()


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_true_minimiser_costs_no_call(name):
    function, bounds, _ = PROBLEMS[name]
    assert solve(function, bounds, [ROOMY]).path == solve(function, bounds, [ROOMY, BARE]).path


def test_the_last_bits_of_f_do_not_set_it_off_on_the_example():
    def calls(seed, options):
        rng = np.random.default_rng(seed)
        return solve(lambda x: peaks(x) * (1 + 2e-16 * rng.integers(-1, 2)), SQUARE, options).calls

    for seed in range(30):
        assert calls(seed, []) == calls(seed, [BARE])


@pytest.mark.parametrize("option", ["Local Searches = OFF", "Target Objective Value = 1"])
def test_it_needs_local_searches_and_no_target(option):
    assert solve(wide_bowl, WIDE, [option]).path == solve(wide_bowl, WIDE, [option, BARE]).path


def limited(calls):
    return f"Function Evaluations Limit = {calls}"


@pytest.fixture(scope="module")
def valley_runs():
    return [solve(slow_valley, BOX, [ROOMY, *options]) for options in ([BARE], [])]


def test_a_fall_that_the_limit_cuts_short_is_a_failure(valley_runs):
    bare, whole = valley_runs
    assert (whole.ifail, whole.x) == (0, pytest.approx([1, 1], abs=1e-3))
    limits = range(bare.calls + 1, whole.calls + 1)
    runs = [solve(slow_valley, BOX, [limited(limit)]) for limit in limits]
    assert [run.calls for run in runs] == list(limits)
    assert (runs[0].ifail, runs[39].ifail, runs[-1].ifail) == (0, 5, 0)
    assert all(run.obj < bare.obj for run in runs if run.ifail)


@pytest.mark.parametrize("option", ["Local Searches Limit = 1", "Local Searches Tolerance = 100"])
def test_a_search_that_the_program_cut_short_is_left_so(option):
    def rosenbrock(x):
        return 1e6 * slow_valley(x)

    bare = solve(rosenbrock, BOX, [ROOMY, option, BARE])
    assert (bare.ifail, bare.obj > 1e-6) == (0, True)
    assert solve(rosenbrock, BOX, [ROOMY, option]).path == bare.path


def test_options_that_end_no_search_do_not_prevent_it(valley_runs):
    options = [ROOMY, "Local Searches Limit = 40", "Local Searches Tolerance = 1e-10"]
    assert solve(slow_valley, BOX, options).path == valley_runs[1].path


@pytest.mark.parametrize(("order", "matters"), [(1, False), (1e-9, True)])
@pytest.mark.parametrize("offset", [0, -1, 1])
@pytest.mark.parametrize("rows", [None, [[-1, 0.3, 1], [-1, 0.3, 1]]])
def test_a_gain_is_judged_against_the_order_of_f(order, matters, offset, rows):
    def function(x):
        return order * (offset + np.sum((x - 0.3) ** 2) - 1e-3)

    options = [ROOMY, "Local BOBYQA = ON"]
    bare = solve(function, [(-1, 1)] * 2, [*options, BARE], rows=rows)
    calls = count(1)

    def lower_once(x):
        return bare.obj - 1e-11 if next(calls) == bare.calls + 1 else function(x)

    run = solve(lower_once, [(-1, 1)] * 2, options, rows=rows)
    assert (run.ifail, run.obj) == (0, pytest.approx(bare.obj - 1e-11 * matters, rel=1e-14, abs=0))


def test_a_variable_that_has_run_onto_a_plateau_is_not_sent_the_other_way():
    time = np.linspace(0.1, 1, 10)

    def misfit(x):
        return np.sum((x[0] + x[1] * time + math.exp(x[2]) * time**2 - np.cos(time)) ** 2)

    bare, run = (solve(misfit, BOX + BOX[:1], [ROOMY, *o], ibound=1) for o in ([BARE], []))
    assert run.calls > bare.calls
    assert np.max(run.points, axis=0)[2] == np.max(bare.points, axis=0)[2]


@pytest.mark.plain_build
@pytest.mark.parametrize("kind", ["functions", "fits"])
def test_it_adds_few_calls_to_ordinary_problems(kind):
    fits = {name: problem for seed in range(6, 12) for name, problem in classic.fits(seed)}
    problems = (classic.FUNCTIONS if kind == "functions" else fits).values()
    bare, checked = (
        [solve(*p, options, watch=False) for p in problems] for options in ([BARE], [])
    )
    assert sum(run.calls for run in checked) <= 1.05 * sum(run.calls for run in bare)


def test_the_five_rules_hold_on_random_problems(run_program):
    done = run_program([*CONTRACT_BASE, "closing_contract.f90"], TRAPS, args=[1, 3000])
    assert done.returncode == 0, done.stdout + done.stderr
    counts = dict(line.split() for line in done.stdout.splitlines())
    assert (len(counts), min(map(int, counts.values())) > 10) == (10, True), counts


def test_it_stops_no_program(valley_runs, capsys):
    options = [limited(valley_runs[0].calls + 40)]
    soft, hard = (solve(slow_valley, BOX, options, ifail=mode) for mode in (1, 0))
    assert (soft.ifail, hard.ifail, hard.obj) == (5, 0, soft.obj)
    printed = capsys.readouterr().out
    assert "WARNING from routine e05jbf: IFAIL is 0 in place of 5" in printed
    assert "ABNORMAL" not in printed
    with pytest.raises(nc.NagError):
        solve(slow_valley, BOX, [limited(20)], ifail=0)


@pytest.mark.parametrize("name", PROBLEMS)
@pytest.mark.parametrize("kind", ["smooth", "noise", "digits"])
def test_a_check_that_gains_nothing_leaves_every_bit(name, kind):
    """Local BOBYQA leaves no model, so the check always runs. It has a minimiser already."""
    function, bounds, _ = PROBLEMS[name]

    def run_with(*options):
        rng = np.random.default_rng(0)
        seen = {
            "smooth": function,
            "noise": lambda x: function(x) + 1e-13 * rng.normal(),
            "digits": lambda x: float(f"{function(x):.6g}"),
        }
        return solve(seen[kind], bounds, [ROOMY, "Local BOBYQA = ON", *options])

    bare, run = run_with(BARE), run_with()
    assert run.calls > bare.calls
    assert (run.ifail, run.obj, run.x.tobytes()) == (bare.ifail, bare.obj, bare.x.tobytes())
    assert np.array_equal(run.reports[-1].xbaskt, bare.reports[-1].xbaskt)


@pytest.mark.parametrize("kind", ["kink", "noise", "steps"])
@pytest.mark.parametrize("seed", range(12))
def test_kinks_and_noise_cause_a_failure_only_after_a_gain(kind, seed):
    def run_with(options):
        rng = np.random.default_rng(seed)
        centre, axes = rng.uniform(-3, 3, 2), np.linalg.qr(rng.normal(size=(2, 2)))[0]
        shapes = {
            "kink": lambda z: np.abs(z).max(),
            "noise": lambda z: z @ z + 1e-4 * rng.normal(),
            "steps": lambda z: np.floor(10 * np.abs(z)).sum(),
        }
        return solve(lambda x: shapes[kind](axes @ (x - centre)), [(-5, 5)] * 2, options)

    bare, run = run_with([BARE]), run_with([])
    assert run.obj <= bare.obj
    if run.ifail != bare.ifail:
        assert (bare.ifail, run.ifail, run.obj < bare.obj) == (0, 5, True)
        assert run_with([ROOMY]).ifail == 0


@pytest.mark.parametrize("mode", [0, -1])
def test_inform_ends_it_with_the_methods_ifail(valley_runs, mode, capsys):
    stop_at, calls = valley_runs[0].calls + 40, count(1)
    run = solve(lambda x: (slow_valley(x), -(next(calls) == stop_at)), BOX, ifail=mode)
    assert (run.ifail, run.calls, run.obj) == (0, stop_at, min(run.values[:-1]))
    assert (run.reports[-1].nstate, capsys.readouterr().out) == (-1, "")


@pytest.mark.parametrize("watch", [False, True])
def test_an_exception_in_it_is_raised(valley_runs, watch):
    calls = count(-valley_runs[0].calls - 5)
    with pytest.raises(ZeroDivisionError):
        solve(lambda x: slow_valley(x) + 0 / next(calls), BOX, watch=watch, ifail=0)


def test_a_slow_fall_without_end_is_noticed():
    run = solve(lambda x: -np.log1p(x[0]) + (x[1] - 1) ** 2, SQUARE, [ROOMY], ibound=2)
    assert run.ifail in (5, 7)
