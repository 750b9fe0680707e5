"""The nine problems on which Huyer and Neumaier (1999) report multilevel coordinate search.

Seven are from L. C. W. Dixon and G. P. Szego (eds.), Towards Global Optimisation 2 (1978). The
six-hump camel and Shubert's function are the two usual additions.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np


class Problem(NamedTuple):
    function: Callable[[np.ndarray], float]
    bounds: list[tuple[float, float]]
    minimum: float


SHEKEL_CENTRES = np.array(
    [
        [4, 4, 4, 4],
        [1, 1, 1, 1],
        [8, 8, 8, 8],
        [6, 6, 6, 6],
        [3, 7, 3, 7],
        [2, 9, 2, 9],
        [5, 5, 3, 3],
        [8, 1, 8, 1],
        [6, 2, 6, 2],
        [7, 3.6, 7, 3.6],
    ]
)
SHEKEL_WIDTHS = np.array([0.1, 0.2, 0.2, 0.4, 0.4, 0.6, 0.3, 0.7, 0.5, 0.5])
HARTMAN_DEPTHS = np.array([1, 1.2, 3, 3.2])


def shekel(wells):
    def function(x):
        distances = np.sum((x - SHEKEL_CENTRES[:wells]) ** 2, axis=1)
        return float(-np.sum(1 / (SHEKEL_WIDTHS[:wells] + distances)))

    return function


def hartman(steepness, centres):
    steepness, centres = np.array(steepness), np.array(centres)

    def function(x):
        exponents = np.sum(steepness * (x - centres) ** 2, axis=1)
        # np.exp has other last bits with AVX-512, and the counts of calls depend on them.
        return float(-np.sum(HARTMAN_DEPTHS * [math.exp(-e) for e in exponents]))

    return function


hartman3 = hartman(
    [[3, 10, 30], [0.1, 10, 35], [3, 10, 30], [0.1, 10, 35]],
    [
        [0.3689, 0.1170, 0.2673],
        [0.4699, 0.4387, 0.7470],
        [0.1091, 0.8732, 0.5547],
        [0.03815, 0.5743, 0.8828],
    ],
)
hartman6 = hartman(
    [
        [10, 3, 17, 3.5, 1.7, 8],
        [0.05, 10, 17, 0.1, 8, 14],
        [3, 3.5, 1.7, 10, 17, 8],
        [17, 8, 0.05, 10, 0.1, 14],
    ],
    [
        [0.1312, 0.1696, 0.5569, 0.0124, 0.8283, 0.5886],
        [0.2329, 0.4135, 0.8307, 0.3736, 0.1004, 0.9991],
        [0.2348, 0.1451, 0.3522, 0.2883, 0.3047, 0.6650],
        [0.4047, 0.8828, 0.8732, 0.5743, 0.1091, 0.0381],
    ],
)


def goldstein_price(x):
    a, b = x
    first = 1 + (a + b + 1) ** 2 * (19 - 14 * a + 3 * a**2 - 14 * b + 6 * a * b + 3 * b**2)
    second = 30 + (2 * a - 3 * b) ** 2 * (18 - 32 * a + 12 * a**2 + 48 * b - 36 * a * b + 27 * b**2)
    return float(first * second)


def branin(x):
    a, b = x
    valley = b - 5.1 / (4 * np.pi**2) * a**2 + 5 / np.pi * a - 6
    return float(valley**2 + 10 * (1 - 1 / (8 * np.pi)) * np.cos(a) + 10)


def camel(x):
    a, b = x
    return float((4 - 2.1 * a**2 + a**4 / 3) * a**2 + a * b + (4 * b**2 - 4) * b**2)


def shubert(x):
    j = np.arange(1, 6)
    return float(np.prod([np.sum(j * np.cos((j + 1) * t + j)) for t in x]))


PROBLEMS = {
    "shekel5": Problem(shekel(5), [(0.0, 10.0)] * 4, -10.1531996790582),
    "shekel7": Problem(shekel(7), [(0.0, 10.0)] * 4, -10.4029405668187),
    "shekel10": Problem(shekel(10), [(0.0, 10.0)] * 4, -10.5364098166920),
    "hartman3": Problem(hartman3, [(0.0, 1.0)] * 3, -3.86278214782076),
    "hartman6": Problem(hartman6, [(0.0, 1.0)] * 6, -3.32236801141551),
    "goldstein_price": Problem(goldstein_price, [(-2.0, 2.0)] * 2, 3.0),
    "branin": Problem(branin, [(-5.0, 10.0), (0.0, 15.0)], 0.397887357729739),
    "camel": Problem(camel, [(-3.0, 3.0), (-2.0, 2.0)], -1.0316284534898774),
    "shubert": Problem(shubert, [(-10.0, 10.0)] * 2, -186.730908831024),
}
