"""Global searches behind one signature: the objective, the bounds, the limit on calls, a seed.

Each runs until it ends, until its limit, or until the objective raises an exception.
"""

import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import nlopt
import numpy as np
import scipy.optimize
from numpy.typing import NDArray
from scipy.optimize import dual_annealing, minimize

from nag_compat.optimize import mcs

Objective = Callable[[NDArray[np.float64]], float]
Bounds = Sequence[tuple[float, float]]


def slsqp(f: Objective, box: Bounds, calls: int, seed: int) -> None:
    """SciPy's SLSQP with differences, from the middle and then from random points."""
    rng, (lower, upper) = np.random.default_rng(seed), np.transpose(box)
    start = (lower + upper) / 2
    for _ in range(calls):
        minimize(f, start, method="SLSQP", bounds=box, options={"maxiter": calls, "ftol": 1e-11})
        start = rng.uniform(lower, upper)


def mlsl(f: Objective, box: Bounds, calls: int, seed: int) -> None:
    """NLopt's multilevel single linkage on a Sobol sequence, with its BOBYQA."""
    nlopt.srand(seed)
    lower, upper = np.transpose(box)
    local, search = nlopt.opt(nlopt.LN_BOBYQA, len(box)), nlopt.opt(nlopt.G_MLSL_LDS, len(box))
    local.set_xtol_abs(1e-4 * (upper - lower))
    search.set_local_optimizer(local)
    search.set_min_objective(lambda x, gradient: f(x))
    search.set_lower_bounds(lower)
    search.set_upper_bounds(upper)
    search.set_maxeval(calls)
    with suppress(nlopt.RoundoffLimited):
        search.optimize((lower + upper) / 2)


def bipop(f: Objective, box: Bounds, calls: int, seed: int) -> None:
    """BIPOP-CMA-ES from pycma, with the settings that its authors use on BBOB."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        import cma

        rng, (lower, upper) = np.random.default_rng(seed), np.transpose(box)
        width = upper - lower
        options = {"bounds": [lower, upper], "maxfevals": calls, "seed": seed + 1, "verbose": -9}

        def start() -> NDArray[np.float64]:
            return lower + width * rng.uniform(0.1, 0.9, len(box))

        cma.fmin2(f, start, 0.2 * width[0], options, restarts=9, bipop=True)


def biteopt(f: Objective, box: Bounds, calls: int, seed: int) -> None:
    """BiteOpt from fcmaes, at its defaults."""
    from fcmaes import bitecpp

    rng, bounds = np.random.default_rng(seed), scipy.optimize.Bounds(*np.transpose(box))
    if bitecpp.minimize(f, bounds, max_evaluations=calls, rg=rng).x is None:
        raise RuntimeError("BiteOpt has failed")


def bobyqa_from_centre(f: Objective, box: Bounds, calls: int, seed: int) -> None:
    """One run of NLopt's BOBYQA, whose first steps are a quarter of each range."""
    lower, upper = np.transpose(box)
    search = nlopt.opt(nlopt.LN_BOBYQA, len(box))
    search.set_min_objective(lambda z, gradient: f(np.minimum(lower + z * (upper - lower), upper)))
    search.set_lower_bounds(0.0)
    search.set_upper_bounds(1.0)
    search.set_initial_step(0.25)
    search.set_xtol_abs(1e-10)
    search.set_maxeval(calls)
    with suppress(nlopt.RoundoffLimited):
        search.optimize(np.full(len(box), 0.5))


SOLVERS: dict[str, Callable[[Objective, Bounds, int, int], Any]] = {
    "Strong search": lambda f, box, calls, seed: mcs(f, box, maxfev=calls),
    "SLSQP, restarted": slsqp,
    "MLSL with BOBYQA": mlsl,
    "BIPOP-CMA-ES": bipop,
    "dual_annealing": lambda f, box, calls, seed: dual_annealing(f, box, maxfun=calls, seed=seed),
    "E05JBF": lambda f, box, calls, seed: mcs(f, box, maxfev=calls, compatible=True),
}
