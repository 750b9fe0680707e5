"""Seeded problems with a known minimiser, and a region in which the objective fails."""

import numpy as np
from bobyqa_runs import Problem, rosenbrock

BAD_VALUES = [np.nan, np.inf, -np.inf, 1e300]
REGIONS = ["half space", "obstacle", "around start", "island", "slab", "corner", "scattered"]


def unit_vector(rng, n):
    v = rng.normal(size=n)
    return v / np.linalg.norm(v)


def smooth_function(rng, n):
    """A function with one minimiser, at which it is zero, and that minimiser."""
    best = rng.uniform(-2, 2, n)
    axes = np.linalg.qr(rng.normal(size=(n, n)))[0] * 10 ** rng.uniform(-0.5, 0.5, (n, 1))
    functions = [
        lambda x: np.sum((axes @ (x - best)) ** 2),
        lambda x: np.sum(np.sqrt(1 + (axes @ (x - best)) ** 2) - 1),
        lambda x: rosenbrock(0.5 * (x - best) + 1),
    ]
    return functions[rng.integers(3 if n <= 3 else 2)], best


def failing_region(region, rng, best, x0, margin):
    """A predicate that is false within `margin` of the minimiser."""
    n = len(best)
    normal = unit_vector(rng, n)
    distance = np.linalg.norm(x0 - best)
    if region == "half space":
        return lambda x: normal @ (x - best) > margin
    if region == "obstacle":
        middle = (x0 + best) / 2 + 0.1 * distance * normal
        radius = min(0.3 * distance, np.linalg.norm(middle - best) - margin)
        return lambda x: np.linalg.norm(x - middle) < radius
    if region == "around start":
        radius = min(rng.uniform(0.1, 3), distance - margin)
        return lambda x: np.linalg.norm(x - x0) < radius
    if region == "island":
        radius = 2.5 * np.sqrt(n)
        return lambda x: np.linalg.norm(x - best - (radius - margin) * normal) > radius
    if region == "slab":
        i, side = rng.integers(n), rng.choice([-1, 1])
        return lambda x: side * (x[i] - best[i]) > margin
    if region == "corner":
        sides = np.sign(x0 - best)
        return lambda x: np.any((sides * (x - best))[:2] < -margin)
    return lambda x: np.sin(1e9 * (normal @ x)) > 0.99


def problem_with_region(region, seed, n, margin, bad=None):
    """The problem and its minimiser. The start may be in the region."""
    rng = np.random.default_rng([seed, n, REGIONS.index(region)])
    function, best = smooth_function(rng, n)
    x0 = rng.uniform(-4, 4, n)
    fails = failing_region(region, rng, best, x0, margin)
    bad = BAD_VALUES[seed % len(BAD_VALUES)] if bad is None else bad
    rhobeg = rng.choice([0.1, 0.5, 1.0])
    problem = Problem(
        lambda x: bad if fails(x) else function(x), x0, rhobeg=rhobeg, maxcal=1000 * n
    )
    return problem, best
