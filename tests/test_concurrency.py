"""Solves inside solves and in threads give the bits of a solve on its own."""

import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from calls import bits, new_comm, rosenbrock, solve

import nag_compat as nc
from nag_compat._cli.config import PACKAGE

SOLVERS = [nc.e04jcf, nc.e05jbf]


@pytest.mark.parametrize("inner", SOLVERS)
@pytest.mark.parametrize("outer", SOLVERS)
def test_a_solve_inside_an_objective(outer, inner):
    seen = set()

    def objfun(n, x, f, *rest):
        f[...] = rosenbrock(x)
        seen.add(bits(solve(inner)))
        with pytest.raises(ZeroDivisionError):
            solve(inner, objfun=lambda *_: 1 / 0)

    assert bits(solve(outer, objfun=objfun)) == bits(solve(outer))
    assert seen == {bits(solve(inner))}


def test_python_threads(tmp_path):
    (tmp_path / "options").write_text("Begin\nRepeatability ON\nEnd\n")

    def job(k):
        changes = {"objfun": lambda n, x, *_: rosenbrock(x + k / 64)}
        if k % 3:
            changes |= {"comm": new_comm(f"Strong Search {'ON' if k % 3 == 1 else 'OFF'}")}
            nc.e05jcf(tmp_path / "options", changes["comm"], 100, 0)
        with pytest.raises(nc.NagError, match=f"LCOMM is {k}\\."):
            nc.e05jaf(2, new_comm(), k, 0)
        return bits(solve(nc.e05jbf, iinit=4, **changes) if k % 3 else solve(nc.e04jcf, **changes))

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(8) as pool:
            threaded = list(pool.map(job, range(64)))
    finally:
        sys.setswitchinterval(interval)
    assert threaded == [job(k) for k in range(64)]


def test_openmp_threads_with_nested_solves(run_program):
    done = run_program("concurrent_solves.f90", ["-fopenmp"])
    assert (done.stdout.split(), done.stderr) == (["8", "0"], "")


@pytest.mark.plain_build
def test_every_solver_runs_in_a_stack_of_64_kb(run_program):
    done = run_program("small_stack.c", ["-pthread"])
    assert (done.returncode, done.stdout) == (0, "24\n")


@pytest.mark.plain_build
def test_the_two_units_are_the_only_variables_in_the_library():
    listing = subprocess.check_output(["nm", PACKAGE / "lib/libnag_compat.a"], text=True)
    data = set(re.findall(r" [bBdDC] (\S+)", listing))
    # The compiler's type descriptors and constant tables of addresses are never written.
    variables = {name for name in data if not re.search(r"__vtab_|__def_init_|^jumptable", name)}
    assert variables == {f"__nag_compat_units_MOD_{unit}_unit" for unit in ("error", "advisory")}
