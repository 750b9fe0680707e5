"""The portable exponential and logarithm against NumPy's."""

import numpy as np
import pytest
from building import with_internals
from exits import TRAPS

SOURCES = with_internals("exponentials.f90")


def test_both_are_accurate_over_the_whole_range(run_program):
    rng = np.random.default_rng(0)
    a = rng.choice([-1, 1], 600) * 10 ** rng.uniform(-140, 140, 600)
    t = rng.choice([-1, 1], 600) * 10 ** rng.uniform(-8, 2.5, 600)
    b = a * np.exp(t)
    lines = "".join(f"{x} {y} {z}\n" for x, y, z in zip(a, t, b, strict=True))
    done = run_program(SOURCES, TRAPS, stdin=f"600\n{lines}")
    grown, logarithms = np.loadtxt(done.stdout.splitlines()).T
    assert grown == pytest.approx(b, rel=1e-13, abs=0)
    assert logarithms == pytest.approx(t, rel=1e-14, abs=5e-16)
