"""What the solvers share: the budget, results, callbacks, errors and the progress bar."""

import pickle
import re
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import requires
from types import SimpleNamespace

import numpy as np
import pytest
from last_bit import changed
from optimize.objectives import SOLVERS, Recorded, bits, camel

from nag_compat import plot
from nag_compat.optimize import mcs
from nag_compat.optimize._extras import LEAST_VERSIONS, require


@pytest.fixture(params=SOLVERS)
def solve(request):
    return SOLVERS[request.param]


def test_maxfev_is_a_hard_limit_and_a_status(solve, capsys):
    whole = solve(camel, maxfev=np.int64(1000))
    for maxfev in 1, 2, 4, 7, 15, 30.0:
        fun = Recorded(camel)
        result = solve(fun, maxfev=maxfev)
        assert (result.nfev, result.status, result.success) == (maxfev, 1, False)
        assert result.history.tolist() == fun.values == whole.history[: int(maxfev)].tolist()
        assert result.fun == min(fun.values) == changed(camel(result.x), result.x)
    assert capsys.readouterr() == ("", "")


def test_result_has_keys_and_attributes_and_can_be_pickled(solve):
    result = solve(camel)
    kinds = {"x": np.ndarray, "fun": float, "nfev": int, "success": bool, "status": int}
    for key, kind in (kinds | {"message": str}).items():
        assert result[key] is getattr(result, key)
        assert type(result[key]) is kind
        assert f"{key}: " in repr(result)
    assert not hasattr(result, "jac")
    assert "nfev" in dir(result)
    assert bits(pickle.loads(pickle.dumps(result))) == bits(result)


def test_args_reach_the_objective(solve):
    plain = solve(camel)
    assert bits(solve(lambda x, a, b: a * camel(x) + b, args=(1, 0))) == bits(plain)
    assert bits(solve(lambda x, a: a[0] * camel(x), args=[1, 0])) == bits(plain)


def test_objective_may_overwrite_its_argument(solve):
    def spoil(x):
        value = camel(x)
        x[:] = np.nan
        return value

    assert bits(solve(spoil)) == bits(solve(camel))


@pytest.mark.parametrize("wrap", [np.array, np.atleast_2d, np.longdouble, lambda f: [f]])
@pytest.mark.exact_path
def test_value_may_come_in_any_guise(solve, wrap):
    assert bits(solve(lambda x: wrap(camel(x)))) == bits(solve(camel))


@pytest.mark.parametrize("value", [None, "1", 1j, (1.0, 0), np.ones(2)])
def test_value_that_is_not_one_number_is_an_error(solve, value):
    with pytest.raises(TypeError, match="fun must return one real number"):
        solve(lambda x: value)


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
def test_bad_values_are_avoided_or_reported(solve, bad):
    result = solve(lambda x: bad if x[0] > 1.1 else camel(x))
    assert result.fun == pytest.approx(-1.0316284535)
    result = solve(lambda x: bad)
    assert (result.status, result.success, repr(result.fun)) == (3, False, repr(bad))


@pytest.mark.parametrize("fail_at", [1, 3, 20])
@pytest.mark.parametrize("kind", [ZeroDivisionError, KeyboardInterrupt, StopIteration])
def test_exception_comes_out_as_itself(solve, kind, fail_at):
    error = kind()
    with pytest.raises(kind) as caught:
        solve(Recorded(camel, fail_at, error))
    assert caught.value is error


def test_ctrl_c(solve):
    def interrupted(x):
        if len(fun.points) == 12:
            signal.raise_signal(signal.SIGINT)
        return camel(x)

    fun = Recorded(interrupted)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            solve(fun)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert len(fun.points) == 12


def test_both_callback_conventions_see_each_new_best_point(solve):
    points, results = [], []
    result = solve(camel, callback=points.append)
    solve(camel, callback=lambda intermediate_result: results.append(intermediate_result))
    records = np.unique(np.minimum.accumulate(result.history))[::-1].tolist()
    assert [changed(camel(x), x) for x in points] == [each.fun for each in results] == records
    assert all(result.history[each.nfev - 1] == each.fun for each in results)


@pytest.mark.parametrize("target", [100, -1])
def test_callback_can_stop_the_run(solve, target):
    def stop(intermediate_result):
        if intermediate_result.fun < target:
            raise StopIteration

    result = solve(camel, callback=stop)
    assert (result.status, result.success) == (99, False)
    assert result.fun == result.history[-1] < target <= result.history[:-1].min(initial=target)


def test_progress_bar_counts_the_evaluations(solve, capsys):
    result = solve(camel, maxfev=25, progress=True)
    shown = capsys.readouterr().err
    assert "25/25" in shown
    assert f"best {result.fun:.8g}" in shown


def test_runs_may_nest_and_share_threads(solve):
    def nested(x):
        assert solve(camel, maxfev=3).status == 1
        return camel(x)

    with ThreadPoolExecutor(2) as pool:
        for result in pool.map(solve, [nested, nested]):
            assert bits(result) == bits(solve(camel))


WITHOUT_EXTRAS = """
import sys
sys.modules.update(dict.fromkeys(["scipy", "matplotlib", "tqdm", "dask", "distributed"]))
from nag_compat import optimize, plot
fun, bounds = lambda x: (x[0] - 1) ** 2 + x[1] ** 2, [(-2, 3)] * 2
result = optimize.mcs(fun, bounds)
assert result.fun + optimize.bobyqa(fun, [0, 1]).fun < 1e-12
assert optimize.multistart(fun, bounds, runs=2, seed=0).fun < 1e-12
for attempt in lambda: optimize.mcs(fun, bounds, progress=True), lambda: plot.search(result):
    try:
        attempt()
    except ImportError as error:
        print(error)
"""


def test_numpy_is_enough_and_a_missing_extra_is_named(tmp_path):
    done = subprocess.run(
        [sys.executable, "-c", WITHOUT_EXTRAS], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    installs = [line.rpartition(": ")[2] for line in done.stdout.splitlines()]
    assert installs == ["pip install tqdm", "pip install matplotlib"]


@pytest.mark.plain_build
@pytest.mark.parametrize(
    ("package", "old"), [("distributed", "2023.9.1"), ("matplotlib", "3.5.3"), ("tqdm", "4.9.0")]
)
def test_extra_that_is_too_old_is_named(package, old, monkeypatch):
    client = SimpleNamespace(submit=None, get_executor=None)
    use = {
        "distributed": lambda: mcs(
            camel, [(0, 1)] * 2, executor=SimpleNamespace(submit=None, _client=client)
        ),
        "matplotlib": lambda: plot.convergence(mcs(camel, [(0, 1)] * 2, maxfev=3)),
        "tqdm": lambda: mcs(camel, [(0, 1)] * 2, progress=True),
    }[package]
    least = LEAST_VERSIONS[package]
    assert any(re.match(rf".*{package}]? ?>={least} ?;", line) for line in requires("nag_compat"))
    monkeypatch.setattr(f"{package}.__version__", old)
    with pytest.raises(ImportError, match=f"needs {package} {least} or later, not {old}"):
        use()
    for version in least, "10000.1.0rc1", "0+unknown":
        monkeypatch.setattr(f"{package}.__version__", version)
        assert require(package, "this test").__name__ == package
