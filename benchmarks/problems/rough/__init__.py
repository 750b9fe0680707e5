"""Seeded problems whose F is rough: noise, rounded output, failed runs, walls and kinks.

A family is one kind of roughness, laid over each of several models in turn. There are two halves,
with the same kinds and no model in common: `tuning.py` holds the models to tune on, and
`held_out.py` those to report on. `problem("tuning", "minimax", seed)` makes one problem.

A point is right if the exact F there exceeds the reference minimum by no more than:

- 5 standard deviations of the noise at the minimum, where F has noise;
- 5 steps of the last digit, where F is printed;
- a thousandth of the minimum otherwise. Every minimum is a misfit or a cost, well away from zero.

An ODE solver's error counts as noise, but never makes the rule stricter than the last one.
"""

import zlib

import numpy as np

from . import held_out, kinks, noise, odes, penalties, tuning
from .base import Problem

HALVES = {"tuning": tuning, "held-out": held_out}
#: For each family, the list of models that it takes from a half, and what it does to them.
_RECIPES = {
    "added-noise": ("SMOOTH", noise.added),
    "relative-noise": ("SMOOTH", noise.relative),
    "six-digits": ("SMOOTH", noise.six_digits),
    "failures": ("SMOOTH", noise.failures),
    "ode": ("NETWORKS", odes.loosely_solved),
    "finite-wall": ("DESIGNS", penalties.finite_wall),
    "nan-wall": ("DESIGNS", penalties.nan_wall),
    "death-penalty": ("DESIGNS", penalties.death),
    "l1-penalty": ("DESIGNS", penalties.exact_l1),
    "quadratic-penalty": ("DESIGNS", penalties.quadratic),
    "l1-fit": ("REGRESSIONS", kinks.least_deviations),
    "lasso": ("REGRESSIONS", kinks.lasso),
    "minimax": ("REGRESSIONS", kinks.minimax),
}
FAMILIES = (*_RECIPES, "large")
_LARGE_KINDS = ("lasso", "added-noise", "six-digits", "failures")
_LARGE_SIZES = (20, 30, 45, 60)
_SIZES = (2, 3, 3, 4, 4, 5, 6, 6, 8, 10, 12)


def problem(half: str, family: str, seed: int) -> Problem:
    """Make a problem. It has 2 to 12 variables, but 20 to 60 in the family `large`."""
    rng = np.random.default_rng([zlib.crc32(f"{half} {family}".encode()), seed])
    if family == "large":
        kind, n = _LARGE_KINDS[seed % 4], _LARGE_SIZES[(seed + seed // 4) % 4]
        group, roughen = _RECIPES[kind]
        model = getattr(HALVES[half], group)[0]
    else:
        (group, roughen), n = _RECIPES[family], int(rng.choice(_SIZES))
        models = getattr(HALVES[half], group)
        model = models[seed % len(models)]
    with np.errstate(all="ignore"):
        made = roughen(rng, model(rng, n))
    return made._replace(
        name=f"{model.__name__}, {made.name}",
        needs_bounds=made.needs_bounds or bool(rng.random() < 0.5),
        noise_seed=int(rng.integers(2**32)),
    )
