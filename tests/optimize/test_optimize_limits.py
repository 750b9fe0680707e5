"""What ends a run: a target, the clock, iterations, and the verdict that mcs waits for."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from optimize.objectives import CAMEL_BOUNDS, SOLVERS, Recorded, bits, camel, rosenbrock, rugged
from scipy.optimize import minimize

from nag_compat.optimize import bobyqa, mcs, multistart

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(params=SOLVERS)
def solve(request):
    return SOLVERS[request.param]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.journal"


@pytest.fixture
def pool():
    with ThreadPoolExecutor(3) as executor:
        yield executor


@pytest.fixture
def slow(monkeypatch):
    """The camel, each of whose calls takes one second of the only clock that a run sees."""
    fun = Recorded(camel)
    monkeypatch.setattr("nag_compat.optimize._run.monotonic", lambda: 1000 + len(fun.values))
    return fun


@pytest.mark.parametrize("target", [np.inf, 100, 0, -1, -1.0316])
def test_run_succeeds_at_the_first_value_that_meets_the_target(solve, target):
    whole, fun, seen = solve(camel).history, Recorded(camel), []
    result = solve(fun, target=target, callback=seen.append)
    assert (result.success, result.status) == (True, 0)
    assert result.message == f"The target of {float(target)} was reached."
    assert fun.values == result.history.tolist() == whole[: np.argmax(whole <= target) + 1].tolist()
    assert (result.fun, result.x.tolist()) == (fun.values[-1], seen[-1].tolist())
    assert bits(solve(camel, target=target, maxfev=result.nfev)) == bits(result)


def test_target_that_is_missed_changes_only_the_message(solve):
    whole, result = solve(camel), solve(camel, target=-2)
    assert result.pop("message") == f"The target of -2.0 was not reached. {whole.pop('message')}"
    assert bits(result) == bits(whole)
    assert bits(solve(camel, target=-np.inf, maxtime=np.inf)) == bits(solve(camel))


def test_bad_value_meets_no_target(solve):
    assert solve(lambda x: -np.inf, target=0, maxfev=20).status == 3


def test_target_with_workers_and_a_journal(solve, pool, path):
    fun = Recorded(camel)
    options = {"journal": path, "check_journal": False}
    for target in 0, -1.03, -1:
        result = solve(fun, target=target, executor=pool, **options)
        assert bits(result) == bits(solve(camel, target=target))
    assert bits(solve(fun, **options)) == bits(solve(camel))
    assert len(fun.values) == solve(camel).nfev


def test_target_in_a_journal_of_another_path_is_a_success(path):
    first = mcs(camel, CAMEL_BOUNDS, target=-1, journal=path)
    lines = path.read_text().replace('"release": "', '"release": "0.')
    path.write_text(lines.replace('"compatible": false', '"compatible": true'))
    with pytest.warns(RuntimeWarning, match="has left the path"):
        result = mcs(camel, CAMEL_BOUNDS, target=-1, journal=path, compatible=True, maxfev=4)
    assert (result.success, result.fun, result.message) == (True, first.fun, first.message)


@pytest.mark.parametrize(("maxtime", "nfev"), [(1e-9, 1), (7, 7), (20.5, 21)])
def test_no_evaluation_begins_after_maxtime(solve, slow, maxtime, nfev):
    result, cut = solve(slow, maxtime=maxtime), solve(camel, maxfev=nfev)
    assert result.message == f"The limit of {maxtime:g} seconds was reached."
    assert (result.success, result.status, len(slow.values)) == (False, 1, nfev)
    assert result.history.tolist() == cut.history.tolist()
    assert (result.fun, result.x.tolist()) == (cut.fun, cut.x.tolist())


def test_maxtime_that_is_not_reached(solve, slow):
    whole = solve(camel)
    assert bits(solve(slow, maxtime=whole.nfev)) == bits(whole)


def test_real_clock(solve):
    def sleepy(x):
        time.sleep(0.02)
        return camel(x)

    result = solve(sleepy, maxtime=0.05)
    assert "0.05 seconds" in result.message
    assert result.nfev <= 3


def test_each_timed_call_adds_to_its_journal(solve, slow, path):
    """The check of the journal takes one second, and its replay is never cut short."""
    counts = [solve(slow, maxtime=seconds, journal=path).nfev for seconds in (10, 10, 0.5, 0.5)]
    assert counts == [10, 19, 20, 21]
    assert bits(solve(slow, journal=path)) == bits(solve(camel))


@pytest.mark.parametrize("maxtime", [2, 15, 40, 77])
def test_at_maxtime_the_values_that_workers_have_begun_are_used(slow, pool, path, maxtime):
    lock, bounds = threading.Lock(), CAMEL_BOUNDS * 3

    def fun(x):
        with lock:
            return slow(x[:2]) + slow.function(x[2:4]) + slow.function(x[4:])

    result = mcs(fun, bounds, maxtime=maxtime, executor=pool, journal=path)
    assert "seconds" in result.message
    assert maxtime <= len(slow.values) == result.nfev == len(np.loadtxt(path))
    assert result.history.tolist() == mcs(fun, bounds, maxfev=result.nfev).history.tolist()
    resumed = mcs(fun, bounds, maxfev=200, executor=pool, journal=path)
    assert bits(resumed) == bits(mcs(fun, bounds, maxfev=200))


@pytest.mark.parametrize("workers", [2, lambda function, points: map(function, points)])
def test_maxtime_with_processes_or_a_map(solve, workers):
    result = solve(camel, maxtime=1e-9, workers=workers)
    assert "seconds" in result.message
    assert result.history.tolist() == solve(camel).history[: result.nfev].tolist() != []


@pytest.mark.parametrize("maxiter", [0, 1, 2])
@pytest.mark.parametrize("method", [bobyqa, mcs])
def test_iteration_is_twenty_calls_for_each_free_variable(method, maxiter, pool, path):
    def run(**options):
        start, box = [-30, 1, 9, -7, 4, 1], [(-50, 50)] * 5 + [(1, 1)]
        return minimize(rosenbrock, start, method=method, bounds=box, options=options)

    result = run(maxiter=maxiter)
    assert (result.nit, result.nfev, result.status) == (maxiter, 1 + 100 * maxiter, 1)
    assert result.message == f"The limit of {maxiter} iterations was reached."
    assert result.history.tolist() == run().history[: result.nfev].tolist()
    for _ in range(2):
        assert bits(run(maxiter=maxiter, executor=pool, journal=path)) == bits(result)
        assert len(np.loadtxt(path, ndmin=2)) == result.nfev


def test_maxiter_that_is_not_reached_changes_only_nit(solve):
    whole, result = solve(camel), solve(camel, maxiter=1e4)
    assert bits(solve(camel, maxiter=np.inf)) == bits(whole)
    assert result.nit == np.ceil((result.nfev - 1) / 40)
    assert bits(result | {"nit": whole.nit}) == bits(whole)


def test_limit_that_comes_first_is_named(solve):
    assert "limit of 30 evaluations" in solve(camel, maxiter=1, maxfev=30).message
    result = mcs(rugged, CAMEL_BOUNDS, compatible=True, maxiter=1000)
    assert result.message == mcs(rugged, CAMEL_BOUNDS, compatible=True).message


@pytest.mark.parametrize("n", [2, 5, 8, 12])
@pytest.mark.parametrize("method", [bobyqa, mcs])
def test_maxiter_of_a_wrapper_is_enough_for_a_regression(method, n):
    rng = np.random.default_rng(n)
    a = rng.normal(size=(100, n)) + 0.5 * rng.normal(size=(100, 1))
    counts = rng.poisson(np.exp(0.3 * a @ rng.normal(size=n)))

    def deviance(b):
        with np.errstate(all="ignore"):
            return np.sum(np.exp(a @ b) - counts * (a @ b))

    least = minimize(deviance, np.zeros(n), jac=lambda b: a.T @ (np.exp(a @ b) - counts)).fun
    result = minimize(deviance, np.zeros(n), method=method, options={"maxiter": 35})
    assert result.success
    assert result.nit <= 35
    assert result.fun < least + 1e-4


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"target": np.nan}, ValueError, "target must be a number"),
        ({"target": "low"}, TypeError, "target must be a number"),
        ({"maxtime": 0}, ValueError, "maxtime must be positive"),
        ({"maxtime": np.nan}, ValueError, "maxtime must be positive"),
        ({"maxtime": "1h"}, TypeError, "maxtime must be a number"),
        ({"maxiter": 0.5}, ValueError, "maxiter must be a whole number"),
    ],
)
def test_bad_limits(solve, arguments, error, words, path):
    with pytest.raises(error, match=words):
        solve(camel, journal=path, **arguments)
    assert not path.exists()


def circuit(seed):
    """The misfit of a resistor of about 1e9 beside a capacitor of about 1e-12, and a right one."""
    rng, omega = np.random.default_rng(seed), np.geomspace(0.1, 1e6, 30)

    def impedance(p):
        return p[0] / (1 + 1j * omega * p[0] * p[1])

    truth = [1e9, 1e-12] * 3 ** rng.uniform(-1, 1, 2)
    data = impedance(truth) * (1 + 0.01 * rng.normal(size=30))

    def misfit(p):
        return 1e4 * np.sum(abs(impedance(p) / data - 1) ** 2)

    return misfit, misfit(truth) + 0.1


POSITIVE = [(0, None)] * 2


def test_mcs_goes_on_to_a_verdict_and_no_further():
    overtime = 0
    for misfit, right in map(circuit, range(10)):
        result = mcs(misfit, POSITIVE)
        assert result.success
        assert result.fun <= right
        assert f"found in {result.nfev} evaluations" in result.message
        assert bits(mcs(misfit, POSITIVE, maxfev=result.nfev)) == bits(result)
        hard = mcs(misfit, POSITIVE, maxfev=400)
        assert 400 == hard.nfev <= result.nfev < 2000
        overtime += not hard.success
    assert overtime >= 3


@pytest.mark.parametrize(("n", "most"), [(1, 1000), (2, 2000), (5, 5000), (6, 7200)])
def test_mcs_with_no_verdict_has_a_limit(n, most):
    calls = iter(range(10**6))
    result = mcs(lambda x: np.sum(x * x) - 1.01 ** next(calls), [(-1, 2)] * n + [(1, 1)])
    assert (result.nfev, result.status) == (most, 1)
    assert result.message.startswith(f"The limit of {most} evaluations was reached.")


@pytest.mark.parametrize("seed", range(2))
def test_overtime_with_workers_and_a_journal(seed, pool, path):
    misfit = circuit(seed)[0]
    whole, fun = mcs(misfit, POSITIVE), Recorded(misfit)
    options = {"executor": pool, "journal": path, "check_journal": False}
    mcs(fun, POSITIVE, maxfev=390, **options)
    assert bits(mcs(fun, POSITIVE, **options)) == bits(whole)
    assert len(fun.values) == whole.nfev
    mcs(fun, POSITIVE, maxfev=whole.nfev + 100, **options)
    assert bits(mcs(fun, POSITIVE, **options)) == bits(whole)


def test_runs_of_multistart_go_on_too():
    runs = multistart(circuit(0)[0], POSITIVE, runs=4, seed=0).runs
    assert all(run.success or run.nfev == 2000 for run in runs)
    assert max(run.nfev for run in runs) > 400


def test_progress_bar_grows_with_the_run(capsys):
    calls = iter(range(10**6))
    mcs(lambda x: x[0] - 1.01 ** next(calls), [(0, 1)], progress=True)
    shown = capsys.readouterr().err
    assert "0/100 " in shown
    assert "1000/1000" in shown
