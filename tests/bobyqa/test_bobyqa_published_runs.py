"""E04JCF beside four recorded runs of NAG's on each of four problems in ten variables."""

import numpy as np
import pytest
from calls import solve
from problems import nag

import nag_compat as nc


def run(fun):
    bounds = {"bl": [-1e20] * 10, "bu": [1e20] * 10}
    settings = {"n": 10, "npt": 21, "x": np.zeros(10), "rhobeg": 0.2, "maxcal": 1000}
    result = solve(nc.e04jcf, objfun=lambda n, x, *_: fun(x.tolist()), **bounds, **settings)
    assert result.ifail == 0
    return result


@pytest.mark.parametrize("fun", [nag.genhumps, nag.dqdrtic])
def test_a_start_at_the_minimum_takes_nags_34_calls(fun):
    result = run(fun)
    assert (result.nf, result.f) == (34, 0)


def test_arwhead_takes_nags_calls():
    """NAG took 181 or 185, for F up to 2e-12. The last bit of F can make ours 178."""
    result = run(nag.arwhead)
    assert 178 <= result.nf <= 185
    assert result.f < 2e-12


def test_rosenbrock_reaches_nags_minimum():
    """The last bit of F moves the count by a hundred. NAG's F was from 4e-12 to 1.7e-10."""
    assert run(nag.rosenbrock).f < 1e-9
