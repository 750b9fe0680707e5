"""Classic test functions on their usual boxes, and simple fits in units of order 1."""

import numpy as np
from numpy import cos, exp, pi, sin, sqrt

from . import dixon_szego


def _index(x):
    return np.arange(1, len(x) + 1)


def _levy(x):
    w = 1 + (x - 1) / 4
    inner = (w[:-1] - 1) ** 2 * (1 + 10 * sin(pi * w[:-1] + 1) ** 2)
    return sin(pi * w[0]) ** 2 + inner.sum() + (w[-1] - 1) ** 2 * (1 + sin(2 * pi * w[-1]) ** 2)


def _zakharov(x):
    half = _index(x) @ x / 2
    return x @ x + half**2 + half**4


def _ackley(x):
    return 20 + np.e - 20 * exp(-0.2 * sqrt(np.mean(x * x))) - exp(np.mean(cos(2 * pi * x)))


def _powell(x):
    a, b, c, d = x
    return (a + 10 * b) ** 2 + 5 * (c - d) ** 2 + (b - 2 * c) ** 4 + 10 * (a - d) ** 4


def _wood(x):
    a, b, c, d = x
    valleys = 100 * (b - a * a) ** 2 + (1 - a) ** 2 + 90 * (d - c * c) ** 2 + (1 - c) ** 2
    return valleys + 10 * (b + d - 2) ** 2 + (b - d) ** 2 / 10


_ANY_SIZE = {
    "sphere": (lambda x: x @ x, -5.12, 5.12),
    "rosenbrock": (lambda x: np.sum(100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2), -5, 10),
    "rastrigin": (lambda x: np.sum(10 + x * x - 10 * cos(2 * pi * x)), -5.12, 5.12),
    "ackley": (_ackley, -15, 30),
    "griewank": (lambda x: 1 + x @ x / 4000 - np.prod(cos(x / sqrt(_index(x)))), -600, 600),
    "levy": (_levy, -10, 10),
    "zakharov": (_zakharov, -5, 10),
    "styblinski_tang": (lambda x: np.sum(x**4 - 16 * x * x + 5 * x) / 2, -5, 5),
    "michalewicz": (lambda x: -sin(x) @ sin(_index(x) * x * x / pi) ** 20, 0, pi),
    "schwefel": (lambda x: 418.9829 * len(x) - x @ sin(sqrt(abs(x))), -500, 500),
    "trid": (lambda x: np.sum((x - 1) ** 2) - x[1:] @ x[:-1], -36, 36),
    "dixon_price": (
        lambda x: (x[0] - 1) ** 2 + _index(x)[1:] @ (2 * x[1:] ** 2 - x[:-1]) ** 2,
        -10,
        10,
    ),
}
_PLANE = {
    "beale": (
        lambda a, b: sum((c - a + a * b**k) ** 2 for k, c in enumerate((1.5, 2.25, 2.625), 1)),
        [(-4.5, 4.5)] * 2,
    ),
    "booth": (lambda a, b: (a + 2 * b - 7) ** 2 + (2 * a + b - 5) ** 2, [(-10, 10)] * 2),
    "matyas": (lambda a, b: 0.26 * (a * a + b * b) - 0.48 * a * b, [(-10, 10)] * 2),
    "himmelblau": (lambda a, b: (a * a + b - 11) ** 2 + (a + b * b - 7) ** 2, [(-5, 5)] * 2),
    "mccormick": (
        lambda a, b: sin(a + b) + (a - b) ** 2 - 1.5 * a + 2.5 * b + 1,
        [(-1.5, 4), (-3, 4)],
    ),
    "easom": (
        lambda a, b: -cos(a) * cos(b) * exp(-((a - pi) ** 2) - (b - pi) ** 2),
        [(-100, 100)] * 2,
    ),
    "eggholder": (
        lambda a, b: -(b + 47) * sin(sqrt(abs(a / 2 + b + 47))) - a * sin(sqrt(abs(a - b - 47))),
        [(-512, 512)] * 2,
    ),
    "holder": (
        lambda a, b: -abs(sin(a) * cos(b) * exp(abs(1 - sqrt(a * a + b * b) / pi))),
        [(-10, 10)] * 2,
    ),
}

#: By name, a function and its bounds.
FUNCTIONS = {name: (p[0], p[1]) for name, p in dixon_szego.PROBLEMS.items()}
FUNCTIONS |= {
    f"{name}{n}": (function, [(low, high)] * n)
    for name, (function, low, high) in _ANY_SIZE.items()
    for n in (2, 3, 5)
}
FUNCTIONS |= {name: (lambda x, f=f: f(*x), box) for name, (f, box) in _PLANE.items()}
FUNCTIONS |= {
    "powell": (_powell, [(-4, 5)] * 4),
    "wood": (_wood, [(-10, 10)] * 4),
    "forrester": (lambda x: (6 * x[0] - 2) ** 2 * sin(12 * x[0] - 4), [(0, 1)]),
    "two_sines": (lambda x: sin(x[0]) + sin(10 * x[0] / 3), [(2.7, 7.5)]),
}

_T = np.linspace(0.2, 4, 20)
_MODELS = {
    "line": (2, lambda p: p[0] + p[1] * _T),
    "parabola": (3, lambda p: p[0] + p[1] * _T + p[2] * _T**2),
    "decay": (2, lambda p: p[0] * exp(-p[1] * _T)),
    "decay_to_level": (3, lambda p: p[0] * exp(-p[1] * _T) + p[2]),
    "saturation": (2, lambda p: p[0] * _T / (p[1] + _T)),
    "power": (2, lambda p: p[0] * _T ** (p[1] / 2)),
    "logistic": (3, lambda p: p[0] / (1 + exp(-p[1] * (_T - p[2])))),
    "peak": (3, lambda p: p[0] * exp(-p[1] * (_T - p[2]) ** 2)),
}


def fits(seed):
    """Least squares for each model: of exact data for an even seed, and else of noisy data."""
    rng = np.random.default_rng(seed)
    for name, (n, model) in _MODELS.items():
        data = model(rng.uniform(0.5, 2.5, n)) + seed % 2 * 0.03 * rng.normal(size=len(_T))
        yield f"{name}_{seed}", (lambda p, m=model, y=data: np.sum((m(p) - y) ** 2), [(0, 5)] * n)
