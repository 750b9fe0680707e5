"""Journals of other releases, whose paths may differ.

The files format1_*.journal were written by release 1.0, and release11_*.journal by 1.1. They must
never be made again.
"""

import json
import shutil
from collections import Counter
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from optimize.objectives import SOLVERS, Recorded, bits, camel

from nag_compat.optimize import JournalError
from nag_compat.optimize._problem import make_problem
from nag_compat.optimize._result import Status
from nag_compat.optimize._run import Run, Stop

HERE = Path(__file__).parent
PLAIN_ARGS = np.array([1.0, 2.0]), {"label": "a", "count": 3}, [0.5, None]
ARGS = {"bobyqa": PLAIN_ARGS, "compatible": PLAIN_ARGS, "strong": (Decimal("1.5"), 2)}
pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "ignore:This run has left")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.journal"


@pytest.fixture(params=["format1", "release11"])
def inherit(request, path):
    """Put a solver's journal of an earlier release at the path."""
    return lambda name: shutil.copy(HERE / f"{request.param}_{name}.journal", path)


def resume(name, path, **options):
    """Return the result, and the points that were evaluated after the check."""
    fun = Recorded(lambda x, *args: camel(x))
    return SOLVERS[name](fun, **{"args": ARGS[name], "journal": path} | options), fun.points[1:]


def tally(points):
    return Counter(tuple(x) for x in points)


@pytest.mark.parametrize("name", SOLVERS)
@pytest.mark.parametrize("maxfev", [90, None])
@pytest.mark.exact_path
def test_old_journal_resumes_and_nothing_in_it_is_lost(name, maxfev, inherit, path):
    inherit(name)
    old, table = path.read_bytes(), np.loadtxt(path)
    result, paid = resume(name, path, maxfev=maxfev)
    assert result.fun == camel(result.x) <= table[:, 1].min()
    assert tally(paid) == tally(result.points) - tally(table[:, 2:])
    assert path.read_bytes().startswith(old)
    again, paid = resume(name, path, maxfev=maxfev)
    assert (bits(again), paid) == (bits(result), [])


@pytest.mark.filterwarnings("error:This run has left")
@pytest.mark.exact_path
def test_compatible_search_follows_its_old_journal(inherit, path):
    inherit("compatible")
    whole = Recorded(camel)
    result, paid = resume("compatible", path)
    assert bits(result) == bits(SOLVERS["compatible"](whole))
    assert paid == whole.points[25:]


def test_old_journal_is_refused_for_other_args_or_another_fun(inherit, path):
    inherit("strong")
    with pytest.raises(JournalError, match="args had other values"):
        resume("strong", path, args=(Decimal("1.5"), 3))
    with pytest.raises(JournalError, match=r"fun\(.*\) was .*, and is now"):
        SOLVERS["strong"](lambda x, *args: camel(x) + 1e-6, args=ARGS["strong"], journal=path)


def test_new_journal_has_all_that_the_first_release_checks(path):
    SOLVERS["bobyqa"](lambda x, *args: camel(x), args=PLAIN_ARGS, journal=path, maxfev=1)
    old, new = (
        json.loads(file.read_text().splitlines()[1][1:])
        for file in (HERE / "format1_bobyqa.journal", path)
    )
    del old["fun"]  # which it checks only if it is there
    assert old.items() <= new.items()


def follow(path, route, maxfev=100):
    """Stand in for a solver that converges after the points of a route."""
    fun = Recorded(lambda x: x[0])
    with Run(make_problem(fun, (), [(0, 10)]), maxfev, None, keep_points=False) as run:
        run.keep_journal(path, "route", {}, check=False)
        try:
            for x in route:
                run.evaluate(np.array([x], float))
        except Stop:
            pass
        return run.result(Status.CONVERGED, ""), np.ravel(fun.points).tolist()


def disown(path):
    """Make a journal look like another release's."""
    path.write_text(path.read_text().replace('"release": "', '"release": "0.'))


@pytest.mark.parametrize("is_old", [False, True])
@pytest.mark.parametrize(
    ("route", "paid", "x", "status"),
    [
        ([5, 6, 5, 4, 5], [6, 5, 5], 1, Status.STALLED),
        ([5, 5, 4], [5], 1, Status.STALLED),
        ([5], [], 1, Status.STALLED),
        ([5, 1.0001], [1.0001], 1, Status.CONVERGED),
        ([5, 0.5], [0.5], 0.5, Status.CONVERGED),
    ],
)
def test_run_on_another_path(path, is_old, route, paid, x, status):
    follow(path, [5, 4, 1, 3])
    if is_old:
        disown(path)
    for expected in paid, []:
        with pytest.warns(RuntimeWarning, match="has left the path"):
            result, calls = follow(path, route)
        assert (calls, result.x.tolist(), result.fun, result.status) == (expected, [x], x, status)


def test_budget_that_ends_a_run_on_another_path(path):
    follow(path, [5, 4, 1, 3])
    result, paid = follow(path, [5, 6, 7, 8, 9], maxfev=4)
    assert (paid, result.fun, result.nfev, result.status) == ([6, 7, 8], 1, 4, Status.BUDGET)


def test_short_run_on_another_path_keeps_the_best_of_an_old_journal(path):
    follow(path, [5, 4, 1, 3])
    disown(path)
    for _ in range(2):
        assert follow(path, [5, 6, 7], maxfev=2)[0].fun == 1
