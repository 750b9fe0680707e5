"""Python callbacks: what they get, what they may return, and what their exceptions do."""

import gc
import os
import resource
import subprocess
import sys
import traceback
import weakref
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from calls import bits, rosenbrock, solve

import nag_compat as nc

pytestmark = pytest.mark.parametrize("routine", [nc.e04jcf, nc.e05jbf])
STOPPED = {nc.e04jcf: 5, nc.e05jbf: 6}


def write_f(n, x, f, *rest):
    f[...] = rosenbrock(x)


@pytest.mark.parametrize(
    "objfun",
    [
        write_f,
        lambda n, x, f, *rest: write_f(n, x, f) or f,
        lambda n, x, f, *rest: (write_f(n, x, f), 0),
        lambda n, x, *rest: float(rosenbrock(x)),
        lambda n, x, *rest: (rosenbrock(x), 0),
        lambda n, x, *rest: (rosenbrock(x), 1),
        lambda n, x, *rest: (rosenbrock(x), rest[-1]),
        lambda n, x, *rest: (np.array([rosenbrock(x)]), np.int8(0)),
        lambda n, x, *rest: np.array([[rosenbrock(x)]]),
        lambda n, x, *rest: np.longdouble(rosenbrock(x)),
        lambda n, x, *rest: Fraction(rosenbrock(x)),
    ],
)
@pytest.mark.exact_path
def test_every_way_to_give_f_is_the_same(routine, objfun):
    assert bits(solve(routine, objfun=objfun)) == bits(solve(routine))


@pytest.mark.parametrize(
    ("result", "message"),
    [
        (None, "returned None and did not set f"),
        ((None, 0), "did not set f"),
        ("1.5", "the string '1.5'"),
        ([1.0, 2.0], "a vector"),
        ((1.0, 2.0), "a vector"),
        (np.ones(3), "a vector"),
        (1j, "complex"),
        (np.complex128(1), "complex"),
    ],
)
def test_a_result_that_is_no_number_says_so(routine, result, message):
    with pytest.raises(TypeError, match=f"objfun.*{message}"):
        solve(routine, objfun=lambda *_: result)


def test_forgetting_f_on_a_later_call_is_noticed(routine):
    calls = []

    def objfun(*arguments):
        calls.append(write_f(*arguments) if len(calls) < 3 else None)

    with pytest.raises(TypeError, match="did not set f"):
        solve(routine, objfun=objfun)
    assert len(calls) == 4


@pytest.mark.parametrize("result", ["stop", [0, 0], 0.5])
def test_a_monitor_must_return_an_integer(routine, result):
    with pytest.raises(TypeError, match="monitor must return"):
        solve(routine, monitor=lambda *_: result)


def write_inform(*arguments):
    arguments[-1][...] = -1


@pytest.mark.parametrize(
    "callbacks",
    [
        {"objfun": write_inform},
        {"objfun": lambda *_: (0.0, -1)},
        {"objfun": lambda *_: (None, -(2**40))},
        {"monitor": write_inform},
        {"monitor": lambda *_: -1},
    ],
)
def test_a_negative_inform_stops(routine, callbacks):
    assert solve(routine, **callbacks).ifail == STOPPED[routine]


def test_callbacks_get_copies_and_the_callers_own_workspace(routine):
    iuser, ruser, kept = {"any": "object"}, np.zeros(7), []

    def keep(*arguments):
        assert arguments[-3] is iuser
        assert arguments[-2] is ruser
        assert (arguments[-1].shape, arguments[-1]) == ((), 0)
        arrays = [a for a in arguments if isinstance(a, np.ndarray)]
        arguments[-1][...] = len(kept)
        kept.extend((a, a.tobytes()) for a in arrays)

    def objfun(n, x, f, *rest):
        write_f(n, x, f)
        keep(x.copy(), f, *rest)
        x[:] = np.nan

    run = solve(routine, objfun=objfun, monitor=keep, iuser=iuser, ruser=ruser)
    assert bits(run) == bits(solve(routine))
    assert all(array.tobytes() == then for array, then in kept)


@pytest.mark.parametrize(
    "alter",
    [
        lambda x: x.resize(1, refcheck=False),
        lambda x: x.resize((2, 1), refcheck=False),
        lambda x: x.setflags(write=False),
        lambda x: x.__setstate__(np.zeros(2, int).__reduce__()[2]),
    ],
)
def test_what_a_callback_does_to_x_never_reaches_the_next(routine, alter):
    def objfun(n, x, *rest):
        assert (x.shape, x.dtype, x.flags.writeable) == ((2,), float, True)
        value = rosenbrock(x)
        alter(x)
        return value

    assert bits(solve(routine, objfun=objfun)) == bits(solve(routine))


@pytest.mark.parametrize("hold", [lambda x: lambda: x, lambda x: x[:].view, weakref.ref])
def test_an_x_that_can_still_be_reached_never_changes(routine, hold):
    held = []

    def objfun(n, x, *rest):
        assert all(reach() is None or reach().tolist() == then for reach, then in held[-2:])
        held.append((hold(x), x.tolist()))
        return rosenbrock(x)

    assert bits(solve(routine, objfun=objfun)) == bits(solve(routine))


def test_a_reshaped_f_is_an_error_and_no_crash(routine):
    def objfun(n, x, f, *rest):
        f.resize(0, refcheck=False)

    with pytest.raises(ValueError, match="shape or type"):
        solve(routine, objfun=objfun)


@pytest.mark.parametrize("kind", [ZeroDivisionError, KeyboardInterrupt, SystemExit])
@pytest.mark.parametrize("where", ["objfun", "monitor"])
@pytest.mark.parametrize("ifail", [0, -1])
def test_an_exception_comes_out_as_itself(routine, kind, where, ifail, capfd):
    error, seen, raised = kind("mine"), [], []

    def trouble(*_):
        assert not raised, "a callback ran after the exception"
        if len(seen) >= 20:
            raised.append(True)
            raise error

    def objfun(n, x, *rest):
        if where == "objfun" or raised:
            trouble()
        seen.append((rosenbrock(x), len(seen), x))
        return seen[-1][0]

    x = np.array([-1.2, 0, 1, 0])[::2]  # not contiguous, so it needs writing back
    monitor = trouble if where == "monitor" else lambda *_: trouble() if raised else None
    with pytest.raises(kind) as caught:
        solve(routine, objfun=objfun, monitor=monitor, x=x, ifail=ifail)
    assert caught.value is error
    assert traceback.extract_tb(error.__traceback__)[-1].name == "trouble"
    assert np.array_equal(x, min(seen)[2])
    assert capfd.readouterr() == ("", "")


@pytest.mark.plain_build
def test_a_thousand_exceptions_leak_nothing(routine):
    n, user = 60, object()
    sizes = {"n": n, "x": np.zeros(n), "bl": np.full(n, -1.0), "bu": np.ones(n), "iuser": user}
    if routine is nc.e04jcf:
        sizes["npt"] = 2 * n + 1
    else:
        comm = np.zeros(100)
        nc.e05jaf(n, comm, 100, 0)
        sizes |= {"list": np.zeros((n, 3)), "comm": comm}
        sizes |= {"numpts": np.zeros(n, int), "initpt": np.zeros(n, int)}

    def usage_after(repeats):
        for _ in range(repeats):
            calls = iter(range(2 * n + 3))
            try:
                solve(routine, objfun=lambda *_, calls=calls: float(next(calls)), **sizes)
            except StopIteration:
                continue
            pytest.fail("the exception was lost")
        gc.collect()
        pages = int(Path("/proc/self/statm").read_text().split()[0])
        size = pages * resource.getpagesize()
        return np.array([size, sys.getallocatedblocks(), sys.getrefcount(user)])

    before = usage_after(100)
    assert (usage_after(1000) - before <= [2**20, 100, 0]).all()


def test_messages_stay_in_order_with_redirected_output(routine):
    script = f"""
import nag_compat as nc
from calls import solve
print("before")
solve(nc.{routine.__name__}, objfun=lambda *_: print("inside") or (0.0, -1), ifail=-1)
nc.x04baf(6, "record")
print("after")
"""
    folder = Path(__file__).parents[1]
    done = subprocess.run(
        [sys.executable, "-c", script],
        cwd=folder,
        env=os.environ | {"PYTHONSAFEPATH": ""},
        capture_output=True,
        text=True,
    )
    lines = done.stdout.splitlines()
    assert lines[:2] == ["before", "inside"], done.stderr
    assert lines[-3:] == [" ** NAG soft failure - control returned", "record", "after"]
