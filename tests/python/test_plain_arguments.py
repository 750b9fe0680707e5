"""Arguments that need no conversion take a short way to E04JCF, which must change nothing."""

import gc
import sys

import numpy as np
import pytest
from calls import local_arguments, rosenbrock

import nag_compat as nc
from nag_compat import _fortran


def plain_arguments(**changes):
    return local_arguments(bl=np.full(2, -5.0), bu=np.array([0.8, 5]), monfun=None) | changes


def observe(arguments, capsys):
    """Everything that a call does."""
    try:
        outcome = repr(nc.e04jcf(**arguments))
    except Exception as error:
        outcome = repr(error)
    return outcome, repr(arguments | {"n": int(arguments["n"])}), capsys.readouterr()


def show(*arguments):
    print(arguments)


def fail_later(n, x, *rest):
    return float(rosenbrock(x)) / int(x[0] < 0)


def swapped(values):
    return np.array(values, np.dtype(float).newbyteorder())


def unaligned(values):
    return np.frombuffer(bytearray(b"." + np.array(values, float).tobytes()), offset=1)


SHORT = [
    lambda: {},
    lambda: {"f": 0.0, "nf": 0, "rhobeg": np.float64(0.25)},
    lambda: {"monfun": show, "iuser": {"any": "object"}, "ruser": np.ones(3)},
    lambda: {"objfun": lambda *arguments: show(*arguments) or (1.0, -1), "iuser": 1, "ruser": 2},
    lambda: {"x": np.array([-1.2, 1, 7]), "bl": np.full(4, -2.0)},
    lambda: {"maxcal": 7, "ifail": -1},
    lambda: {"maxcal": 7, "ifail": 0},
    lambda: {"npt": 99, "ifail": 0},
    lambda: {"maxcal": 2**31 - 1},
]
LONG = [
    lambda: {"maxcal": 2**31},
    lambda: {"maxcal": 2**32 + 7},
    lambda: {"npt": -(2**70)},
    lambda: {"n": 0},
    lambda: {"n": 3},
    lambda: {"rhobeg": "0.5"},
    lambda: {"x": np.array([-1.2, 9, 1, 9])[::2]},
    lambda: {"x": swapped([-1.2, 1])},
    lambda: {"x": unaligned([-1.2, 1])},
    lambda: {"x": np.frombuffer(bytes(16))},
    lambda: {"x": np.ones((2, 2))},
    lambda: {"x": np.ones(2, int)},
    lambda: {"bl": np.zeros(1)},
    lambda: {"bl": swapped([-5, -5])},
    lambda: {"bu": np.full(2, 5, np.float32)},
    lambda: {"f": np.array(0.0)},
    lambda: {"nf": np.array(0)},
    lambda: {"nf": "calls"},
    lambda: {"ifail": np.array(1), "maxcal": 7},
    lambda: {"ifail": None, "maxcal": 7},
    lambda: {"objfun": 3},
    lambda: {"monfun": 3},
]


@pytest.mark.parametrize("changes", SHORT + LONG)
def test_only_plain_arguments_go_the_short_way(changes):
    outputs = _fortran.e04jcf_as_given(*plain_arguments(**changes()).values())
    assert (outputs is not None) == (changes in SHORT)


@pytest.mark.parametrize("changes", [*SHORT, lambda: {"objfun": fail_later}])
def test_both_ways_do_the_same(changes, capsys):
    short = plain_arguments(**changes())
    long = short | {"n": np.int64(2), "x": short["x"].copy()}
    assert observe(short, capsys) == observe(long, capsys)
    assert short["x"].tobytes() == long["x"].tobytes()


def test_neither_an_alias_nor_a_callback_changes_the_bounds():
    def objfun(n, x, *rest):
        bu[:] = -4
        return rosenbrock(x)

    x, bu = np.full(2, -5.0), np.array([0.8, 5])
    expected = nc.e04jcf(**plain_arguments(x=x.copy()))
    assert nc.e04jcf(**plain_arguments(objfun=objfun, x=x, bl=x, bu=bu)) == expected


@pytest.mark.plain_build
def test_nothing_leaks():
    def usage_after(repeats):
        for _ in range(repeats):
            nc.e04jcf(**plain_arguments(maxcal=7, iuser=user))
            with pytest.raises(ZeroDivisionError):
                nc.e04jcf(**plain_arguments(objfun=lambda *_: 1 / 0, iuser=user))
        gc.collect()
        return np.array([sys.getallocatedblocks(), sys.getrefcount(user)])

    user = object()
    before = usage_after(100)
    assert (usage_after(1000) - before <= [100, 0]).all()
