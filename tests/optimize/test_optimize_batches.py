"""The batches that the real solvers announce: made at once, all used, and changing nothing."""

import functools
import threading
from collections import Counter, deque
from concurrent.futures import ThreadPoolExecutor
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

import numpy as np
import pytest
from optimize.announcing import dask_client
from optimize.objectives import bits, rosenbrock, rugged
from problems.real import FITS, bowl

from nag_compat.optimize import bobyqa, mcs
from nag_compat.optimize._run import Run

WORKERS = 4


class Case(NamedTuple):
    fun: object
    x0: np.ndarray
    bounds: np.ndarray


def steps(case):
    return np.maximum(np.ptp(case.bounds, axis=1), 1e-30) / 10


SOLVERS = {
    "strong": lambda case, **more: mcs(case.fun, case.bounds, **more),
    "compatible": lambda case, **more: mcs(case.fun, case.bounds, compatible=True, **more),
    "bobyqa": lambda case, **more: bobyqa(case.fun, case.x0, bounds=case.bounds, **more),
    "rhobeg": lambda case, **more: SOLVERS["bobyqa"](case, rhobeg=0.25, **more),
    "steps": lambda case, **more: SOLVERS["bobyqa"](case, rhobeg=steps(case), **more),
}


def valley(x):
    return rosenbrock(x) + (x[0] - 1) ** 2


def terraced(x):
    return float(np.sum(np.round(x - 0.3) ** 2))


def holed(fun, normal, bad, x):
    return bad if x @ normal > 0.5 else fun(x)


def shaped(n, seed):
    """A problem that may have a region of bad values, fixed variables and a start on its bounds."""
    rng = np.random.default_rng([n, seed])
    fun = (valley, rugged, terraced)[(n + seed) % 3]
    if seed % 2:
        fun = functools.partial(holed, fun, rng.normal(size=n), rng.choice([np.nan, np.inf]))
    bounds = rng.uniform(0.5, 3, (n, 2)) * [-1, 1]
    if seed % 4 > 1:
        bounds[1:][rng.random(n - 1) < 0.4] = 0.25
    return Case(fun, rng.uniform(-2, 2, n), bounds)


def real(make, seed):
    return Case(*make(seed)[:3])


CASES = {
    **{f"n={n}": functools.partial(shaped, n) for n in range(1, 13)},
    **{make.__name__: functools.partial(real, make) for make in (bowl, *FITS)},
}


#: The points that the workers were given. As a global, it is not copied when Dask pickles `noted`.
calls = []


def noted(fun, x):
    calls.append(x.tobytes())
    return fun(x)


@pytest.fixture
def dialogue(monkeypatch):
    """What the solver says to its run: (True, point) for a notice, (False, point) for a request."""
    said, foresee, evaluate = [], Run.foresee, Run.evaluate

    def note_notices(run, points):
        said.extend((True, x.tobytes()) for x in points)
        foresee(run, points)

    def note_request(run, x):
        said.append((False, x.tobytes()))
        return evaluate(run, x)

    monkeypatch.setattr(Run, "foresee", note_notices)
    monkeypatch.setattr(Run, "evaluate", note_request)
    return said


def unkept_notices(dialogue):
    """Return the notices that are left at the end. Until then, each request must be the first.

    A point that is announced twice in one batch may be asked for once or twice.
    """
    due = deque()
    for is_notice, group in groupby(dialogue, itemgetter(0)):
        points = [point for _, point in group]
        if is_notice:
            due = deque(entry for entry in due if not entry[1])
            due.extend((point, point in points[:k]) for k, point in enumerate(points))
            continue
        for point in points:
            while due and due[0][1] and due[0][0] != point:
                due.popleft()
            assert not due or point == due.popleft()[0], "a request breaks a notice"
    return [point for point, is_repeat in due if not is_repeat]


def check(solver, case, maxfev, executor, dialogue):
    """Compare a run on workers with the serial one, and return the number of its notices."""
    expected = solver(case, maxfev=maxfev)
    assert not any(is_notice for is_notice, _ in dialogue)
    dialogue.clear()
    calls.clear()
    watched = case._replace(fun=functools.partial(noted, case.fun))
    result = solver(watched, maxfev=maxfev, executor=executor)
    assert bits(result) == bits(expected)
    assert maxfev is None or len(calls) <= maxfev
    requests = [point for is_notice, point in dialogue if not is_notice]
    assert Counter(calls) == Counter(requests[: result.nfev])
    limit = maxfev or (100 * len(case.bounds) ** 2 if solver is SOLVERS["strong"] else None)
    assert not unkept_notices(dialogue) or result.nfev == limit
    notices = len(dialogue) - len(requests)
    dialogue.clear()
    return notices


@pytest.fixture(scope="module")
def threads():
    with ThreadPoolExecutor(WORKERS) as pool:
        yield pool


@pytest.fixture(scope="module")
def cluster():
    with dask_client(n_workers=2, threads_per_worker=WORKERS, processes=False) as client:
        yield client


@pytest.mark.parametrize("name", SOLVERS)
@pytest.mark.parametrize("family", CASES)
def test_threads_make_the_serial_calls_and_no_others(name, family, threads, dialogue):
    rng = np.random.default_rng(list(family.encode()))
    for seed in range(4):
        for maxfev in rng.integers([1, 100], [60, 600]).tolist():
            check(SOLVERS[name], CASES[family](seed), maxfev, threads, dialogue)


@pytest.mark.parametrize("name", SOLVERS)
def test_the_limit_may_fall_anywhere_in_a_batch(name, threads, dialogue):
    case = shaped(3, 1)._replace(x0=np.zeros(3))
    assert sum(check(SOLVERS[name], case, k, threads, dialogue) for k in range(1, 80)) > 0


@pytest.mark.parametrize("case", [shaped(3, 1), shaped(6, 0), shaped(10, 3)])
def test_long_searches_keep_their_notices(case, threads, dialogue):
    assert check(SOLVERS["strong"], case, 5000, threads, dialogue) > 1000


@pytest.mark.parametrize("name", SOLVERS)
def test_default_limits(name, threads, dialogue):
    for seed in range(4):
        check(SOLVERS[name], shaped(2, seed), None, threads, dialogue)


@pytest.mark.parametrize("name", SOLVERS)
def test_resumed_run_pays_for_nothing_twice(name, threads, tmp_path):
    def stop(intermediate_result):
        if intermediate_result.nfev > 1:
            raise StopIteration

    case = Case(functools.partial(noted, valley), np.zeros(6), np.array([(-2.0, 3.0)] * 6))
    solve = functools.partial(SOLVERS[name], case, maxfev=50, check_journal=False)
    calls.clear()
    expected, serial_calls = solve(), Counter(calls)
    calls.clear()
    assert solve(executor=threads, journal=tmp_path / "journal", callback=stop).nfev < 50
    assert bits(solve(executor=threads, journal=tmp_path / "journal")) == bits(expected)
    assert Counter(calls) == serial_calls


class Meeting:
    """Holds the points of the first batch of some size until that many are in workers at once."""

    current = None

    def __init__(self, dialogue, size):
        self.dialogue, self.size = dialogue, size
        self.places, self.is_full = threading.Semaphore(size - 1), threading.Event()

    def attend(self, x):
        groups = [list(group) for _, group in groupby(self.dialogue.copy(), itemgetter(0))]
        if any(len(group) >= self.size and (True, x.tobytes()) in group for group in groups):
            if not self.places.acquire(blocking=False):
                self.is_full.set()
            assert self.is_full.wait(60), "the announced points were not started together"


def sociable(x):
    Meeting.current.attend(x)
    return valley(x)


@pytest.mark.parametrize(
    "where", ["threads", pytest.param("cluster", marks=pytest.mark.plain_build)]
)
@pytest.mark.parametrize("name", SOLVERS)
def test_several_calls_are_in_flight_at_once(name, where, request, dialogue, monkeypatch):
    size = 2 if name == "compatible" else WORKERS  # a row of E05JBF's list has two new points
    monkeypatch.setattr(Meeting, "current", Meeting(dialogue, size))
    case = Case(sociable, np.zeros(6), np.array([(-2.0, 3.0)] * 6))
    SOLVERS[name](case, maxfev=60, executor=request.getfixturevalue(where))
    assert Meeting.current.is_full.is_set()


@pytest.mark.plain_build
@pytest.mark.parametrize("name", SOLVERS)
def test_dask_makes_the_serial_calls_and_no_others(name, cluster, dialogue):
    for case, maxfev in (shaped(1, 0), 12), (shaped(12, 3), 7), (shaped(5, 1), 40):
        check(SOLVERS[name], case, maxfev, cluster, dialogue)
    assert check(SOLVERS[name], real(bowl, 0), 25, cluster, dialogue) > 0
