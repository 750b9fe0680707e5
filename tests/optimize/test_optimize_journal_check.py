"""A journal notices a change in `fun` or `args`, and cries no wolf."""

import array
import datetime
import itertools
import math
import os
import subprocess
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from optimize.objectives import SOLVERS, Recorded, bits, camel
from scipy import sparse

from nag_compat.optimize import JournalError, bobyqa

pytestmark = pytest.mark.filterwarnings("error")
TINY = np.finfo(np.longdouble).eps


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.journal"


@pytest.fixture
def solve(path):
    return lambda fun, *args, **more: bobyqa(fun, [1, 2], args, maxfev=3, journal=path, **more)


@pytest.fixture(autouse=True)
def unsynced(monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)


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


class Fit:
    """Least squares in real units, whose data are out of sight. The residuals can vanish."""

    def __init__(self, rate=2e-3, penalty=None):
        self.times = np.linspace(0, 900, 12)
        self.data, self.penalty = 4e4 * np.exp(-rate * self.times), penalty

    def __call__(self, x):
        if self.penalty and x[0] > 3.9e4:
            return self.penalty
        residuals = np.zeros(12)
        for i, time in enumerate(self.times):
            residuals[i] = self.data[i] - x[0] * math.exp(-x[1] * time)
        return residuals @ residuals


FITTERS = {
    "bobyqa": lambda fun, **more: bobyqa(fun, [1e3, 0.01], bounds=[(0, 1e9), (0, 1)], **more),
    "strong": lambda fun, **more: SOLVERS["strong"](fun, bounds=[(0, 7e4), (0, 1)], **more),
}


@pytest.mark.parametrize("name", FITTERS)
@pytest.mark.parametrize("penalty", [None, 1e30, math.inf, math.nan])
def test_changed_data_are_refused_in_two_calls_at_any_stage(name, penalty, path):
    for maxfev in 25, 60, 150, 400:
        result = FITTERS[name](Fit(penalty=penalty), journal=path, maxfev=maxfev)
        before, fun = path.read_bytes(), Recorded(Fit(2.0002e-3, penalty))
        with pytest.raises(JournalError, match=r"fun\(.*\) was .* check_journal=False"):
            FITTERS[name](fun, journal=path)
        assert (path.read_bytes(), fun.points) == (before, [result.x.tolist()] * 2)


@pytest.mark.parametrize("name", SOLVERS)
def test_same_values_cost_one_call_and_change_nothing(name, path):
    result = SOLVERS[name](camel, journal=path)
    before, fun = path.read_bytes(), Recorded(camel)
    assert bits(SOLVERS[name](fun, journal=path)) == bits(result)
    assert (path.read_bytes(), fun.points) == (before, [result.x.tolist()])


@pytest.mark.parametrize("scatter", [0, 1e-6, 1e-4, 1e-2])
def test_rounding_in_the_data_is_no_change_at_any_stage_of_a_close_fit(path, scatter):
    here, elsewhere = Fit(), Fit()
    here.data *= 1 + scatter * np.random.default_rng(0).normal(size=12)
    elsewhere.data = np.nextafter(here.data, np.inf)
    for maxfev in [*range(1, 200, 13), None]:
        result = FITTERS["bobyqa"](here, journal=path, maxfev=maxfev)
        assert bits(FITTERS["bobyqa"](elsewhere, journal=path, maxfev=maxfev)) == bits(result)


def test_penalties_all_around_the_best_point_do_not_pass_for_rounding(path):
    def pinhole(value):
        return lambda x: value if x.tolist() == [1, 2] else 1e30 * (1 + x @ x)

    bobyqa(pinhole(1.0), [1, 2], rhobeg=1e-5, journal=path)
    with pytest.raises(JournalError):
        bobyqa(pinhole(1.001), [1, 2], rhobeg=1e-5, journal=path)


@pytest.mark.parametrize("stored", [0.0, 1e-300, math.inf, -math.inf, math.nan])
def test_values_that_are_zero_or_not_finite(solve, stored):
    for _ in range(2):
        solve(lambda x: stored)
    for other in {1.0, 2e-300, math.inf, math.nan if stored == stored else 0.0} - {stored}:
        with pytest.raises(JournalError):
            solve(lambda x, other=other: other)


def noisy(seed, shift=0.0):
    rng = np.random.default_rng(seed)
    return Recorded(lambda x: camel(x) + shift + 1e-3 * rng.normal())


def test_noise_gives_a_warning_unless_the_change_is_far_above_it(path):
    result = SOLVERS["strong"](noisy(0), journal=path, maxfev=200)
    for seed in range(1, 60):
        with pytest.warns(RuntimeWarning, match="fun is noisy"):
            assert bits(SOLVERS["strong"](noisy(seed), journal=path, maxfev=200)) == bits(result)
        fun = noisy(seed, shift=(-1) ** seed * 0.05)
        with pytest.raises(JournalError):
            SOLVERS["strong"](fun, journal=path, maxfev=200)
        assert len(fun.points) == 8


def test_call_that_fails_once_is_noise(solve):
    solve(lambda x: 1.0)
    values = itertools.chain([math.nan], itertools.repeat(1.0))
    with pytest.warns(RuntimeWarning, match="fun is noisy"):
        solve(lambda x: next(values))


@pytest.mark.parametrize("name", SOLVERS)
def test_finished_journal_is_read_without_its_simulator(name, path):
    result = SOLVERS[name](camel, journal=path)
    absent = Recorded(camel, fail_at=1, error=FileNotFoundError("no simulator"))
    with pytest.warns(RuntimeWarning, match="used unchecked, since fun.* raised .*no simulator"):
        assert bits(SOLVERS[name](absent, journal=path)) == bits(result)
    assert bits(SOLVERS[name](absent, journal=path, check_journal=False)) == bits(result)


def test_exception_does_not_excuse_a_difference(solve):
    solve(camel)
    with pytest.raises(JournalError):
        solve(Recorded(ignoring, fail_at=2))


def test_ctrl_c_or_a_warning_as_an_error_releases_the_journal(solve):
    solve(camel)
    with pytest.raises(KeyboardInterrupt):
        solve(Recorded(camel, fail_at=1, error=KeyboardInterrupt))
    with warnings.catch_warnings(), pytest.raises(RuntimeWarning):
        warnings.simplefilter("error")
        solve(Recorded(camel, fail_at=1))
    assert solve(camel).nfev == 3


def test_check_is_made_on_the_workers(solve):
    def remote(x):
        assert threading.current_thread() is not threading.main_thread()
        return camel(x) + shift

    with ThreadPoolExecutor(2) as pool:
        shift = 0
        assert bits(solve(remote, executor=pool)) == bits(solve(remote, executor=pool))
        shift = 1
        with pytest.raises(JournalError):
            solve(remote, executor=pool)


def test_digests_are_the_same_in_another_process(tmp_path):
    script = """
from nag_compat.optimize import bobyqa
bobyqa(lambda x, names: x @ x, [1, 2], ({"e", "f", "g", "h"},), maxfev=3, journal="journal")
"""
    for seed in "12":
        command = [sys.executable, "-W", "error::RuntimeWarning", "-c", script]
        subprocess.run(command, cwd=tmp_path, env=os.environ | {"PYTHONHASHSEED": seed}, check=True)
