"""E04JCF's constraints, and what it promises of each argument."""

from dataclasses import replace

import numpy as np
import pytest
from bobyqa_runs import HUGE, Problem, published_problem, rosenbrock
from bobyqa_runs import solve as record
from calls import bits, local_arguments, solve

import nag_compat as nc

EPS = 2.0**-53
NAN, INF = np.nan, np.inf
THREE = {"n": 3, "x": [0, 0, 0], "bl": [-5, 1, -5], "bu": [5, 1, 5]}
BAD_ARGUMENTS = [
    ("N = 1", {"n": 1, "npt": 3}),
    ("N = 0", {"n": 0}),
    ("N = -3", {"n": -3}),
    ("NR = 1", {"bl": [1, -5], "bu": [1, 5], "npt": 3}),
    ("NR = 0", {"bl": [1, 2], "bu": [1, 2]}),
    ("NPT = 3", {"npt": 3}),
    ("NPT = 7", {"npt": 7}),
    ("NPT = 7", THREE | {"npt": 7}),
    ("NPT = 2147483647", {"npt": 2**31 - 1}),
    ("MAXCAL = 0", {"maxcal": 0}),
    ("RHOBEG > 0", {"rhobeg": 0.0}),
    ("RHOBEG > 0", {"rhobeg": -1.0}),
    ("RHOBEG = NaN", {"rhobeg": NAN}),
    ("RHOBEG is finite", {"rhobeg": INF}),
    ("RHOEND = NaN", {"rhoend": NAN}),
    ("RHOEND >= X02AJF", {"rhoend": np.nextafter(EPS, 0)}),
    ("RHOEND >= X02AJF", {"rhoend": -1.0}),
    ("RHOEND <= RHOBEG", {"rhoend": np.nextafter(0.5, 1)}),
    ("BL(2) = NaN", {"bl": [-5, NAN]}),
    ("BU(1) = NaN", {"bu": [NAN, 5]}),
    ("X(1) = NaN", {"x": [NAN, 1]}),
    ("X(2) = NaN", THREE | {"x": [0, NAN, 0]}),
    ("X(i) is finite", {"x": [INF, 1], "bu": [INF, 5]}),
    ("X(i) is finite", THREE | {"bl": [-5, INF, -5], "bu": [5, INF, 5]}),
    ("BU(2) = 0.99", {"bl": [-5, 0], "bu": [5, np.nextafter(1, 0)]}),
    ("BL(1) = 6", {"bl": [6, -5]}),
    ("2*RHOBEG", {"bl": [INF, -5], "bu": [-INF, 5]}),
]


@pytest.mark.parametrize("mode", [0, -1, 1])
@pytest.mark.parametrize(("message", "changes"), BAD_ARGUMENTS)
def test_bad_argument(capsys, message, changes, mode):
    arguments = local_arguments(objfun=lambda *_: pytest.fail("called"), ifail=mode, **changes)
    start = np.array(arguments["x"], dtype=float)
    arguments["x"] = start.copy()
    if mode == 0:
        with pytest.raises(nc.NagError) as caught:
            nc.e04jcf(**arguments)
        result = caught.value.result
    else:
        result = nc.e04jcf(**arguments)
    printed = capsys.readouterr().out.replace("\n ** ", " ")
    assert result == (HUGE, 0, 1)
    assert arguments["x"].tobytes() == start.tobytes()
    assert printed == "" if mode == 1 else message in printed


@pytest.mark.parametrize(
    ("changes", "ifail"),
    [
        ({"npt": 4, "maxcal": 5000}, 0),
        ({"npt": 6}, 0),
        ({"rhoend": 0.5}, 0),
        ({"rhoend": EPS, "maxcal": 100}, 2),
        ({"bl": [-5, 0.5], "bu": [5, 1.5]}, 0),
        ({"bl": [-INF, -HUGE], "bu": [HUGE, INF]}, 0),
        ({"x0": [INF, -INF]}, 0),
        ({"maxcal": 1}, 2),
        ({"maxcal": 2**31 - 1}, 0),
    ],
)
def test_values_at_the_edge_of_each_constraint_are_accepted(changes, ifail):
    assert record(replace(Problem(rosenbrock, [-1.2, 1]), **changes)).ifail == ifail


@pytest.mark.parametrize("npt", [2**28, 2**31 - 1])
def test_a_size_beyond_all_memory_does_not_overflow(npt):
    n = 70_000
    run = solve(nc.e04jcf, n=n, npt=npt, x=np.zeros(n), bl=-np.ones(n), bu=np.ones(n))
    assert (run.ifail, run.nf) == (-999, 0)


@pytest.mark.parametrize("npt", range(6, 16))
def test_every_npt_solves_the_published_problem(npt):
    run = record(replace(published_problem(), npt=npt, maxcal=2000))
    assert (run.ifail, run.x) == (0, pytest.approx([1, -0.085232, 0.40930, 1], abs=2e-5))


@pytest.mark.parametrize("npt", [4, 5, 6])
@pytest.mark.exact_path
def test_fixed_variables_leave_the_iterates_as_they_are(npt):
    plain = record(Problem(rosenbrock, [-1.2, 1], npt=npt))
    bounds = [7, -5, -1, -5], [7, 5, -1, 5]
    fixed = record(Problem(lambda x: rosenbrock(x[1::2]), [0, -1.2, 3, 1], *bounds, npt=npt))
    assert np.array_equal(np.array(fixed.points)[:, 1::2], plain.points)
    assert np.all(np.array(fixed.points)[:, ::2] == [7, -1])


def test_maxcal_cuts_the_same_run_short():
    problem = published_problem()
    whole = record(problem)
    for maxcal in range(1, whole.nf + 1):
        run = record(replace(problem, maxcal=maxcal))
        assert run.values == whole.values[:maxcal]
        assert run.ifail == (0 if maxcal == whole.nf else 2)


def test_objfun_may_stop_at_any_call():
    whole = record(Problem(rosenbrock, [-1.2, 1]))
    for last in range(1, whole.nf + 1):
        answers = iter([*whole.values[: last - 1], (-1.0, -7)])
        run = solve(nc.e04jcf, objfun=lambda *_, answers=answers: next(answers))
        best = np.argmin(whole.values[: max(last - 1, 1)])
        assert (run.ifail, run.nf) == (5, last)
        assert run.f == (whole.values[best] if last > 1 else HUGE)
        assert np.array_equal(run.x, whole.points[best])


def test_monfun_may_stop_at_any_call(capsys):
    for rho, nf, f, x in record(Problem(rosenbrock, [-1.2, 1])).reports:
        run = solve(nc.e04jcf, monfun=lambda *a, rho=rho: -int(a[4] == rho), ifail=-1)
        assert (run.ifail, run.nf, run.f, run.x.tolist()) == (5, nf, f, x.tolist())
        assert "MONFUN asked" in capsys.readouterr().out


def test_a_positive_inform_changes_nothing():
    run = solve(nc.e04jcf, objfun=lambda n, x, *_: (rosenbrock(x), 1), monfun=lambda *_: 9)
    assert bits(run) == bits(solve(nc.e04jcf))


@pytest.mark.parametrize(
    ("rhoend", "radii"),
    [
        (0.5, []),
        (0.5 / 16, [0.5 / 16]),
        (0.5 / 64, [0.5 / 8, 0.5 / 64]),
        (1e-3, [0.05, 0.00707, 1e-3]),
    ],
)
def test_monfun_is_told_of_each_new_radius(rhoend, radii):
    run = record(Problem(rosenbrock, [-1.2, 1], rhoend=rhoend))
    assert [report[0] for report in run.reports] == pytest.approx(radii, rel=1e-3)


@pytest.mark.parametrize("rhoend", [1e-3, 1e-5, 1e-7])
def test_x_is_accurate_to_ten_times_rhoend(rhoend):
    def function(x):
        return np.sum(np.arange(1, 6) * (x - 0.7) ** 2) + np.sum(x - 0.7) ** 4

    run = record(Problem(function, np.zeros(5), rhoend=rhoend))
    assert (run.ifail, run.x) == (0, pytest.approx([0.7] * 5, abs=10 * rhoend))
