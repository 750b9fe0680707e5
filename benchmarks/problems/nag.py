"""Problems on which runs of NAG's E04JYF and E04JCF have been published.

They are from NAG's manual, and from the notebooks in its repositories NAGPythonExamples and
NAGPythonLibraryTraining. The sums use only arithmetic that rounds alike everywhere.
"""

import math
from itertools import pairwise

from .portable import square, total


def powell(x):
    a, b, c, d = x
    return (a + 10 * b) ** 2 + 5 * (c - d) ** 2 + (b - 2 * c) ** 4 + 10 * (a - d) ** 4


def waves(x):
    return math.sin(3 * x[1] - x[0] ** 2 + 1) + math.cos(2 * x[1] ** 2 - 2 * x[0])


def rosenbrock(x):
    return total(square(1 - a) + 100 * square(b - a * a) for a, b in pairwise(x))


def arwhead(x):
    return total(-4 * a + 3 + square(a * a + x[-1] * x[-1]) for a in x[:-1])


def genhumps(x):
    return total(
        square(math.sin(2 * a) * math.sin(2 * b)) + 0.05 * (a * a + b * b) for a, b in pairwise(x)
    )


def dqdrtic(x):
    return total(
        100 * b * b + 100 * c * c + a * a for a, b, c in zip(x, x[1:], x[2:], strict=False)
    )


def hart6(x):
    """Hartman's function, but for the weight of x2 in the first term."""
    heights = 1, 1.2, 3, 3.2
    weights = (
        (10, 0.05, 17, 3.5, 1.7, 8),
        (0.05, 10, 17, 0.1, 8, 14),
        (3, 3.5, 1.7, 10, 17, 8),
        (17, 8, 0.05, 10, 0.1, 14),
    )
    centres = (
        (0.1312, 0.1696, 0.5569, 0.0124, 0.8283, 0.5886),
        (0.2329, 0.4135, 0.8307, 0.3736, 0.1004, 0.9991),
        (0.2348, 0.1451, 0.3522, 0.2883, 0.3047, 0.6650),
        (0.4047, 0.8828, 0.8732, 0.5743, 0.1091, 0.0381),
    )
    return -total(
        height * math.exp(-total(w * square(t - c) for w, t, c in zip(row, x, centre, strict=True)))
        for height, row, centre in zip(heights, weights, centres, strict=True)
    )


def engval2(x):
    a, b, c = x
    residuals = (
        a * a + b * b + c * c - 1,
        a * a + b * b + square(c - 2) - 1,
        a + b + c - 1,
        a + b - c + 1,
        a * a * a + 3 * b * b + square(5 * c - a + 1) - 36,
    )
    return total(map(square, residuals))


def hatfldc(x):
    chain = total(square(b - a * a) for a, b in pairwise(x[1:]))
    return square(x[0] - 1) + square(x[-1] - 1) + chain
