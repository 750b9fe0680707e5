"""Fits of mass-action models through an adaptive solver, whose changes of step make F jump."""

from typing import NamedTuple

import numba
import numpy as np

from .base import NOISES, SHARE, fit

TIGHT = 1e-8
_MOST_STEPS = 20_000


class Network(NamedTuple):
    """Reactions of up to two reactants. The parameters are their rates, then some first amounts."""

    #: For each reaction, the species that it uses up and those that it makes.
    reactions: list[tuple[list[int], list[int]]]
    rates: np.ndarray
    amounts: np.ndarray
    #: How many of the first amounts are fitted.
    unknown: int
    duration: float
    observed: list[int]
    #: The upper bounds are up to this many times the truth. A start is off by up to its root.
    doubt: float


@numba.njit(cache=True)
def _slope(reactants, changes, rates, y, slope):
    for i in range(len(y)):
        slope[i] = 0.0
    for j in range(len(reactants)):
        flow = rates[j]
        for k in range(2):
            if reactants[j, k] >= 0:
                flow *= y[reactants[j, k]]
        for i in range(len(y)):
            slope[i] += changes[j, i] * flow


@numba.njit(cache=True)
def _integrate(reactants, changes, parameters, amounts, times, rtol, atol):
    """Bogacki and Shampine's pair, with Hermite interpolation. NaN marks times never reached."""
    m, fitted = len(amounts), len(parameters) - len(reactants)
    path, work = np.full((len(times), m), np.nan), np.empty((6, m))
    y, new, k1, k2, k3, k4 = work[0], work[1], work[2], work[3], work[4], work[5]
    for i in range(m):
        y[i] = parameters[len(reactants) + i] if i < fitted else amounts[i]
    _slope(reactants, changes, parameters, y, k1)
    t, h, row = 0.0, times[-1] / 100, 0
    for _ in range(_MOST_STEPS):
        for i in range(m):
            new[i] = y[i] + h * k1[i] / 2
        _slope(reactants, changes, parameters, new, k2)
        for i in range(m):
            new[i] = y[i] + 0.75 * h * k2[i]
        _slope(reactants, changes, parameters, new, k3)
        for i in range(m):
            new[i] = y[i] + h * (2 * k1[i] + 3 * k2[i] + 4 * k3[i]) / 9
        _slope(reactants, changes, parameters, new, k4)
        error = 1e-30
        for i in range(m):
            gap = h * (-5 * k1[i] + 6 * k2[i] + 8 * k3[i] - 9 * k4[i]) / 72
            error += (gap / (atol + rtol * max(abs(y[i]), abs(new[i])))) ** 2 / m
        if error <= 1:
            while row < len(times) and times[row] <= t + h:
                s = (times[row] - t) / h
                for i in range(m):
                    rise = new[i] - y[i]
                    bend = (1 - 2 * s) * rise + h * ((s - 1) * k1[i] + s * k4[i])
                    path[row, i] = y[i] + s * (rise + (s - 1) * bend)
                row += 1
            if row == len(times):
                break
            t += h
            for i in range(m):
                y[i], k1[i] = new[i], k4[i]
        h *= min(5.0, 0.9 * error ** (-1 / 6)) if error < 1e4 else 0.2
    return path


def simulator(network, times):
    """Return the amounts at the times, as a function of the parameters and the tolerance."""
    reactants = np.array([[*used, -1, -1][:2] for used, _ in network.reactions])
    amounts, species = np.array(network.amounts, float), range(len(network.amounts))
    changes = np.array(
        [[made.count(i) - used.count(i) for i in species] for used, made in network.reactions],
        float,
    )
    floor = 1e-3 * amounts[amounts > 0].min()
    return lambda p, rtol: _integrate(reactants, changes, p, amounts, times, rtol, rtol * floor)


def loosely_solved(rng, network):
    """Chi-squared for data with errors of 2% to 5%, with a solver's tolerance of 1e-4 to 3e-3."""
    truth = np.r_[network.rates, network.amounts[: network.unknown]]
    simulate = simulator(network, network.duration * np.linspace(0.02, 1, 15))
    clean, rtol = simulate(truth, TIGHT), 10 ** rng.uniform(-4, -2.5)
    errors = rng.uniform(0.02, 0.05) * clean.max(axis=0)
    data = clean + errors * rng.standard_normal(clean.shape)
    weights = np.isin(range(len(errors)), network.observed) / errors

    def residuals(p, rtol=TIGHT):
        return ((simulate(p, rtol) - data) * weights).ravel()

    def observe(p, stream):
        r = residuals(np.ascontiguousarray(p), rtol)
        return r @ r

    def guess():
        return truth * network.doubt ** rng.uniform(-0.5, 0.5, len(truth))

    upper = truth * network.doubt ** rng.uniform(0.6, 1, len(truth))
    smooth = fit(residuals, truth, guess, np.c_[0 * upper, upper])
    nearby = smooth.best * (1 + 0.003 * rng.standard_normal((12, len(truth))))
    noise = np.sqrt(np.mean([(observe(p, None) - smooth.exact(p)) ** 2 for p in nearby]))
    noise = max(float(noise), SHARE * smooth.least / NOISES)
    return smooth._replace(observe=observe, noise=noise, name=f"rtol = {rtol:.0e}")
