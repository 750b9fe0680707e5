"""E04JYF and E04ABA through NAG's Python interface."""

import math

import pytest
from last_bit import changed
from problems import nag
from pytest import approx

from nag_compat.naginterfaces.base import utils
from nag_compat.naginterfaces.library import opt

pytestmark = pytest.mark.filterwarnings("error")


def bounded(funct1, **changes):
    given = {"ibound": 0, "bl": [-2, -1], "bu": [1, 1], "x": [-1, 0.9]} | changes
    return opt.bounds_quasi_func_easy(funct1=funct1, **given)


def one_var(funct, **changes):
    return opt.one_var_func(funct, **{"e1": 0, "e2": 0, "a": 3.5, "b": 5, "maxcal": 30} | changes)


def test_bounds_quasi_func_easy():
    bl, bu, x, f, iw, w = bounded(lambda x, data: data * nag.waves(x), data=2)
    assert (bl.tolist(), bu.tolist()) == ([-2, -1], [1, 1])
    assert (x, f) == (approx([-0.40998172, 1], abs=1e-6), approx(2 * -1.5855074116537922))
    assert (iw[:3].tolist(), w[:3]) == ([1, -1, 1], approx([0, 0, 1], abs=1e-5))
    assert (len(iw), len(w)) == (4, 25)


def test_the_bounds_are_filled_in_and_the_workspace_may_be_longer():
    result = bounded(lambda x: (x[0] + 1) ** 2 + (x[1] - 3) ** 2, ibound=2, liw=9, lw=40)
    assert (result.bu.tolist(), result.x) == ([1e6, 1e6], approx([0, 3], abs=1e-6))
    assert (len(result.iw), len(result.w)) == (9, 40)


def test_one_var_func_on_nags_example():
    e1, e2, a, b, maxcal, x, f = one_var(lambda x, data: data(x) / x, data=math.sin)
    assert (e1, e2, maxcal) == (math.sqrt(2**-53), math.sqrt(2**-53), 10)
    assert (a, x, b) == approx((4.49340940, 4.49340945, 4.49340951), abs=2e-8)
    assert f == approx(-0.2172, abs=5e-5)


def test_they_nest():
    result = one_var(lambda t: bounded(lambda x: (t - 4 - x[0]) ** 2 + sum(x * x)).f)
    assert result.x == approx(4, abs=1e-5)


@pytest.mark.parametrize(
    ("solve", "changes", "kind", "errno"),
    [
        (bounded, {"ibound": 5}, utils.NagValueError, 1),
        (bounded, {"liw": -1}, utils.NagValueError, 1),
        (bounded, {"lw": 24}, utils.NagValueError, 1),
        (bounded, {"x": [], "bl": [], "bu": []}, utils.NagValueError, 1),
        (bounded, {"ibound": 1}, utils.NagValueError, 9),
        (bounded, {"bl": [0]}, utils.NagShapeError, None),
        (bounded, {"ibound": 0.5}, utils.NagTypeError, None),
        (one_var, {"maxcal": 2}, utils.NagValueError, 1),
        (one_var, {"b": 3}, utils.NagValueError, 1),
        (one_var, {"a": "3"}, utils.NagTypeError, None),
        (one_var, {"maxcal": 3}, utils.NagAlgorithmicWarning, 2),
    ],
)
def test_errors_and_warnings(solve, changes, kind, errno, capfd):
    with pytest.raises(kind) as raised:
        solve(sum if solve is bounded else math.cos, **changes)
    assert (type(raised.value), raised.value.errno) == (kind, errno)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("last", [1, 4])
@pytest.mark.parametrize(("solve", "changes"), [(bounded, {}), (one_var, {"maxcal": 2**31 - 1})])
@pytest.mark.parametrize(
    ("raises", "comes_out"),
    [
        (ValueError, ValueError),
        (KeyboardInterrupt, KeyboardInterrupt),
        (utils.UserCallbackTerminate, utils.NagCallbackTerminateWarning),
    ],
)
def test_an_exception_ends_the_search_at_once(solve, changes, raises, comes_out, last):
    values = []

    def failing(x):
        if len(values) + 1 >= last:
            values.append(math.inf)
            raise raises
        values.append(changed(nag.waves(x) if solve is bounded else math.sin(x), x))
        return values[-1]

    with pytest.raises(comes_out) as raised:
        solve(failing, **changes)
    assert (type(raised.value), len(values)) == (comes_out, last)
    if last > 1 and raises is utils.UserCallbackTerminate:
        assert raised.value.return_data.f == min(values)
