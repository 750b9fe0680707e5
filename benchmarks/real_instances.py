"""Real problems for the global search, in two halves that share no problem.

From the CEC 2011 competition (Das and Suganthan), as the package minionpy gives it, come the ten
problems that have no constraints but bounds. The other twelve put constraints into penalties, and
eight of them have 40 to 240 variables. Beside them stand the models of `engineering`. Each instance
of either cuts up to a tenth off each end of each range and permutes the variables, so that no
search gains from where the centre happens to lie.

The rest are the families of problems/rough with up to 12 variables.
"""

import zlib
from collections.abc import Callable
from typing import NamedTuple

import engineering
import numpy as np
from minionpy import CEC2011Functions
from numpy.typing import ArrayLike, NDArray
from peers import Objective
from problems import rough

#: The numbers are minionpy's. The two Tersoff potentials are alike, so they share a half.
CEC = {
    "tuning": {"fm-sound": 1, "lennard-jones": 2, "catalyst": 3, "radar": 7, "cassini": 22},
    "held-out": {"reactor": 4, "tersoff-b": 5, "tersoff-c": 6, "antenna": 10, "messenger": 21},
}
ROUGH = [family for family in rough.FAMILIES if family != "large"]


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


def groups(half: str) -> dict[str, list[str]]:
    """Name the problems of a half, by their source."""
    return {"cec": [*CEC[half]], "engineering": [*engineering.HALVES[half]], "rough": ROUGH}


def instance(half: str, problem: str, seed: int) -> Instance:
    """Make an instance of one of the problems that `groups` names."""
    if problem in ROUGH:
        p = rough.problem(half, problem, seed)
        return Instance(problem, seed, p.bounds, p.objective, p.exact, p.noise)
    if problem in CEC[half]:
        number = CEC[half][problem]
        function, rng = CEC2011Functions(number), np.random.default_rng([number, seed])
        bounds, f = _disguise(rng, function.bounds, lambda x: function([x.tolist()])[0])
    else:
        rng = np.random.default_rng([zlib.crc32(problem.encode()), seed])
        model = engineering.HALVES[half][problem](rng)
        bounds, f = _disguise(rng, model.bounds, lambda x: model.function(x, model.data))
    return Instance(problem, seed, bounds, lambda: f, f, 1e-8)


def _disguise(
    rng: np.random.Generator, box: ArrayLike, f: Objective
) -> tuple[NDArray[np.float64], Objective]:
    bounds = np.array(box, float)
    bounds += np.ptp(bounds, axis=1, keepdims=True) * rng.uniform(0, 0.1, bounds.shape) * [1, -1]
    order = rng.permutation(len(bounds))
    back = np.argsort(order)
    return bounds[order], lambda x: f(x[back])
