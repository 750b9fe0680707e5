"""E04JCF in Fortran and C programs: its exits, its memory, traps, and each copy of the method."""

import numpy as np
import pytest
from exits import COUNT_MEMORY, FUZZ_BASE, TRAPS, check_messages

FUZZ = [*FUZZ_BASE, "bobyqa_fuzz.f90"]
RUNAWAY = ["fuzz_tools.f90", "bobyqa_runaway.f90"]


def check_exit(done, code, mode):
    check_messages(done, "e04jcf", code, mode)
    if code != 0 and mode == 0:
        return
    lines = done.stdout.splitlines()
    ifail, nf, calls, f, least, last_rho, a, b = map(float, lines[-1].split()[1:])
    assert (ifail, nf, f) == (code, calls, least)
    assert lines.count(" first call") == (calls > 0) == (code not in (1, -999))
    if code in (1, 4, -999):
        assert (f, a, b) == (np.finfo(float).max, 0.5, 0.5)
    else:
        assert f == pytest.approx(1 + (a + 1) ** 2 + 2 * (b - 2) ** 2 + a * b, rel=1e-15)
    assert code != 0 or last_rho == 1e-5


@pytest.mark.parametrize("mode", [0, -1, 1, -7, 7])
@pytest.mark.parametrize("code", range(6))
def test_every_exit_in_every_mode(run_program, code, mode):
    check_exit(run_program("bobyqa_exits.f90", TRAPS, args=[code, mode]), code, mode)


@pytest.mark.plain_build
@pytest.mark.parametrize("mode", [0, -1, 1])
def test_running_out_of_memory(run_program, mode):
    done = run_program("bobyqa_exits.f90", TRAPS, args=[-999, mode], memory_cap=200 << 20)
    check_exit(done, -999, mode)


def count_memory(run_program, n, npt):
    done = run_program(["counted_memory.c", "bobyqa_memory.c"], COUNT_MEMORY, args=[n, npt])
    assert done.returncode == 0, done.stdout + done.stderr
    return map(int, done.stdout.split())


def test_every_allocation_may_fail(run_program):
    plain, _ = count_memory(run_program, 3, 5)
    with_rescue, _ = count_memory(run_program, 3, 7)
    assert with_rescue > plain > 0


@pytest.mark.plain_build
@pytest.mark.parametrize("n", [3, 4, 5, 9, 10, 30, 101])
def test_memory_is_within_twice_nags_figure(run_program, n):
    for npt in (n + 2, 2 * n + 1, min((n + 1) * (n + 2) // 2, 500)):
        _, peak = count_memory(run_program, n, npt)
        documented = 8 * ((npt + 6) * (npt + n) + n * (3 * n + 21) // 2) + 4 * n
        assert documented / 2 < peak <= 2 * documented


def test_ordinary_problems_raise_no_exception(run_program):
    done = run_program(FUZZ, TRAPS, args=[1, 1500, "ordinary"])
    assert done.returncode == 0, done.stdout + done.stderr
    assert int(done.stdout.split()[1]) > 1000


@pytest.mark.parametrize("seed", [1344, 2252, 4670, 6143])
def test_a_vanishing_lagrange_gradient_raises_no_exception(run_program, seed):
    done = run_program(FUZZ, TRAPS, args=[seed, seed, "hostile"])
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize("seed", [5, 13, 15, 17])
def test_the_padding_raises_no_exception_far_from_the_start(run_program, seed):
    done = run_program(RUNAWAY, TRAPS, args=[seed, seed])
    assert done.returncode == 0, done.stdout + done.stderr


def run_every_copy(run_program, sources, args):
    """Run with and without each extension of the processor, and require the same output."""
    usual = run_program(sources, args=args)
    assert (usual.returncode, usual.stderr) == (0, ""), usual.stdout
    for stand_in, notice in [("without_avx512.c", "narrow\n"), ("without_avx2.c", "portable\n")]:
        other = run_program([*sources, stand_in], args=args)
        assert (other.stdout, other.stderr) == (usual.stdout, notice)
    return usual


def test_every_copy_of_the_method_evaluates_the_same_points_after_an_overflow(run_program):
    assert run_program(RUNAWAY, TRAPS, args=[1, 300]).returncode != 0
    run_every_copy(run_program, RUNAWAY, [1, 300])


@pytest.mark.parametrize("kind", ["ordinary", "hostile"])
def test_every_copy_of_the_method_evaluates_the_same_points(run_program, kind):
    usual = run_every_copy(run_program, FUZZ, [1, 1500, kind])
    successes, _, *failures = map(int, usual.stdout.split()[1:7])
    assert successes > 500
    assert kind == "ordinary" or min(failures) > 10


@pytest.mark.parametrize("seed", [1523, 6592, 10767])
def test_a_cycle_ends_although_maxcal_is_out_of_reach(run_program, seed):
    done = run_program(FUZZ, TRAPS, args=[seed, seed, "ordinary", 2**31 - 1])
    exits, calls, _ = done.stdout.splitlines()
    assert exits == "exits 0 0 0 0 1 0"
    assert 10_000 < int(calls.split()[1]) < 20_000
