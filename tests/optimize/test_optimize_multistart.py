"""multistart: one result for a seed on every executor, and failures that lose nothing else."""

import multiprocessing
import os
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from last_bit import changed
from optimize.objectives import CAMEL_BOUNDS, CAMEL_MINIMA, Recorded, bits, camel
from scipy.spatial.distance import cdist, pdist

from nag_compat.optimize import multistart


def search(fun=camel, **options):
    return multistart(fun, CAMEL_BOUNDS, **{"runs": 4, "seed": 7} | options)


def processes(workers=2):
    return ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"))


class Unpicklable(Exception):
    def __init__(self):
        super().__init__("no licence")
        self.lock = threading.Lock()


def fails_at(x, point, fatal=False):
    if x.tolist() == point:
        if fatal:
            os._exit(1)
        raise Unpicklable
    return camel(x)


@pytest.mark.plain_build
@pytest.mark.exact_path
def test_dask_cluster():
    from dask.distributed import Client, LocalCluster

    expected = search()
    point = expected.runs[1].points[9].tolist()
    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )
    with cluster, Client(cluster.scheduler_address) as client:
        assert bits(search(executor=client)) == bits(expected)
        closure = search(lambda x: camel(x), executor=client.get_executor())
        assert bits(closure) == bits(expected)
        with pytest.warns(RuntimeWarning, match="1 of 4 runs failed"):
            assert search(fails_at, args=(point,), executor=client).failed == [1]


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, processes])
@pytest.mark.exact_path
def test_executor_does_not_change_the_result(pool):
    with pool() as executor:
        for compatible in False, True:
            result = search(executor=executor, compatible=compatible)
            assert bits(result) == bits(search(compatible=compatible))


def test_seeds():
    result = search()
    assert len({run.points[0].tobytes() for run in result.runs + search(seed=8).runs}) == 8
    assert bits(search(runs=6))["runs"][:4] == bits(result)["runs"]
    fresh = search(seed=None)
    assert bits(search(seed=fresh.seed)) == bits(fresh)
    assert search(seed=None).seed != fresh.seed
    first, second = (search(seed=np.random.default_rng(1)) for _ in range(2))
    assert bits(first) == bits(second)


@pytest.mark.parametrize("compatible", [False, True])
def test_minima_are_merged(compatible):
    fun = Recorded(camel)
    result = search(fun, runs=12, compatible=compatible)
    assert (result.success, result.failed) == (True, [])
    assert result.history.tolist() == fun.values
    assert result.nfev == len(fun.values)
    assert result.fun == min(fun.values) == changed(camel(result.x), result.x)
    assert result.funl.tolist() == sorted(changed(camel(x), x) for x in result.xl)
    assert result.funl[:2] == pytest.approx(CAMEL_MINIMA[[0, 0]])
    separate = np.vstack([run.xl for run in result.runs])
    assert cdist(separate, result.xl).min(axis=1).max() < 0.01
    assert pdist(result.xl).min() > 0.5


def test_maxfev_limits_each_run_and_the_bar_counts_runs(capsys):
    result = search(maxfev=20, progress=True)
    assert ([run.nfev for run in result.runs], result.status) == ([20] * 4, 1)
    assert "4/4" in capsys.readouterr().err


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, processes])
@pytest.mark.exact_path
def test_failed_run_is_reported_and_the_others_are_kept(pool):
    expected = search()
    point = expected.runs[1].points[9].tolist()
    with pool() as executor, pytest.warns(RuntimeWarning, match="1 of 4 .* Unpicklable: no lic"):
        result = search(fails_at, args=(point,), executor=executor)
    failure = result.runs.pop(1)
    del expected.runs[1]
    assert (result.failed, failure.status, failure.nfev) == ([1], 4, 9)
    assert "in fails_at" in failure.error
    assert bits(result)["runs"] == bits(expected)["runs"]
    assert result.success


@pytest.mark.exact_path
def test_worker_that_dies_loses_no_finished_run():
    expected = search()
    point = expected.runs[2].points[0].tolist()
    with processes(1) as executor, pytest.warns(RuntimeWarning, match="BrokenProcessPool"):
        result = search(fails_at, args=(point, True), executor=executor)
    assert result.failed == [2, 3]
    assert bits(result)["runs"][:2] == bits(expected)["runs"][:2]


def test_every_run_fails():
    with pytest.warns(RuntimeWarning, match="4 of 4 runs failed"):
        result = search(lambda x: 1 / 0)
    assert (result.success, result.status, result.xl.shape) == (False, 4, (0, 2))
    assert "ZeroDivisionError" in result.message


def test_ctrl_c_cancels_the_runs_that_have_not_begun():
    release, calls = threading.Event(), []

    def interrupted(x):
        calls.append(x)
        if len(calls) > 1:
            release.wait(60)
        raise KeyboardInterrupt

    with ThreadPoolExecutor(1) as executor:
        with pytest.raises(KeyboardInterrupt):
            search(interrupted, runs=10, executor=executor)
        release.set()
    assert len(calls) <= 2


def test_runs_that_a_shutdown_cancels_have_failed():
    class Closing(ThreadPoolExecutor):
        def submit(self, *task):
            futures.append(super().submit(*task))
            if len(futures) == 4:
                begun.wait(60)
                self.shutdown(wait=False, cancel_futures=True)
                closed.set()
            return futures[-1]

    def held(x):
        begun.set()
        closed.wait(60)
        return camel(x)

    futures, begun, closed = [], threading.Event(), threading.Event()
    with Closing(1) as executor, pytest.warns(RuntimeWarning, match="3 of 4 .* CancelledError"):
        result = search(held, executor=executor)
    assert bits(result)["runs"][0] == bits(search())["runs"][0]


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"runs": 0}, ValueError),
        ({"seed": -1}, ValueError),
        ({"seed": 0.5}, TypeError),
        ({"maxfev": -3}, ValueError),
        ({"executor": 4}, TypeError),
        ({"executor": ThreadPoolExecutor}, TypeError),
    ],
)
def test_bad_arguments(options, error):
    with pytest.raises(error, match=next(iter(options))):
        search(**options)
