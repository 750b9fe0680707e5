"""E04ABF and E04ABA."""

import itertools
import math

import numpy as np
import pytest
from companion_calls import companions  # noqa: F401
from last_bit import changed

ROOT_EPS = math.sqrt(2**-53)
SHAPES = {
    "square": lambda t: t * t,
    "quartic": lambda t: t**4,
    "kink": lambda t: max(-t, 3 * t),
    "cusp": lambda t: math.sqrt(abs(t)),
    "lopsided": lambda t: t * math.expm1(4 * t),
}
INTERVALS = [(0, 1), (-5e3, 2e4), (1e6, 1e6 + 50), (1e-4, 3e-4), (-7, -3)]


def tolerance(run):
    return run.e1 * abs(run.x) + run.e2


@pytest.mark.parametrize("name", ["e04abf", "e04aba"])
def test_nags_published_figures(nag, name):
    """They are from the example of E04ABF, Marks 25 and 30.3. X differs in its last digit."""
    run = nag.minimum(lambda x: math.sin(x) / x, 3.5, 5, name)
    assert (run.ifail, run.maxcal, len(run.points)) == (0, 10, 10)
    assert f"{run.a:.8f} {run.b:.8f} {run.f:.4f}" == "4.49340940 4.49340951 -0.2172"
    assert abs(run.x - 4.49340945) < tolerance(run)
    assert run.e1 == run.e2 == ROOT_EPS
    if name == "e04aba":
        assert (run.iuser, run.ruser[1]) == (10, 5)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("tol", [0.0, 1e-12, 1e-6])
def test_the_promises_hold_wherever_the_minimum_is(nag, shape, tol):
    places = [-0.5, 0, 1e-5, 0.003, *np.linspace(0.02, 0.98, 9), 0.9999, 1, 1.3]
    for (a, b), place in itertools.product(INTERVALS, places):
        centre = a + place * (b - a)

        def fun(x, centre=centre, width=b - a):
            return changed(SHAPES[shape]((x - centre) / width), x)

        run = nag.minimum(fun, a, b, e1=tol, e2=tol, maxcal=100)
        assert (run.ifail, run.maxcal) == (0, len(run.points))
        assert run.f == fun(run.x) == min(map(fun, run.points))
        assert run.a <= min(max(centre, a), b) <= run.b
        assert run.a <= run.x <= run.b
        assert max(run.x - run.a, run.b - run.x) <= 3 * tolerance(run)
        ordered = np.sort(run.points)
        assert a < ordered[0] and ordered[-1] < b
        assert np.diff(ordered).min() >= 0.99 * tolerance(run)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("place", [-2, 0, 1, 1.5])
def test_a_minimum_at_an_end_takes_no_more_than_the_usual_30_calls(nag, shape, place):
    for a, b in INTERVALS:
        run = nag.minimum(lambda x, a=a, b=b: SHAPES[shape]((x - a) / (b - a) - place), a, b)
        assert run.ifail == 0
        assert abs(run.x - (b if place > 0 else a)) <= 2 * tolerance(run)


def test_the_least_tolerance_still_moves_x(nag):
    run = nag.minimum(lambda x: abs(x - 1e6 - 0.3), 1e6, 1e6 + 1, e1=2**-53, e2=2**-53, maxcal=99)
    assert (run.ifail, run.e1, len(set(run.points))) == (0, 2**-53, run.maxcal)
    assert abs(run.x - 1e6 - 0.3) <= 3 * np.spacing(1e6)


def test_after_the_limit_a_second_call_goes_on(nag):
    first = nag.minimum(math.cos, 2, 5, maxcal=4)
    assert (first.ifail, first.maxcal, first.f) == (2, 4, changed(math.cos(first.x), first.x))
    assert 2 < first.a < math.pi < first.b < 5
    assert nag.minimum(math.cos, first.a, first.b).x == pytest.approx(math.pi)


@pytest.mark.parametrize("bad", [math.nan, math.inf, 1e308])
@pytest.mark.parametrize(("low", "high"), [(0.5, 1), (0, 0.3), (0.3, 0.5), (0.8, 1), (0, 0.1)])
def test_bad_values_are_avoided(nag, bad, low, high):
    centre = 0.3 * low + 0.7 * high
    run = nag.minimum(lambda x: (x - centre) ** 2 if low < x < high else bad, 0, 1, maxcal=60)
    assert (run.ifail, run.x) == (0, pytest.approx(centre))


def test_no_finite_value_is_no_success(nag):
    assert nag.minimum(lambda x: math.nan, 0, 1, maxcal=500).ifail == 2


@pytest.mark.parametrize(
    "changes",
    [
        {"b": 0},
        {"b": -1},
        {"b": 1e-9},
        {"e2": 1.0},
        {"maxcal": 2},
        {"a": -math.inf},
        {"a": -1e308, "b": 1e308},
        *({name: math.nan} for name in ("e1", "e2", "a", "b")),
    ],
)
def test_a_bad_argument_changes_nothing(nag, changes):
    given = {"a": 0, "b": 1, "e1": 0.0, "e2": 0.0, "maxcal": 30} | changes
    run = nag.minimum(abs, **given)
    assert (run.ifail, run.points) == (1, [])
    np.testing.assert_equal({name: getattr(run, name) for name in given}, given)
