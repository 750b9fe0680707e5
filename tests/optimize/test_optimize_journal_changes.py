"""A journal notices a change in `fun` or `args`, says what it cannot see, and cries no wolf."""

import array
import dataclasses
import datetime
import functools
import logging
import os
import subprocess
import sys
import threading
from decimal import Decimal
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import interpolate, sparse

from nag_compat.optimize import JournalError, bobyqa

pytestmark = pytest.mark.filterwarnings("error")
TINY = np.finfo(np.longdouble).eps


@pytest.fixture
def solve(tmp_path):
    return lambda fun, *args: bobyqa(fun, [1, 2], args, maxfev=3, journal=tmp_path / "journal")


def ignoring(x, *args):
    return x @ x


DATA = {
    "frame": lambda k: pd.DataFrame({"t": ["a", "b"], "y": [1.0, k]}),
    "column name": lambda k: pd.DataFrame({f"y{k}": [1.0]}),
    "index": lambda k: pd.Series([1.0], index=pd.to_datetime([k], utc=True)),
    "series": lambda k: pd.Series([k, None], dtype="Int64"),
    "category": lambda k: pd.Series([f"a{k}"], dtype="category"),
    "period": lambda k: pd.Period(year=2000 + k, freq="Y"),
    "decimal": lambda k: Decimal(1) + Decimal(k).scaleb(-25),
    "fraction": lambda k: Fraction(k, 3),
    "long double": lambda k: 1 + k * TINY,
    "long doubles": lambda k: np.array([1 + k * TINY]) * 1j,
    "record": lambda k: np.array([(1, k)], np.dtype("i1,f8", align=True)),
    "masked": lambda k: np.ma.array([1, 1, 1], mask=np.arange(3) == k),
    "array": lambda k: array.array("d", [k]),
    "bytearray": lambda k: bytearray([k]),
    "sparse": lambda k: sparse.csr_matrix([[0, k]]),
    "sparse place": lambda k: sparse.dok_array(np.eye(3)[[k]]),
    "set": lambda k: {"a", k},
    "range": range,
    "date": lambda k: datetime.date(2000, 1, k),
    "nested": lambda k: {"a": [np.array([Fraction(k)], object)]},
}


@pytest.mark.parametrize("make", DATA.values(), ids=DATA)
def test_other_data_in_args_is_refused(solve, make):
    for _ in range(2):
        solve(ignoring, make(1))
    with pytest.raises(JournalError, match="args had other values"):
        solve(ignoring, make(2))


@dataclasses.dataclass(slots=True)
class Settings:
    shift: int


OBJECTS = {
    "dataclass": Settings,
    "namespace": lambda k: SimpleNamespace(table=DATA["frame"](k)),
    "function": lambda k: lambda: k,
    "ufunc": lambda k: [None, np.sin, np.cos][k],
    "spline": lambda k: interpolate.CubicSpline([0, 1, 2], [0, k, 0]),
}


@pytest.mark.parametrize("make", OBJECTS.values(), ids=OBJECTS)
def test_other_object_in_args_gives_a_warning(solve, make):
    for _ in range(2):
        solve(ignoring, make(1))
    with pytest.warns(RuntimeWarning, match="an object in args is not as it was"):
        solve(ignoring, make(2))


def capturing(value):
    return lambda x: ignoring(x, value)


def decorated(function):
    @functools.wraps(function)
    def wrapper(x):
        return function(x)

    return wrapper


class Model:
    def __init__(self, shift):
        self.shift, self.calls, self.log, self.cache = shift, 0, [], {}

    def __call__(self, x):
        return self.misfit(x)

    def misfit(self, x):
        self.calls += 1
        self.log.append(x)
        self.cache[x.tobytes()] = self.offset
        return x @ x + self.shift

    @functools.cached_property
    def offset(self):
        return 0.5

    def reset(self, shift):
        self.shift = shift


def version(k):
    return [None, lambda *args: 1.0, lambda *args: 2.0][k]


FUNCTIONS = {
    "int": capturing,
    "float32": lambda k: capturing(np.float32(k)),
    "list": lambda k: capturing([k]),
    **{
        name: lambda k, make=make: capturing(make(k))
        for name, make in (DATA | OBJECTS).items()
        if name in ("frame", "decimal", "sparse", "dataclass", "function")
    },
    "partial": lambda k: functools.partial(lambda a, x: x @ x, Fraction(k)),
    "default": lambda k: lambda x, a=Decimal(k): x @ x,
    "attribute": Model,
    "method": lambda k: Model(k).misfit,
    "__call__": lambda k: type("Model", (), {"__call__": version(k)})(),
    "called method": lambda k: type("Model", (Model,), {"misfit": version(k)})(0),
    "decorated": lambda k: decorated(decorated(version(k))),
    "cached": lambda k: capturing(functools.cache(version(k))),
    "vectorized": lambda k: capturing(np.vectorize(version(k))),
}


@pytest.mark.parametrize("make", FUNCTIONS.values(), ids=FUNCTIONS)
def test_other_objective_gives_a_warning(solve, make):
    for _ in range(2):
        solve(make(1))
    with pytest.warns(RuntimeWarning, match="fun is not the code that started the journal"):
        solve(make(2))


def test_counters_logs_and_tools_are_no_change(solve):
    calls, log, tally, model = 0, [], {"calls": 0}, Model(1)
    lock, logger = threading.Lock(), logging.getLogger(__name__)

    def fun(x, other):
        nonlocal calls
        with lock:
            calls += 1
            log.append(x)
            tally["calls"] += 1
        logger.debug("called")
        return model(x) + other(x)

    other = Model(2)
    for _ in range(2):
        solve(fun, other)
    assert calls == other.calls == 3


def test_what_cannot_be_compared_is_named(solve):
    generator = np.random.default_rng(0)
    solve(capturing(generator))
    with pytest.warns(RuntimeWarning, match="cannot tell whether the Generator in fun has changed"):
        solve(capturing(generator))


def test_what_cannot_be_compared_in_args_is_named(solve):
    solve(ignoring, [iter([])])
    with pytest.warns(RuntimeWarning, match="cannot tell whether the list_iterator in args"):
        solve(ignoring, [iter([])])


def test_digests_are_the_same_in_another_process(tmp_path):
    script = """
from nag_compat.optimize import bobyqa
class Model:
    def __call__(self, x, names):
        return x @ x + ("a" in {"a", "b", "c", "d"})
bobyqa(Model(), [1, 2], ({"e", "f", "g", "h"},), maxfev=3, journal="journal")
"""
    for seed in "12":
        command = [sys.executable, "-W", "error::RuntimeWarning", "-c", script]
        subprocess.run(command, cwd=tmp_path, env=os.environ | {"PYTHONHASHSEED": seed}, check=True)
