"""Real problems for the global search, in two halves that share no problem.

From the CEC 2011 competition (Das and Suganthan), as the package minionpy gives it, come the ten
problems that have no constraints but bounds. The other twelve put constraints into penalties, and
eight of them have 40 to 240 variables. Each instance cuts up to a tenth off each end of each range
and permutes the variables, so that no search gains from where the centre happens to lie.

The rest are the families of tests/rough_problems with up to 12 variables.
"""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from minionpy import CEC2011Functions
from numpy.typing import NDArray
from peers import Objective

sys.path.append(str(Path(__file__).parents[1] / "tests"))
import rough_problems

#: The numbers are minionpy's. The two Tersoff potentials are alike, so they share a half.
CEC = {
    "tuning": {"fm-sound": 1, "lennard-jones": 2, "catalyst": 3, "radar": 7, "cassini": 22},
    "held-out": {"reactor": 4, "tersoff-b": 5, "tersoff-c": 6, "antenna": 10, "messenger": 21},
}
ROUGH = [family for family in rough_problems.FAMILIES if family != "large"]


class Instance(NamedTuple):
    """One problem in one box."""

    problem: str
    seed: int
    bounds: NDArray[np.float64]
    #: Gives the F for one run.
    objective: Callable[[], Objective]
    #: F without noise.
    exact: Objective
    #: A difference in F that means nothing, however small F is.
    resolution: float


def instance(half: str, problem: str, seed: int) -> Instance:
    """Make an instance of a problem of `CEC[half]` or of `ROUGH`."""
    if problem in ROUGH:
        p = rough_problems.problem(half, problem, seed)
        return Instance(problem, seed, p.bounds, p.objective, p.exact, p.noise)
    number = CEC[half][problem]
    function, rng = CEC2011Functions(number), np.random.default_rng([number, seed])
    bounds = np.array(function.bounds, float)
    bounds += np.ptp(bounds, axis=1, keepdims=True) * rng.uniform(0, 0.1, bounds.shape) * [1, -1]
    order = rng.permutation(len(bounds))
    back = np.argsort(order)

    def f(x: NDArray[np.float64]) -> float:
        return function([x[back].tolist()])[0]

    return Instance(problem, seed, bounds[order], lambda: f, f, 1e-8)
