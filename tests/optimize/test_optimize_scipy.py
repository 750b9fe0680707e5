"""Working with SciPy and pandas: the result's type, SciPy's options, and input in any guise."""

import functools
import pickle
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.optimize as so
from optimize.objectives import CAMEL_BOUNDS, SOLVERS, bits, camel, rosenbrock

from nag_compat.optimize import OptimizeResult, bobyqa, mcs, multistart

pytestmark = pytest.mark.filterwarnings("error")
minimize = functools.partial(so.minimize, method=bobyqa)
START = [-1.2, 1.0]


@pytest.mark.parametrize("name", SOLVERS)
def test_results_are_scipys_and_nit_counts_the_improvements(name):
    seen = []
    result = SOLVERS[name](
        camel, callback=lambda intermediate_result: seen.append(intermediate_result)
    )
    assert all(isinstance(each, so.OptimizeResult) for each in [result, *seen])
    assert result.nit == np.count_nonzero(np.diff(np.minimum.accumulate(result.history)))
    assert [each.nit for each in seen] == list(range(result.nit + 1))


def test_result_of_multistart():
    result = multistart(camel, CAMEL_BOUNDS, runs=2, seed=0)
    assert isinstance(result, so.OptimizeResult)
    assert result.nit == result.runs[0].nit + result.runs[1].nit > 0


def test_polishes_for_differential_evolution():
    result = so.differential_evolution(so.rosen, [(-2, 2)] * 2, seed=1, maxiter=10, polish=minimize)
    assert result.x == pytest.approx([1, 1], abs=1e-5)


@pytest.mark.parametrize("finish", [bobyqa, minimize])
def test_finishes_for_brute(finish):
    assert so.brute(so.rosen, [(-2, 2)] * 2, finish=finish) == pytest.approx([1, 1], abs=1e-5)


@pytest.mark.exact_path
def test_pickle_of_the_first_release():
    """That release wrote this file, which must never be made again."""
    result = pickle.loads((Path(__file__).parent / "release1_result.pickle").read_bytes())
    assert isinstance(result, OptimizeResult)
    assert isinstance(result, so.OptimizeResult)
    expected = mcs(camel, CAMEL_BOUNDS, maxfev=6, compatible=True)
    del expected["nit"], expected["noise"]
    assert bits(result) == bits(expected)


def test_pickle_opens_without_scipy(tmp_path):
    script = (
        "import pickle, sys; sys.modules['scipy'] = None; print(pickle.load(sys.stdin.buffer).nfev)"
    )
    stored = pickle.dumps(bobyqa(rosenbrock, START, maxfev=7))
    output = subprocess.check_output([sys.executable, "-c", script], input=stored, cwd=tmp_path)
    assert output.split() == [b"7"]


@pytest.mark.parametrize(("maxfev", "nfev"), [(None, 9), (20, 9), (5, 5)])
def test_maxfun(maxfev, nfev):
    assert minimize(rosenbrock, START, options={"maxfun": 9, "maxfev": maxfev}).nfev == nfev


def test_disp(capsys):
    minimize(rosenbrock, START, options={"disp": False})
    assert capsys.readouterr().out == ""
    result = minimize(rosenbrock, START, options={"disp": True})
    shown = capsys.readouterr().out
    assert result.message in shown
    assert f"nfev: {result.nfev}" in shown


@pytest.mark.parametrize(
    "pair", [(0, 5), [0, None], (None, 5.0), np.array([0, 5]), pd.Series([0, 5])]
)
def test_one_pair_serves_every_variable(pair):
    result = bobyqa(lambda x: ((x - 1) ** 2).sum(), [2, 2, 2], bounds=pair)
    assert result.x == pytest.approx([1, 1, 1], abs=1e-6)
    assert result.bounds[0].tolist() in ([0, 5], [0, np.inf], [-np.inf, 5])


def test_one_pair_for_two_variables_and_for_mcs():
    assert bobyqa(camel, [1, 1], bounds=(0, 5)).bounds.tolist() == [[0, 5]] * 2
    assert mcs(lambda x: (x - 1) ** 2, (0, 5)).x == pytest.approx([1], abs=1e-6)
    assert mcs(camel, (None, None), maxfev=1).x.shape == (2,)


@pytest.mark.parametrize("n", [1, 2, 3])
@pytest.mark.parametrize(
    "make",
    [
        pd.DataFrame,
        lambda rows: pd.DataFrame(rows, columns=["lo", "hi"]),
        lambda rows: pd.DataFrame(rows, columns=["lb", "ub"]),
        lambda rows: pd.DataFrame(rows, columns=["min", "max"]).T,
        lambda rows: pd.DataFrame(rows).convert_dtypes(),
        pd.Series,
        lambda rows: np.array(rows).view(np.matrix),
    ],
)
def test_table_of_bounds(make, n):
    rows = [(0, 5), (1, None), (-2, 3.5)][:n]
    expected = mcs(np.sum, rows, maxfev=1).bounds.tolist()
    assert mcs(np.sum, make(rows), maxfev=1).bounds.tolist() == expected
    assert bobyqa(np.sum, [2] * n, bounds=make(rows), maxfev=1).bounds.tolist() == expected


def wrapped(function):
    return functools.wraps(function)(lambda *args: function(*args))


@pytest.mark.parametrize("kind", [list, np.array])
@pytest.mark.parametrize(
    ("fun", "args"),
    [
        (lambda x, a, b: a - b, [5, 2]),
        (wrapped(lambda x, a, b: a - b), [5, 2]),
        (functools.partial(lambda c, x, a, b: a - b + c, 1), [4, 2]),
        (lambda x: 3, []),
        (lambda x, both: both[0] - both[1], [5, 2]),
        (lambda x, both, c=0: both[0] - both[1] + c, [5, 2]),
        (lambda x, *rest: rest[0][0] - rest[0][1], [5, 2]),
        (lambda x, one: one[0], [3]),
        (functools.wraps(lambda x, a, b: 0)(lambda x, both: both[0] - both[1]), [5, 2]),
    ],
)
def test_args_that_is_no_tuple_is_unpacked_only_if_it_must_be(fun, args, kind):
    assert bobyqa(fun, [0], kind(args), maxfev=1).fun == 3
    assert mcs(fun, [(0, 1)], kind(args), maxfev=1).fun == 3


def test_sum_of_a_table_as_the_value():
    table = pd.DataFrame({"y": [1.0, 2.0, 6.0]})
    assert minimize(lambda x: ((table - x[0]) ** 2).sum(), [0.0]).x == pytest.approx([3], abs=1e-6)


@pytest.mark.parametrize(
    "value",
    [
        pd.Series([2.5], index=["y"]),
        pd.DataFrame([[2.5]]),
        pd.Series([Decimal("2.5")]),
        pd.array([2.5]),
        pd.Index([2.5]),
        np.array(2.5, object),
    ],
)
def test_value_with_one_element(value):
    assert bobyqa(lambda x: value, [0], maxfev=1).fun == 2.5


@pytest.mark.parametrize(
    "value", [pd.Series([1.0, 2.0]), pd.Series(["1"]), pd.Series([1j]), pd.DataFrame()]
)
def test_table_that_is_not_one_number(value):
    with pytest.raises(TypeError, match="fun must return one real number"):
        bobyqa(lambda x: value, [0])
