"""The portable exponential and logarithm against NumPy's."""

from pathlib import Path

import numpy as np
import pytest
from exits import TRAPS

SUPPORT = Path(__file__).parents[2] / "fortran/support"
SOURCES = [SUPPORT / f"{name}.f90" for name in ("kinds", "arithmetic", "exponential")]


def test_both_are_accurate_over_the_whole_range(run_program):
    rng = np.random.default_rng(0)
    a = rng.choice([-1, 1], 600) * 10 ** rng.uniform(-140, 140, 600)
    t = rng.choice([-1, 1], 600) * 10 ** rng.uniform(-8, 2.5, 600)
    b = a * np.exp(t)
    lines = "".join(f"{x} {y} {z}\n" for x, y, z in zip(a, t, b, strict=True))
    done = run_program([*SOURCES, "exponentials.f90"], TRAPS, stdin=f"600\n{lines}")
    grown, logarithms = np.loadtxt(done.stdout.splitlines()).T
    assert grown == pytest.approx(b, rel=1e-13, abs=0)
    assert logarithms == pytest.approx(t, rel=1e-14, abs=5e-16)
