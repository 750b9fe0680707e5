"""Seeded problems whose objective fails over part of the box, away from the global minimiser."""

import numpy as np

KINDS = ["half_space", "ball", "island", "start", "list", "speckle"]


def draw_region(kind, rng, best):
    """A test for the bad part of [-3, 3]^n, which keeps clear of the point `best`."""
    n = len(best)
    direction = rng.normal(size=n)
    direction /= np.linalg.norm(direction)
    margin = rng.uniform(0.05, 1)
    if kind == "half_space":
        return lambda x: (x - best) @ direction > margin
    if kind == "ball":
        radius = rng.uniform(0.5, 3)
        centre = best + (radius + margin) * direction
        return lambda x: np.linalg.norm(x - centre) < radius
    if kind == "island":
        radius = rng.uniform(1.2, 2) * np.sqrt(n / 2)
        centre = best + 0.6 * radius * margin * direction
        return lambda x: np.linalg.norm(x - centre) > radius
    if kind == "start":
        return lambda x: np.linalg.norm(x) < 0.9 * margin * np.linalg.norm(best)
    if kind == "list":
        return lambda x: np.isin(x, [-3, 0, 3]).all()
    return lambda x: np.sin(1e4 * (x @ direction) + margin) > 0.8


def draw_problem(kind, seed, bad):
    """A bowl with least value 0, as (function, bounds)."""
    rng = np.random.default_rng([KINDS.index(kind), seed])
    n = int(rng.integers(1, 5))
    best = rng.uniform(0.2, 2.5, n) * rng.choice([-1, 1], n)
    mixing = np.eye(n) + 0.25 * rng.uniform(-1, 1, (n, n))
    fails = draw_region(kind, rng, best)

    def function(x):
        z = mixing @ (x - best)
        return bad if fails(x) else float(z @ z + 0.1 * np.sum(z**4))

    return function, [(-3.0, 3.0)] * n
