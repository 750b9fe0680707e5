"""The models to tune on."""

import numpy as np
from numpy.random import Generator

from .base import Array, Model, between, compiled


@compiled
def _morse(x: Array, stiffness: Array) -> float:
    atoms, energy = x.reshape(-1, 3), 0.0
    for i in range(len(atoms)):
        for j in range(i):
            bond = np.exp(stiffness[0] * (1 - np.sqrt(np.sum((atoms[i] - atoms[j]) ** 2))))
            energy += bond * (bond - 2)
    return energy


def cluster(rng: Generator) -> Model:
    """Find the least energy of atoms under Morse's potential."""
    return Model([(-1.5, 1.5)] * 3 * between(rng, 4, 7), _morse, rng.uniform(3, 8, 1))


@compiled
def _peaks(x: Array, spectrum: Array) -> float:
    places, misfit = np.arange(len(spectrum)) / len(spectrum), -spectrum
    for height, middle, width in x.reshape(-1, 3):
        misfit += height / (1 + ((places - middle) / width) ** 2)
    return np.sum(misfit**2)


def spectrum(rng: Generator) -> Model:
    """Fit Lorentzian peaks to a noisy spectrum."""
    count, places = between(rng, 2, 5), np.arange(50) / 50
    clean = sum(
        rng.uniform(1, 5) / (1 + ((places - rng.random()) / rng.uniform(0.02, 0.1)) ** 2)
        for _ in range(count)
    )
    return Model([(0, 8), (0, 1), (0.002, 0.2)] * count, _peaks, clean + rng.normal(0, 0.05, 50))


@compiled
def _response(x: Array, band: Array) -> float:
    misfit = 0.0
    for frequency in np.linspace(0, np.pi, 24):
        z, gain = np.exp(-1j * frequency), x[0] + 0j
        for zero, zero_angle, pole, pole_angle in x[1:].reshape(-1, 4):
            gain *= 1 - 2 * zero * np.cos(zero_angle) * z + (zero * z) ** 2
            gain /= 1 - 2 * pole * np.cos(pole_angle) * z + (pole * z) ** 2
        misfit += (abs(gain) - (band[0] < frequency < band[1])) ** 2
    return misfit


def recursive_filter(rng: Generator) -> Model:
    """Place the poles and zeros of a band-pass filter."""
    bounds = [(0, 1)] + [(0, 1.2), (0, np.pi), (0, 0.98), (0, np.pi)] * between(rng, 2, 4)
    return Model(bounds, _response, rng.uniform([-0.5, 1.4], [1, 2.4]))


@compiled
def _crowding(x: Array, unused: Array) -> float:
    least = np.inf
    for i in range(0, len(x), 2):
        for j in range(0, i, 2):
            least = min(least, np.hypot(x[i] - x[j], x[i + 1] - x[j + 1]))
    return -least


def packing(rng: Generator) -> Model:
    """Spread points in a square, as far apart as they will go."""
    return Model([(0, 1)] * 2 * between(rng, 4, 10), _crowding)


@compiled
def _journeys(x: Array, homes: Array) -> float:
    total = 0.0
    for east, north in homes.reshape(-1, 2):
        total += np.hypot(x[::2] - east, x[1::2] - north).min()
    return total


def depots(rng: Generator) -> Model:
    """Site depots for customers who go to the nearest."""
    bounds, towns = [(0, 1)] * 2 * between(rng, 3, 9), rng.random((12, 2))
    homes = towns[rng.integers(12, size=50)] + rng.normal(0, 0.05, (50, 2))
    return Model(bounds, _journeys, homes.ravel())


@compiled
def _neurons(x: Array, outputs: Array) -> float:
    inputs, misfit = 2 * np.arange(len(outputs)) / len(outputs) - 1, x[-1] - outputs
    for weight, slope, bias in x[:-1].reshape(-1, 3):
        misfit += weight * np.tanh(slope * inputs + bias)
    return np.sum(misfit**2)


def network(rng: Generator) -> Model:
    """Fit a small neural network to a noisy wave."""
    bounds = [(-3, 3), (-10, 10), (-8, 8)] * between(rng, 2, 6) + [(-3, 3)]
    wave = np.sin(rng.uniform(3, 7) * np.linspace(-1, 1, 30) + rng.random())
    return Model(bounds, _neurons, wave + rng.normal(0, 0.05, 30))


@compiled
def _swing(torques: Array, unused: Array) -> float:
    angle = speed = 0.0
    for torque in np.repeat(torques, 5):
        speed += 0.12 * (torque - np.sin(angle) - 0.05 * speed)
        angle += 0.12 * speed
    return 0.05 * np.sum(torques**2) + 10 * (1 + np.cos(angle)) + speed**2


def pendulum(rng: Generator) -> Model:
    """Swing a pendulum upright with a weak motor."""
    return Model([(-0.7, 0.7)] * between(rng, 10, 22), _swing)


@compiled
def _reflection(layers: Array, spacing: Array) -> float:
    total = 0.0
    for wavelength in 420 + spacing[0] * np.arange(14):
        electric, magnetic = 1 + 0j, 1.52 + 0j
        for k, thickness in enumerate(layers):
            index = 1.38 if k % 2 else 2.3
            phase = 2 * np.pi * index * thickness / wavelength
            c, s = np.cos(phase), 1j * np.sin(phase)
            electric, magnetic = (
                c * electric + s * magnetic / index,
                s * index * electric + c * magnetic,
            )
        total += abs((electric - magnetic) / (electric + magnetic)) ** 4
    return total


def coating(rng: Generator) -> Model:
    """Choose the layers of an antireflection coating, in nm."""
    return Model([(0, 250)] * between(rng, 6, 16), _reflection, rng.uniform(20, 35, 1))


@compiled
def _path_error(x: Array, targets: Array) -> float:
    ground, crank, coupler, rocker, along, across = x[:6]
    total = 0.0
    for k, angle in enumerate(x[6:]):
        joint = crank * np.exp(1j * angle)
        gap = ground - joint
        cosine = (coupler**2 + abs(gap) ** 2 - rocker**2) / (2 * coupler * abs(gap))
        if abs(cosine) > 1:
            total += 1e3 * abs(cosine)
            continue
        pen = joint + complex(along, across) * np.exp(1j * (np.angle(gap) + np.arccos(cosine)))
        total += abs(pen - complex(targets[2 * k], targets[2 * k + 1])) ** 2
    return total


def linkage(rng: Generator) -> Model:
    """Make four bars draw a path, with a penalty where they cannot close."""
    count = between(rng, 4, 8)
    targets = np.c_[np.linspace(2, 6, count), rng.normal(4, 0.6, count)]
    return Model([(1, 10)] * 4 + [(-10, 10)] * 2 + [(0, 6.3)] * count, _path_error, targets.ravel())


@compiled
def _lost_power(x: Array, winds: Array) -> float:
    total = 0.0
    for wind in winds:
        sites = (x[::2] + 1j * x[1::2]) * np.exp(-1j * wind)
        for site in sites:
            deficit = 0.0
            for offset in site - sites:
                if offset.real > 0:
                    width = 0.05 + 0.1 * offset.real
                    deficit += (1e-3 / width**2) ** 2 * np.exp(-((offset.imag / width) ** 2))
            total -= (1 - np.sqrt(deficit)) ** 3
    return total


def wind_farm(rng: Generator) -> Model:
    """Keep turbines out of each other's wakes."""
    return Model([(0, 1)] * 2 * between(rng, 5, 10), _lost_power, rng.uniform(0, 6.3, 6))


@compiled
def _gearbox(x: Array, weight: Array) -> float:
    face, module, teeth, length_1, length_2, shaft_1, shaft_2 = x
    pitch = module * teeth
    mass = (
        0.7854 * face * module**2 * (3.3333 * teeth**2 + 14.9334 * teeth - 43.0934)
        - 1.508 * face * (shaft_1**2 + shaft_2**2)
        + 7.4777 * (shaft_1**3 + shaft_2**3)
        + 0.7854 * (length_1 * shaft_1**2 + length_2 * shaft_2**2)
    )
    for load in (
        27 / (face * module * pitch),
        397.5 / (face * pitch**2),
        1.93 * length_1**3 / (pitch * shaft_1**4),
        1.93 * length_2**3 / (pitch * shaft_2**4),
        np.sqrt((745 * length_1 / pitch) ** 2 + 16.9e6) / (110 * shaft_1**3),
        np.sqrt((745 * length_2 / pitch) ** 2 + 157.5e6) / (85 * shaft_2**3),
        pitch / 40,
        5 * module / face,
        face / (12 * module),
        (1.5 * shaft_1 + 1.9) / length_1,
        (1.1 * shaft_2 + 1.9) / length_2,
    ):
        mass += weight[0] * max(load - 1, 0)
    return mass


def speed_reducer(rng: Generator) -> Model:
    """Lighten Golinski's gearbox, whose constraints are penalties."""
    bounds = [(2.4, 4), (0.6, 0.85), (15, 28), (7, 8.5), (7, 8.8), (2.9, 4), (4.8, 5.8)]
    return Model(bounds, _gearbox, 10 ** rng.uniform(4, 6, 1))


@compiled
def _rings(x: Array, data: Array) -> float:
    radius = np.sqrt(np.sum((x - data[1:]) ** 2))
    if data[0]:
        return 0.1 * radius**2 - np.cos(5 * radius)
    return 1 - np.cos(2 * np.pi * radius) + 0.1 * radius


def ripples(rng: Generator) -> Model:
    """Find the middle of concentric ripples. This one may have as few as 2 variables."""
    n = between(rng, 2, 10)
    return Model([(-10, 10)] * n, _rings, np.r_[rng.integers(2), rng.uniform(-5, 5, n)])


@compiled
def _fuel(x: Array, orbits: Array) -> float:
    radii, dates = orbits[::2], np.cumsum(x)
    places = radii * np.exp(1j * (orbits[1::2] + dates * radii**-1.5))
    velocities = 1j * places * radii**-1.5
    total, arriving = 0.02 * np.sum(x[1:]), 0j
    for k in range(1, len(x)):
        cruise = (places[k] - places[k - 1]) / x[k]
        leaving = cruise - velocities[k - 1]
        total += abs(abs(leaving) - abs(arriving)) + 0.3 * abs(leaving - arriving)
        arriving = cruise - velocities[k]
    return total


def tour(rng: Generator) -> Model:
    """Time the straight legs of a flight between bodies on circular orbits."""
    n = between(rng, 6, 14)
    orbits = np.c_[rng.uniform(0.6, 2.5, n), rng.uniform(0, 6.3, n)]
    return Model([(0, 20)] + [(0.3, 10)] * (n - 1), _fuel, orbits.ravel())


MODELS = (
    *(cluster, spectrum, recursive_filter, packing, depots, network, pendulum),
    *(coating, linkage, wind_farm, speed_reducer, ripples, tour),
)
