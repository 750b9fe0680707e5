"""The nine problems on which Huyer and Neumaier (1999) report multilevel coordinate search.

Seven are from L. C. W. Dixon and G. P. Szego (eds.), Towards Global Optimisation 2 (1978). The
six-hump camel and Shubert's function are the two usual additions. Counts of calls depend on
the last bits of F, so all nine use only portable arithmetic.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .portable import cos, exp, square, total


class Problem(NamedTuple):
    function: Callable[[np.ndarray], float]
    bounds: list[tuple[float, float]]
    minimum: float


SHEKEL_CENTRES = [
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
SHEKEL_WIDTHS = [0.1, 0.2, 0.2, 0.4, 0.4, 0.6, 0.3, 0.7, 0.5, 0.5]
HARTMAN_DEPTHS = [1, 1.2, 3, 3.2]


def shekel(count):
    wells = list(zip(SHEKEL_WIDTHS, SHEKEL_CENTRES, strict=True))[:count]

    def function(x):
        a, b, c, d = map(float, x)
        return -total(
            1 / (width + (square(a - p) + square(b - q) + square(c - r) + square(d - s)))
            for width, (p, q, r, s) in wells
        )

    return function


def hartman(steepness, centres):
    steepness, centres = np.array(steepness), np.array(centres)

    def function(x):
        wells = zip(HARTMAN_DEPTHS, (steepness * square(x - centres)).tolist(), strict=True)
        return -total(depth * exp(-total(terms)) for depth, terms in wells)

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
    a, b = map(float, x)
    u, v = a * a, b * b
    first = 1 + square(a + b + 1) * (19 - 14 * a + 3 * u - 14 * b + 6 * a * b + 3 * v)
    second = 30 + square(2 * a - 3 * b) * (18 - 32 * a + 12 * u + 48 * b - 36 * a * b + 27 * v)
    return first * second


def branin(x):
    a, b = map(float, x)
    valley = b - 5.1 / (4 * square(math.pi)) * square(a) + 5 / math.pi * a - 6
    return square(valley) + 10 * (1 - 1 / (8 * math.pi)) * cos(a) + 10


def camel(x):
    a, b = map(float, x)
    u, v = a * a, b * b
    return (4 - 2.1 * u + u * u / 3) * u + a * b + (4 * v - 4) * v


def shubert(x):
    a, b = (total(j * cos((j + 1) * t + j) for j in range(1, 6)) for t in map(float, x))
    return a * b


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
