"""E05JBF in Fortran and C programs: its exits, a lack of memory, and floating-point traps."""

import numpy as np
import pytest
from exits import COUNT_MEMORY, FUZZ_BASE, TRAPS, check_messages

FUZZ = [*FUZZ_BASE, "fuzz_global.f90", "mcs_fuzz.f90"]


def check_exit(done, code, mode):
    check_messages(done, "e05jbf", code, mode)
    if code != 0 and mode == 0:
        return
    lines = done.stdout.splitlines()
    ifail, calls, last_ncall, obj, *x = map(float, lines[-1].split()[1:])
    assert ifail == code
    assert (calls > 0) == (code not in (1, 2, 3))
    assert lines.count(" first call") == (calls > 0)
    assert last_ncall == calls or code == -999
    if calls > 0 and code != 7:
        assert obj == pytest.approx(np.sum((np.array(x) - 0.3) ** 2), rel=1e-12, abs=1e-30)
    else:
        assert obj == np.finfo(float).max


@pytest.mark.parametrize("mode", [0, -1, 1, -7, 7])
@pytest.mark.parametrize("code", range(8))
def test_every_exit_in_every_mode(run_program, code, mode):
    check_exit(run_program("mcs_exits.f90", TRAPS, args=[code, mode]), code, mode)


def test_bounds_that_do_not_change_may_be_constants(run_program):
    done = run_program("mcs_constant_bounds.f90", TRAPS)
    assert (done.returncode, done.stdout.split()) == (0, ["0.250", "-1.500"] * 4)


@pytest.mark.plain_build
@pytest.mark.parametrize("mode", [0, -1, 1])
def test_running_out_of_memory(run_program, mode):
    done = run_program("mcs_exits.f90", TRAPS, args=[-999, mode], memory_cap=40 << 20)
    check_exit(done, -999, mode)


@pytest.mark.parametrize(
    ("iinit", "option"),
    [
        (0, "Reuse Evaluations = ON"),
        (1, "Local Searches = OFF"),
        (2, "Splits Limit = 80"),
        (3, "Local BOBYQA = ON"),
        (4, "Random Seed = 3"),
        (0, "Strong Search = ON"),
    ],
)
@pytest.mark.parametrize(("limit", "code"), [(100000, 0), (60, 5)])
def test_every_allocation_may_fail(run_program, iinit, option, limit, code):
    done = run_program(
        ["same_math.c", "counted_memory.c", "mcs_allocation_failures.c"],
        COUNT_MEMORY,
        args=[iinit, option, f"Function Evaluations Limit = {limit}", "Static Limit = 12"],
    )
    assert done.returncode == 0, done.stdout + done.stderr
    allocations, ifail = map(int, done.stdout.split())
    assert allocations > 50
    assert ifail == code


@pytest.mark.parametrize("kind", ["ordinary", "hostile"])
def test_random_problems_raise_no_exception(run_program, kind):
    done = run_program(FUZZ, TRAPS, args=[1, 1500, kind])
    assert done.returncode == 0, done.stdout + done.stderr
    exits = [int(count) for count in done.stdout.split()[1:9]]
    assert min(exits[0], *exits[4:7]) > 10
    assert (exits[7] > 0) == (kind == "hostile")


def test_a_model_that_spans_300_decades_raises_no_exception(run_program):
    done = run_program(FUZZ, TRAPS, args=[303524, 303524, "hostile"])
    assert done.returncode == 0, done.stdout + done.stderr
