"""Evaluating on workers of every kind: the serial run, within its limit, with nothing lost."""

import errno
import functools
import itertools
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
from concurrent.futures import (
    BrokenExecutor,
    CancelledError,
    Executor,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
)
from contextlib import contextmanager, suppress

import numpy as np
import psutil
import pytest
from optimize.announcing import ORDER, Stubborn, Traced, dask_client, recorded, solve, wait_for
from optimize.objectives import CAMEL_BOUNDS, SOLVERS, bits, camel
from users import HELPERS

from nag_compat.optimize import multistart
from nag_compat.optimize._problem import make_problem
from nag_compat.optimize._run import Run, Stop

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
SPAWN = multiprocessing.get_context("spawn")


@pytest.fixture(
    scope="module",
    params=[
        "threads",
        "processes",
        "number",
        "pool",
        "map",
        pytest.param("dask", marks=pytest.mark.plain_build),
    ],
)
def where(request):
    """The keywords for two workers, which every test leaves open for the next."""
    if request.param == "number":
        yield {"workers": 2}
    elif request.param in ("pool", "map"):
        with multiprocessing.Pool(2) as pool:
            unknown = functools.partial(pool.imap_unordered, chunksize=1)
            yield {"workers": pool.map if request.param == "pool" else unknown}
    else:
        processes = functools.partial(ProcessPoolExecutor, 2, SPAWN)
        threads = functools.partial(ThreadPoolExecutor, 2)
        make = {"threads": threads, "processes": processes, "dask": dask_client}[request.param]
        with make() as executor:
            yield {"executor": executor}


@pytest.fixture
def fun(tmp_path):
    return Traced(tmp_path)


@pytest.fixture
def journal(tmp_path):
    return tmp_path / "run.journal"


def serial(**options):
    return bits(solve(lambda x: 1 / (1 + x[0]), **options))


def assert_resumes(fun, journal, **where):
    """The rest of the run pays for no point in the journal, and gives no warning."""
    held = recorded(journal)
    fun.forget("begun", "hold", "seize", "slow", "fail", "die")
    assert bits(solve(fun, journal=journal, **where)) == serial()
    assert set(fun.read("begun")) - {3, 8} == set(ORDER) - set(held) - {3, 8}
    assert len(fun.read("begun")) <= len(ORDER) - len(held)
    fun.forget("begun")
    assert bits(solve(fun, journal=journal)) == serial()
    assert fun.read("begun") == []


@pytest.mark.parametrize("name", SOLVERS)
def test_solvers_give_the_serial_result(name, where, journal):
    seen, expected = [], []
    result = SOLVERS[name](camel, maxfev=40, callback=seen.append, journal=journal, **where)
    assert bits(result) == bits(SOLVERS[name](camel, maxfev=40, callback=expected.append))
    assert [x.tolist() for x in seen] == [x.tolist() for x in expected]
    assert journal.read_text().count("\n") - 2 == result.nfev


@pytest.mark.parametrize("name", SOLVERS)
def test_whole_searches_on_threads(name):
    calls = []
    with ThreadPoolExecutor(4) as pool:
        result = SOLVERS[name](lambda x: calls.append(x) or camel(x), workers=pool.map)
    assert bits(result) == bits(SOLVERS[name](camel))
    assert len(calls) == result.nfev


def test_points_overlap_and_fun_travels_once(fun, where, journal):
    fun.note("hold", 1)
    fun.note("until", 2)
    if "executor" in where and not isinstance(where["executor"], Executor):
        fun.forget("hold")  # Dask may queue any point behind the first
        fun.note("slow", 1, 2)
    assert bits(solve(fun, journal=journal, **where)) == serial()
    assert fun.read("begun") == recorded(journal) == sorted(ORDER)
    assert len(fun.read("arrived")) == len(set(fun.read("arrived")))
    if not isinstance(where.get("executor"), ThreadPoolExecutor):
        assert len(set(fun.read("processes")) - {os.getpid()}) == 2
        assert os.getpid() not in fun.read("processes")


@pytest.mark.parametrize("maxfev", [1, 4, 11])
def test_maxfev_limits_the_calls_that_are_made(fun, where, maxfev):
    assert bits(solve(fun, maxfev=maxfev, **where)) == serial(maxfev=maxfev)
    assert fun.read("begun") == sorted(ORDER[:maxfev])


def test_check_of_the_journal_is_no_part_of_the_run(fun, where, journal):
    solve(fun, journal=journal, maxfev=1)
    assert bits(solve(fun, journal=journal, check=True, maxfev=2, **where)) == serial(maxfev=2)
    assert (fun.read("begun"), recorded(journal)) == ([0, 0, 1], [0, 1])


@pytest.mark.parametrize("threads", [0, 3])
def test_each_repeat_of_a_point_is_a_call_that_is_replayed_in_its_turn(journal, threads):
    plan, order = [1, 1, [1, 1, 2, 1, 3], 2, [2, 2]], [1, 1, 1, 1, 2, 1, 3, 2, 2, 2]
    calls = itertools.count()
    with ThreadPoolExecutor(3) as pool:
        run = functools.partial(
            solve, lambda x: next(calls), plan=plan, executor=pool if threads else None
        )
        for first, then in itertools.combinations_with_replacement(range(1, 11), 2):
            journal.unlink(missing_ok=True)
            calls = itertools.count()
            start = run(journal=journal, maxfev=first).history.tolist()
            whole = run(journal=journal, maxfev=then).history.tolist()
            assert (whole[:first], sorted(whole)) == (start, list(range(then)))
            assert (next(calls), recorded(journal)) == (then, sorted(order[:then]))


def test_recorded_points_count_towards_maxfev(fun, journal):
    solve(fun, journal=journal, maxfev=3)
    with ThreadPoolExecutor(2) as pool:
        assert bits(solve(fun, journal=journal, maxfev=5, executor=pool)) == serial(maxfev=5)
    assert fun.read("begun") == ORDER[:5]


def test_exception_comes_in_its_place(fun, where, journal):
    fun.note("slow", 2)
    fun.note("fail", 2, 4)
    seen = []
    with pytest.raises(Stubborn, match="no licence at 2"):
        solve(fun, journal=journal, callback=seen.append, **where)
    assert [x[0] for x in seen] == [0, 1]
    assert (
        recorded(journal) == fun.read("ended") == [k for k in fun.read("begun") if k not in (2, 4)]
    )
    assert_resumes(fun, journal, **where)


@pytest.mark.parametrize("kind", [StopIteration, KeyboardInterrupt])
def test_end_of_the_run_waits_for_what_has_begun(fun, where, journal, kind):
    def stop(x):
        if x[0] == 1:
            wait_for(lambda: 2 in fun.read("begun"))
            raise kind

    fun.note("slow", 2)
    with suppress(KeyboardInterrupt):
        assert solve(fun, journal=journal, callback=stop, **where).history.tolist() == [1, 0.5]
        assert bits(solve(fun, journal=journal, callback=stop)) == serial(callback=stop)
    assert 2 in recorded(journal)
    assert recorded(journal) == fun.read("begun")
    assert_resumes(fun, journal)


@pytest.mark.parametrize("own", [False, True])
def test_what_has_not_begun_is_dropped(fun, own):
    def stop(x):
        raise StopIteration

    fun.note("slow", *range(1, 50))
    before = set(multiprocessing.active_children())
    with ThreadPoolExecutor(2) as pool:
        where = {"workers": 2} if own else {"executor": pool}
        assert solve(fun, plan=[list(range(50))], callback=stop, **where).nfev == 1
    assert len(fun.read("begun")) < 25
    assert set(multiprocessing.active_children()) <= before


@pytest.mark.parametrize("own", [False, True])
def test_lost_process(fun, journal, own):
    fun.note("die", 5)
    fun.note("slow", 5)
    with ProcessPoolExecutor(2) as pool, pytest.raises(BrokenExecutor):
        solve(fun, journal=journal, **({"workers": 2} if own else {"executor": pool}))
    assert set(recorded(journal)) >= {0, 1, 2, 3}
    assert_resumes(fun, journal, workers=2)


def test_executor_that_is_shut_down(fun, journal):
    def shut_down(x):
        if x[0] == 1:
            pool.shutdown(wait=False, cancel_futures=True)
            fun.note("ended", 99)

    fun.note("hold", 2)
    fun.note("until", 99)
    with ThreadPoolExecutor(1) as pool, pytest.raises(CancelledError):
        solve(fun, journal=journal, callback=shut_down, executor=pool)
    assert_resumes(fun, journal)


@pytest.mark.plain_build
def test_dask_client_that_is_closed(fun):
    def close_when_busy():
        wait_for(lambda: len(cluster.scheduler.tasks) == 2)
        client.close()

    fun.note("hold", 1)
    fun.note("until", 99)
    with dask_client(processes=False) as client, ThreadPoolExecutor(2) as aside:
        cluster = client.cluster
        runs = aside.submit(
            multistart, lambda x: fun([1]), CAMEL_BOUNDS, runs=1, maxfev=1, executor=client
        )
        aside.submit(close_when_busy)
        try:
            with pytest.raises((BrokenExecutor, CancelledError)):
                solve(fun, plan=[1], executor=client)
            assert "1 of 1 runs failed" in str(runs.exception(60))  # the warning, as an error
        finally:
            fun.note("ended", 99)


def test_workers_that_cannot_see_the_temporary_file(fun, tmp_path, monkeypatch):
    def elsewhere(task, points):
        for file in tmp_path.glob("nag_compat-*/*"):
            file.unlink()
        sizes.append(len(pickle.dumps(task)))
        return pool.map(task, points)

    sizes = []
    with ProcessPoolExecutor(1) as pool:
        pool.submit(int).result()
        monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
        assert bits(solve(fun, workers=elsewhere)) == serial()
    assert sizes.count(max(sizes)) == len(fun.read("arrived")) == 1
    assert not list(tmp_path.glob("nag_compat-*"))


def test_map_in_this_process_needs_no_pickle():
    def batched(task, points):
        batches.append(len(points))
        return [task(point) for point in points]

    batches = []
    assert bits(solve(lambda x: 1 / (1 + x[0]), workers=batched)) == serial()
    assert batches == [1, 6, 1, 3, 1, 1]
    with pytest.raises(ValueError, match="a result for each item"):
        solve(sum, workers=lambda task, points: [])


def test_objective_that_cannot_be_sent():
    lock = threading.Lock()
    with ProcessPoolExecutor(1) as pool:
        pool.submit(int).result()
        with pytest.raises(TypeError, match="cannot pickle"):
            solve(max, (lock,), executor=pool)


def test_wrong_announcement_cannot_break_the_limit(fun):
    problem = make_problem(fun, (), [(0, 9)])
    with ThreadPoolExecutor(2) as pool, Run(problem, 3, None, keep_points=False) as run:
        run.use_workers(pool)
        run.foresee(np.array([[1.0], [2.0]]))
        run.evaluate(np.array([3.0]))
        with pytest.raises(Stop):
            run.evaluate(np.array([4.0]))
    assert set(fun.read("begun")) <= {1, 2, 3}


def test_full_disk_is_reported_in_its_place(fun, journal, monkeypatch):
    def write(descriptor, text, real=os.write):
        if b" 4.0 # " in text:
            raise OSError(errno.ENOSPC, "No space left on device")
        return real(descriptor, text)

    with ThreadPoolExecutor(2) as pool, monkeypatch.context() as patch:
        patch.setattr(os, "write", write)
        with pytest.raises(OSError, match=r"fun\(\[4.0\]\) = 0.2, could not be saved"):
            solve(fun, journal=journal, executor=pool)
    assert recorded(journal) == [k for k in fun.read("ended") if k != 4]
    assert_resumes(fun, journal)


def test_every_processor(fun):
    assert bits(solve(fun, workers=-1)) == serial()


@contextmanager
def stuck_run(fun, journal, where, own_workers=True, how="hold", method=None):
    """Yield another process, whose point 1 never ends, once its points 2 to 6 are recorded."""
    fun.note(how, 1)
    fun.note("until", 99)
    script = f"""
import multiprocessing
multiprocessing.set_start_method({method!r})
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from pathlib import Path
from optimize.announcing import Traced, solve
solve(Traced(Path({str(fun.folder)!r})), journal={str(journal)!r}, {where})
"""
    environment = os.environ | {"PYTHONPATH": HELPERS}
    with subprocess.Popen(
        [sys.executable, "-B", "-c", script],
        cwd=fun.folder,
        env=environment,
        stderr=subprocess.PIPE,
        start_new_session=True,
    ) as child:
        try:
            wait_for(lambda: recorded(journal) == [0, 2, 3, 4, 5, 6] and 1 in fun.read("begun"))
            yield child
            child.wait(60)
            if own_workers:
                wait_for(lambda: not any(map(is_running, fun.read("processes"))))
        finally:
            fun.note("ended", 99)


def is_running(pid):
    with suppress(psutil.NoSuchProcess):
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    return False


@pytest.mark.parametrize(
    ("first", "then"), [("workers=2", {}), ("executor=ThreadPoolExecutor(2)", {"workers": 2})]
)
@pytest.mark.exact_path
def test_killed_run_keeps_the_values_that_it_had_not_used(fun, journal, first, then):
    with stuck_run(fun, journal, first) as child:
        child.kill()
    fun.forget("hold")
    assert bits(solve(fun, journal=journal, maxfev=3, **then)) == serial(maxfev=3)
    assert_resumes(fun, journal, **then)


@pytest.mark.plain_build
@pytest.mark.exact_path
def test_dask_when_the_run_is_killed_and_then_a_worker(fun, journal):
    with dask_client(n_workers=1, threads_per_worker=8) as client:
        where = f"executor=import_module('distributed').Client({client.scheduler.address!r})"
        with stuck_run(fun, journal, where, own_workers=False) as child:
            child.kill()
        wait_for(lambda: 1 in fun.read("ended"))
        fun.forget("begun")
        fun.note("die", 7)
        assert bits(solve(fun, journal=journal, executor=client)) == serial()
    assert fun.read("begun") == [1, 3, 7, 7, 8, 8, 9, 10]


@pytest.mark.exact_path
def test_ctrl_c_at_a_terminal_interrupts_the_workers_too(fun, journal):
    with stuck_run(fun, journal, "workers=2") as child:
        os.killpg(child.pid, signal.SIGINT)
        assert child.communicate(timeout=60)[1].splitlines()[-1] == b"KeyboardInterrupt"
    assert_resumes(fun, journal)


@pytest.mark.parametrize("method", ["fork", "spawn", "forkserver"])
@pytest.mark.exact_path
def test_workers_that_hold_the_gil_die_with_the_run(fun, journal, method):
    with stuck_run(fun, journal, "workers=2", how="seize", method=method) as child:
        child.kill()
    assert_resumes(fun, journal)


@pytest.mark.exact_path
def test_second_ctrl_c_ends_the_wait_and_workers_that_hold_the_gil(fun, journal):
    with stuck_run(fun, journal, "workers=2", how="seize") as child:
        child.send_signal(signal.SIGINT)
        with pytest.raises(subprocess.TimeoutExpired):
            child.wait(1)
        child.send_signal(signal.SIGINT)
    assert_resumes(fun, journal)
