"""Arithmetic that gives the same bits on every machine, as libm's, NumPy's and Python's need not.

`exp` and `cos` are within a few roundings of the true functions, for arguments of modest size.
"""

import math

#: Each constant in two parts, of which the first is short enough for its multiples to be exact.
LOG_2 = 0.693145751953125, 1.4286068203094173e-06
PI = 3.1415926218032837, 3.178650954705639e-08
EXP_SERIES = [1 / math.factorial(k) for k in range(13, -1, -1)]
COS_SERIES = [1 / math.factorial(k) for k in range(22, -1, -2)]


def total(terms):
    """Add in order. Python's `sum` compensates from 3.12 on."""
    value = 0.0
    for term in terms:
        value += term
    return value


def square(t):
    return t * t


def polynomial(coefficients, t):
    value = 0.0
    for coefficient in coefficients:
        value = value * t + coefficient
    return value


def reduced(t, period):
    """The number of whole periods that is nearest to t, and what is left."""
    count = round(t / period[0])
    return count, t - count * period[0] - count * period[1]


def exp(t):
    power, rest = reduced(max(t, -800.0), LOG_2)
    return math.ldexp(polynomial(EXP_SERIES, rest), power)


def cos(t):
    half_turns, rest = reduced(t, PI)
    value = polynomial(COS_SERIES, -rest * rest)
    return -value if half_turns % 2 else value


def rosenbrock(x):
    a, b = x[1:] - x[:-1] * x[:-1], 1 - x[:-1]
    return total((100 * a * a + b * b).tolist())
