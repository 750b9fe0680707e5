"""The models to report on, in the form of `tuning.py`. Tune nothing on them."""

import numpy as np

from ..real import decades
from .base import convex, fit_to_noisy_data, wide_box
from .kinks import Regression
from .odes import Network
from .penalties import Design


def springs(rng, n):
    """The energy of a loaded chain of stiffening springs between two walls. Lengths are in m."""
    reach, stiffness = decades(rng, -4, -1), decades(rng, 2, 6)
    k, ground = stiffness * decades(rng, -0.5, 0.5, n + 1), stiffness * decades(rng, -2, -1, n)
    rest, stretch = reach * rng.uniform(-3, 3, n), np.diff(np.eye(n + 2)[:, 1:-1], axis=0)
    hardening = rng.uniform(0.01, 0.3) * k / reach**2

    def fun(x):
        squares, offsets = (stretch @ x - reach) ** 2, x - rest
        return squares @ (k + hardening * squares) + ground @ (offsets * offsets)

    unit = np.full(n, reach)
    box = wide_box(rng, 0 * unit, 2 * unit)
    made = convex(
        lambda x: fun(x) / (stiffness * reach**2), rng.uniform(-8, 8, n) * unit, box, unit
    )
    return made._replace(exact=fun)


def tumour_growth(rng, n):
    """Gompertz's curve for the logarithm of a count of cells, against hours."""
    truth = [decades(rng, 3, 5), rng.uniform(4, 9), decades(rng, -2.7, -1.7)]
    hours = np.linspace(0, 3 / truth[2], 25)
    return fit_to_noisy_data(
        rng,
        lambda p: np.log(p[0]) + p[1] * (1 - np.exp(-p[2] * hours)),
        truth,
        rng.uniform(0.05, 0.2),
        lambda: truth * decades(rng, -1, 1, 3),
        [(1, 1e7), (0, 100), (0, 1)],
    )


def claim_counts(rng, n):
    """The deviance of a Poisson regression, whose predictors are not standardised."""
    m, unit = 30 + 4 * n, np.r_[1, decades(rng, -4, 0, n - 1) / np.sqrt(n)]
    z = np.c_[np.ones(m), rng.gamma(2, 0.5, (m, n - 1)) / np.sqrt(n)]
    counts = rng.poisson(np.exp(z @ np.r_[2.5, rng.normal(0, 0.6, n - 1)]))
    matrix, saturated = z / unit, counts @ (np.log(np.maximum(counts, 1)) - 1)

    def fun(x):
        logs = matrix @ x
        return 2 * (np.exp(logs).sum() - counts @ logs + saturated)

    return convex(fun, unit * rng.uniform(-1, 1, n), wide_box(rng, 0 * unit, unit / 2), unit)


def spectral_line(rng, n):
    """A Lorentzian on a sloping background, against wavelengths in nm."""
    middle, width, height = rng.uniform(400, 700), decades(rng, -1, 0.5), decades(rng, 2, 5)
    offsets = width * np.linspace(-8, 8, 41)
    truth = np.array([height, middle + width * rng.uniform(-2, 2), width, height / 3, 0])
    truth[4] = height / width * rng.uniform(0.005, 0.02)
    steepest, top = height / width, 30 * height
    return fit_to_noisy_data(
        rng,
        lambda p: p[0] / (1 + ((offsets + (middle - p[1])) / p[2]) ** 2) + p[3] + p[4] * offsets,
        truth,
        height * rng.uniform(0.01, 0.05),
        lambda: [height * decades(rng, -0.7, 0.7), middle, width * rng.uniform(1, 4), 0, 0],
        [
            (0, top),
            middle + offsets[[0, -1]],
            (width / 100, 20 * width),
            (0, top),
            (-steepest, steepest),
        ],
    )


def pipes(rng, n):
    """The cost of a main that forks, with a limit on the head lost to each end. Bores are in m."""
    bore, length = decades(rng, -1, 0) * rng.uniform(0.5, 1.5, n), decades(rng, 2, 3, n)
    part = np.arange(n) % 3
    losses = np.array([part != 1, part != 2]) * length
    losses = losses / losses.sum(axis=1, keepdims=True) * bore**4.87
    return Design(
        lambda x: 900 * (length @ x**1.5),
        lambda x: losses @ x**-4.87 - 1,
        bore * rng.uniform(1.3, 4, n),
        np.tile([0.01, rng.uniform(4, 10) * bore.max()], (n, 1)),
        bore,
    )


def feed_mix(rng, n):
    """The cheapest kilograms of ingredients that supply three nutrients: a linear programme."""
    n = min(n, 8)
    amount, content = decades(rng, 0, 2.5, n), rng.uniform(0.05, 1, (3, n)) ** 2
    supply = content / content.sum(axis=1, keepdims=True) / amount
    price = decades(rng, 0, 2) * content.sum(axis=0) * rng.uniform(0.7, 1.4, n) / amount
    return Design(
        lambda x: price @ x,
        lambda x: 1 - supply @ x,
        amount * rng.uniform(1.2, 4, n),
        np.c_[np.zeros(n), amount * rng.uniform(5, 20, n)],
        amount,
    )


def relay_site(rng, n):
    """The site nearest a town that is within range of two masts, in metres on a national grid."""
    n, reach = min(n, 3), decades(rng, 2.5, 4)
    middle, ways = rng.uniform(1e5, 6e5, n), rng.normal(size=(3, n))
    ways /= np.linalg.norm(ways, axis=1, keepdims=True)
    masts, town = middle + 0.6 * reach * ways[:2], middle + rng.uniform(3, 6) * reach * ways[2]
    centre, x0 = middle + 0.2 * reach * rng.uniform(-1, 1, (2, n))
    return Design(
        lambda x: 35 * np.sqrt((x - town) @ (x - town)),
        lambda x: ((x - masts) ** 2).sum(axis=1) / reach**2 - 1,
        x0,
        centre[:, None] + np.outer(reach * rng.uniform(2, 6, n), [-1, 1]),
        np.full(n, reach),
        needs_bounds=False,
    )


def channels(rng, n):
    """The least watts that carry a given rate over parallel radio channels."""
    power = decades(rng, -3, 1)
    gain = decades(rng, -0.3, 1.5, n) / power
    rate = np.log1p(gain * power).sum()
    return Design(
        lambda x: x.sum(),
        lambda x: np.array([1 - np.log1p(gain * x).sum() / rate]),
        power * rng.uniform(1.2, 6, n),
        np.tile([0, power * rng.uniform(8, 40)], (n, 1)),
        np.full(n, power),
    )


def impulse_response(rng, n):
    """The taps of a filter, from its response to a coloured signal."""
    m, gain = 25 + 4 * n, decades(rng, -3, 2)
    signal = np.convolve(rng.normal(size=m + n + 10), 0.7 ** np.arange(12), "valid")
    matrix = np.lib.stride_tricks.sliding_window_view(signal, n).copy()
    truth = gain * rng.uniform(0.5, 2, n) * np.cos(rng.uniform(0.3, 1) * np.arange(n))
    return Regression(matrix, truth, gain * rng.uniform(0.05, 0.4))


def mixture(rng, n):
    """Concentrations in mol/L, from absorption bands that overlap."""
    place, strength = np.linspace(-1, n, 20 + 4 * n)[:, None], decades(rng, 2, 5, n)
    bands = np.exp(-0.5 * ((place - np.arange(n)) / rng.uniform(0.5, 0.9, n)) ** 2)
    return Regression(bands * strength, rng.uniform(0.2, 1, n) / strength, decades(rng, -2, -1.3))


def tides(rng, n):
    """A mean level in mm, a trend by the hour, and tidal harmonics, from irregular readings."""
    hours = np.sort(rng.uniform(0, 400, 30 + 3 * n))
    periods = (12.42, 23.93, 12.0, 25.82, 6.21)
    waves = [wave(2 * np.pi * hours / period) for period in periods for wave in (np.cos, np.sin)]
    truth = np.r_[rng.uniform(1e3, 4e3), rng.uniform(0.2, 1), rng.normal(0, 500, 10)]
    matrix = np.column_stack([np.ones(len(hours)), hours, *waves][:n])
    return Regression(matrix, truth[:n], rng.uniform(30, 100))


def epidemic(rng, n):
    """The exposed, the infectious, the susceptible and the recovered, by the day."""
    people = decades(rng, 3, 7)
    return Network(
        [([1, 2], [0, 1]), ([0], [1]), ([1], [3])],
        np.array([0.6 / people, 0.3, 0.15]) * rng.uniform(0.7, 1.4, 3),
        people * np.array([0.01, 0.005, 1, 0]),
        unknown=int(n > 3),
        duration=60,
        observed=[0, 1, 3],
        doubt=15,
    )


def drug_in_the_body(rng, n):
    """A dose in mg passes from the gut to the blood, to and from a tissue, and out, by the hour."""
    return Network(
        [([0], [1]), ([1], [2]), ([2], [1]), ([1], [])],
        np.array([0.8, 0.4, 0.25, 0.2]) * decades(rng, -0.2, 0.2, 4),
        np.array([decades(rng, 0, 3), 0, 0]),
        unknown=int(n > 4),
        duration=14,
        observed=[1, 2],
        doubt=25,
    )


def enzyme(rng, n):
    """A substrate binds to an enzyme, and leaves as it came or as the product, in mol/L."""
    level, pace = decades(rng, -7, -3), decades(rng, -2, 1)
    return Network(
        [([0, 1], [2]), ([2], [0, 1]), ([2], [1, 3])],
        pace * np.array([2 / level, 0.7, 0.8]) * decades(rng, -0.2, 0.2, 3),
        level * np.array([1, 0.4, 0, 0]),
        unknown=2 * (n > 4),
        duration=10 / pace,
        observed=[0, 1, 2, 3],
        doubt=10,
    )


SMOOTH = (springs, tumour_growth, claim_counts, spectral_line)
DESIGNS = (pipes, feed_mix, relay_site, channels)
REGRESSIONS = (impulse_response, mixture, tides)
NETWORKS = (epidemic, drug_in_the_body, enzyme)
