"""Solvers behind one signature: each takes a problem and its F, and gives a point and a verdict.

Ours run at their defaults. The peers cannot measure units, so they work in units of the start, and
get 1e30 in place of NaN.
"""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

import nag_compat as nc
from nag_compat.optimize import bobyqa, mcs

Vector = NDArray[np.float64]
Objective = Callable[[Vector], float]
Answer = tuple[Vector, bool]
#: The default of `bobyqa`, which CMA-ES and NLopt get too.
CALLS_PER_VARIABLE = 1000


def e05jbf(f: Objective, bounds: Vector, *options: str) -> Answer:
    """Call E05JBF with the simple list. Success is IFAIL = 0."""
    n, comm, (lower, upper) = len(bounds), np.zeros(100), bounds.T.copy()
    nc.e05jaf(n, comm, 100, 0)
    for option in options:
        nc.e05jdf(option, comm, 100, 0)
    table, x = (np.zeros((n, 3)), np.zeros(n, int), np.zeros(n, int)), np.zeros(n)
    _, ifail = nc.e05jbf(
        n, lambda n, x, *rest: f(x), 0, 0, lower, upper, 3, *table, None, x, None,
        comm, 100, None, None, 1,
    )  # fmt: skip
    return x, ifail == 0


def _answer(result: Any) -> Answer:
    return result.x, bool(result.success)


def _cma(f: Objective, lower: Vector, upper: Vector) -> Answer:
    """One run of pycma. Any stop of its own before the limit is a success."""
    import cma

    n = len(lower)
    options = {"maxfevals": CALLS_PER_VARIABLE * n, "seed": 1, "verbose": -9, "tolfacupx": np.inf}
    if np.isfinite(lower).all():
        options["bounds"] = [lower, upper]
    search = cma.CMAEvolutionStrategy(np.zeros(n), 1, options).optimize(f)
    return search.result.xbest, not {"maxfevals", "maxiter"} & set(search.stop())


def _nlopt(f: Objective, lower: Vector, upper: Vector) -> Answer:
    """NLopt's BOBYQA, down to steps of 1e-7. A stop for rounding errors is a failure."""
    import nlopt

    n, seen = len(lower), []

    def remembered(z: Vector, gradient: Vector) -> float:
        seen.append((f(z), z.tolist()))
        return seen[-1][0]

    search = nlopt.opt(nlopt.LN_BOBYQA, n)
    search.set_min_objective(remembered)
    search.set_lower_bounds(lower)
    search.set_upper_bounds(upper)
    search.set_initial_step(1.0)
    search.set_xtol_abs(1e-7)
    search.set_maxeval(CALLS_PER_VARIABLE * n)
    try:
        return search.optimize(np.zeros(n)), search.last_optimize_result() != nlopt.MAXEVAL_REACHED
    except nlopt.RoundoffLimited:
        return np.array(min(seen)[1]), False


def _py_bobyqa(f: Objective, lower: Vector, upper: Vector) -> Answer:
    """Py-BOBYQA's noisy mode, which mostly restarts until its default of 100 (n + 1) calls."""
    import pybobyqa

    bounds = (lower, upper) if np.isfinite(lower).all() else None
    found = pybobyqa.solve(
        f, np.zeros(len(lower)), bounds=bounds, rhobeg=1, objfun_has_noise=True, do_logging=False
    )
    return found.x, found.flag == found.EXIT_SUCCESS


def _scaled(peer: Callable[[Objective, Vector, Vector], Answer]) -> Callable[..., Answer]:
    """Let a peer start at zero with steps of 1: 30% of the start, or at most a tenth of the box."""

    def solve(p: Any, f: Objective) -> Answer:
        width = np.ptp(p.bounds, axis=1)
        step = np.minimum(np.where(p.x0 == 0, 0.03 * width, 0.3 * np.abs(p.x0)), 0.1 * width)
        box = p.bounds.T if p.needs_bounds else np.outer([-np.inf, np.inf], step)

        def point(z: Vector) -> Vector:
            return np.clip(p.x0 + step * z, *box)

        def finite(z: Vector) -> float:
            value = f(point(z))
            return value if value < 1e30 else 1e30

        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            z, success = peer(finite, *((box - p.x0) / step))
        return point(z), success

    return solve


OURS: dict[str, Callable[[Any, Objective], Answer]] = {
    "bobyqa": lambda p, f: _answer(bobyqa(f, p.x0, bounds=p.local_bounds)),
    "mcs": lambda p, f: _answer(mcs(f, p.bounds)),
    "e05jbf": lambda p, f: e05jbf(f, p.bounds),
    "e05jbf-unchecked": lambda p, f: e05jbf(f, p.bounds, "Closing Check = OFF"),
}
PEERS = {"cma": _scaled(_cma), "nlopt": _scaled(_nlopt), "py-bobyqa": _scaled(_py_bobyqa)}
