"""Compiled objectives and monitors in the place of Python ones."""

import ctypes
import importlib
import os
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
from calls import bits, rosenbrock, solve

import nag_compat as nc

SOLVERS = [(nc.e04jcf, "local_objective"), (nc.e05jbf, "global_objective")]
INT, REAL = ctypes.POINTER(ctypes.c_int), ctypes.POINTER(ctypes.c_double)


@pytest.fixture(scope="module")
def library(build_program):
    sources = ["python_objectives.f90", "python_waiting.c"]
    return ctypes.CDLL(build_program(sources, ["-shared", "-fPIC"]))


def check(routine, objfun, dtype=np.intc, **changes):
    iuser = np.zeros(1, dtype)
    run = solve(routine, objfun=objfun, iuser=iuser, ruser=np.ones(1), **changes)
    calls = []
    expected = solve(routine, objfun=lambda n, x, *_: calls.append(0) or rosenbrock(x))
    assert (bits(run), iuser[0]) == (bits(expected), len(calls))


@pytest.mark.parametrize(("routine", "name"), SOLVERS)
@pytest.mark.parametrize("dtype", [np.intc, np.int64])
@pytest.mark.exact_path
def test_ctypes(library, routine, name, dtype):
    check(routine, library[name + "_"], dtype)


@pytest.mark.parametrize(("routine", "name"), SOLVERS)
@pytest.mark.exact_path
def test_a_python_monitor_beside_a_compiled_objective(library, routine, name):
    counts = []
    check(routine, library[name + "_"], monitor=lambda *a: counts.append((a[1], a[-3][0])))
    assert counts
    assert all(solver == own for solver, own in counts)
    with pytest.raises(ZeroDivisionError):
        check(routine, library[name + "_"], monitor=lambda *_: 1 // 0)


@pytest.mark.parametrize(("routine", "arguments", "ifail"), [(nc.e04jcf, 8, 5), (nc.e05jbf, 16, 6)])
def test_a_compiled_monitor(routine, arguments, ifail):
    @ctypes.CFUNCTYPE(None, *[INT] * arguments)
    def stop(*pointers):
        pointers[-1][0] = -1

    assert solve(routine, monitor=stop).ifail == ifail


@pytest.mark.plain_build
@pytest.mark.exact_path
def test_numba():
    from numba import cfunc, types

    ints, reals = types.CPointer(types.intc), types.CPointer(types.float64)

    @cfunc(types.void(ints, reals, reals, ints, reals, ints))
    def objfun(n, x, f, iuser, ruser, inform):
        f[0] = 100 * (x[1] - x[0] * x[0]) * (x[1] - x[0] * x[0]) + (1 - x[0]) * (1 - x[0])
        iuser[0] += 1

    check(nc.e04jcf, objfun)
    with pytest.raises(TypeError, match="objfun must take 7 pointers"):
        solve(nc.e05jbf, objfun=objfun)


@pytest.mark.plain_build
@pytest.mark.exact_path
def test_f2py(tmp_path, monkeypatch):
    source = Path(__file__).parents[1] / "programs/python_objectives.f90"
    command = [sys.executable, "-m", "numpy.f2py", "-c", source, "-m", "objectives"]
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    subprocess.run(
        [*command, "--backend", "meson"],
        cwd=tmp_path,
        env=os.environ | {"PATH": path, "FFLAGS": "-ffp-contract=off"},
        check=True,
    )
    monkeypatch.syspath_prepend(tmp_path)
    for routine, name in SOLVERS:
        check(routine, getattr(importlib.import_module("objectives"), name))


def test_what_would_crash_is_refused(library):
    by_value = ctypes.CFUNCTYPE(None, ctypes.c_int, REAL, REAL, INT, REAL, INT)
    with pytest.raises(TypeError, match="objfun"):
        solve(nc.e04jcf, objfun=by_value(print))
    with pytest.raises(ValueError, match="null"):
        solve(nc.e04jcf, objfun=ctypes.CFUNCTYPE(None, INT, REAL, REAL, INT, REAL, INT)())
    with pytest.raises(TypeError, match="ruser"):
        solve(nc.e04jcf, objfun=library.local_objective_, ruser={"scale": 1})
    with pytest.raises(ValueError, match="iuser"):
        solve(nc.e04jcf, objfun=library.local_objective_, iuser=np.array([2**40]))


def test_other_threads_run_during_a_compiled_solve(library):
    iuser, runs = np.zeros(2, np.intc), []
    thread = threading.Thread(
        target=lambda: runs.append(solve(nc.e04jcf, objfun=library.wait_for_python, iuser=iuser))
    )
    thread.start()
    while not iuser[0] and thread.is_alive():
        thread.join(0.001)
    iuser[1] = 1
    thread.join()
    assert runs[0].ifail == 0


def test_ctrl_c_stops_a_compiled_solve(library):
    iuser = np.zeros(1, np.intc)
    with pytest.raises(KeyboardInterrupt):
        solve(nc.e04jcf, objfun=library.interrupt, iuser=iuser)
    assert iuser[0] == 3


@pytest.mark.parametrize(("routine", "name"), SOLVERS)
def test_the_dummy_monitors_never_enter_python(routine, name):
    entered = set()
    sys.setprofile(lambda frame, event, _: entered.add(frame.f_code.co_name))
    try:
        solve(routine)
    finally:
        sys.setprofile(None)
    assert "rosenbrock" in entered
    assert not entered & {"e04jcp", "e05jbk"}
