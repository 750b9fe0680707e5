"""The step of a local search against its definition: the limit of cyclic coordinate descent."""

import numpy as np
import pytest
from building import with_internals

SOURCES = with_internals("mcs_quadratic.f90")


def draw_problem(rng, eigenvalues):
    n = len(eigenvalues)
    axes = np.linalg.qr(rng.normal(size=(n, n)))[0]
    hessian = axes * eigenvalues @ axes.T
    low, high = rng.uniform(0, 3, (2, n)) * (rng.random((2, n)) > 0.1)
    return rng.normal(size=n), (hessian + hessian.T) / 2, -low, high


def minimise(run_program, problems, scale=1.0):
    text = "".join(
        f"{len(g)}\n{' '.join(map(str, np.r_[scale * g, scale * hessian.ravel(), low, high]))}\n"
        for g, hessian, low, high in problems
    )
    done = run_program(SOURCES, ["-ffpe-trap=invalid,zero,overflow"], stdin=text)
    assert done.returncode == 0, done.stderr
    return [np.array(line.split(), dtype=float) for line in done.stdout.splitlines()]


def coordinate_descent(g, hessian, low, high):
    h = np.zeros_like(g)
    for _ in range(20000):
        before = h.copy()
        for i, curvature in enumerate(np.diag(hessian)):
            slope = g[i] + hessian[i] @ h
            if curvature > 0:
                h[i] = min(max(h[i] - slope / curvature, low[i]), high[i])
            else:
                down, up = (slope * d + curvature * d**2 / 2 for d in [low[i], high[i]] - h[i])
                h[i] = low[i] if down < up else high[i]
        if np.abs(h - before).max() < 1e-13:
            break
    return h


@pytest.mark.parametrize("least", [0.1, -1.0], ids=["definite", "indefinite"])
@pytest.mark.parametrize("scale", [1.0, 1e-200, 1e200])
def test_step_is_the_limit_of_coordinate_descent(run_program, least, scale):
    rng = np.random.default_rng(1)
    problems = [draw_problem(rng, rng.uniform(least, 3, rng.integers(1, 8))) for _ in range(150)]
    for problem, h in zip(problems, minimise(run_program, problems, scale), strict=True):
        expected = coordinate_descent(*problem)
        assert h == pytest.approx(expected, abs=1e-9)
        for limit in problem[2:]:
            assert np.array_equal(h == limit, expected == limit)


@pytest.mark.parametrize("smallest", [1e-9, 0.0, -1e-9, -1e-3])
def test_nearly_singular_problem_is_solved_though_descent_would_be_slow(run_program, smallest):
    rng = np.random.default_rng(2)
    problems = []
    for _ in range(200):
        g, *rest = draw_problem(rng, np.r_[smallest, np.logspace(-6, 0, rng.integers(2, 12))])
        problems.append((1e-6 * g, *rest))
    for (g, hessian, low, high), h in zip(problems, minimise(run_program, problems), strict=True):
        assert np.all((low <= h) & (h <= high))
        assert np.clip(h - (g + hessian @ h), low, high) == pytest.approx(h, rel=0, abs=1e-13)
        assert g @ h + h @ hessian @ h / 2 <= 0


def test_coordinate_that_does_not_matter_stays_at_zero(run_program):
    problem = (np.array([0.0, 1, 1]), np.diag([0.0, 4, 0]), -np.ones(3), np.ones(3))
    assert minimise(run_program, [problem])[0].tolist() == [0, -0.25, -1]
