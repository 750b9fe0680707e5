"""C05QBF and C05NBF."""

import numpy as np
import pytest
from companion_calls import companions  # noqa: F401

each_routine = pytest.mark.parametrize("name", ["c05qbf", "c05nbf"])


def tridiagonal(x):
    padded = np.concatenate([[0], x, [0]])
    return (3 - 2 * x) * x - padded[:-2] - 2 * padded[2:] + 1


@each_routine
@pytest.mark.exact_path
def test_nags_published_figures(nag, name):
    """They are from the example of C05QBF, Marks 26.2 and 30.3."""
    run = nag.roots(name, tridiagonal, [-1] * 9)
    assert (run.ifail, f"{np.linalg.norm(run.fvec):.4e}") == (0, "1.1926e-08")
    assert (-run.x).round(4).tolist() == [
        *(0.5707, 0.6816, 0.7017, 0.7042, 0.7014, 0.6919, 0.6658, 0.5960, 0.4164)
    ]
    assert run.fvec.tolist() == tridiagonal(run.x).tolist()
    assert min(run.flags) > 0


def test_iuser_and_ruser_are_the_callers_own(nag):
    run = nag.roots("c05qbf", tridiagonal, [-1] * 9)
    assert (run.iuser, run.ruser[1]) == (20, 10)


@each_routine
@pytest.mark.parametrize("calls", [1, 2, 4, 5])
def test_a_negative_iflag_stops_it_at_once(nag, name, calls):
    run = nag.roots(name, tridiagonal, [-1] * 3, iflag=lambda k: -7 if k == calls else 9)
    assert (run.ifail, len(run.points)) == (5 if name == "c05qbf" else -7, calls)


@each_routine
@pytest.mark.parametrize(
    ("fun", "x", "xtol", "ifail"),
    [
        (lambda x: np.exp(-x), [0], 1e-8, 2),
        (tridiagonal, [-1] * 3, 0.0, 3),
        (lambda x: x * x + 1, [1, 2], 1e-8, 4),
        (lambda x: x * np.nan, [1, 2], 1e-8, 4),
        (lambda x: x * np.nan, [1, 2], 1e9, 4),
        (lambda x: x + np.inf, [1, 2], 1e9, 4),
    ],
)
def test_a_search_that_fails(nag, name, fun, x, xtol, ifail):
    assert nag.roots(name, fun, x, xtol=xtol).ifail == ifail


@pytest.mark.parametrize(
    ("name", "changes", "ifail"),
    [
        *(("c05qbf", {"n": n}, 11) for n in (0, -1, 26753)),
        *(("c05qbf", {"xtol": xtol}, 12) for xtol in (-1e-9, np.nan)),
        *(("c05nbf", changes, 1) for changes in ({"n": 0}, {"xtol": -1.0}, {"lwa": 32})),
    ],
)
def test_a_bad_argument_changes_nothing(nag, name, changes, ifail):
    run = nag.roots(name, tridiagonal, [-1] * 3, **changes)
    assert (run.ifail, run.points, run.x.tolist()) == (ifail, [], [-1] * 3)
