"""The models to report on. Tune nothing on them."""

import numpy as np
from numpy.random import Generator

from .base import Array, Model, between, compiled


@compiled
def _repulsion(x: Array, charges: Array) -> float:
    polar, azimuth, energy = x[::2], x[1::2], 0.0
    for i in range(len(charges)):
        for j in range(i):
            cosine = np.sin(polar[i]) * np.sin(polar[j]) * np.cos(azimuth[i] - azimuth[j])
            cosine += np.cos(polar[i]) * np.cos(polar[j])
            energy += charges[i] * charges[j] / np.sqrt(2 - 2 * cosine)
    return energy


def charges(rng: Generator) -> Model:
    """Find the least energy of unequal charges on a sphere."""
    count = between(rng, 5, 11)
    return Model([(0, np.pi), (0, 2 * np.pi)] * count, _repulsion, rng.uniform(0.3, 3, count))


@compiled
def _deviance(x: Array, sample: Array) -> float:
    density = np.zeros(len(sample))
    for weight, mean, deviation in x.reshape(-1, 3):
        density += weight / deviation * np.exp(-(((sample - mean) / deviation) ** 2) / 2)
    return -np.sum(np.log(density / np.sum(x[::3])))


def mixture(rng: Generator) -> Model:
    """Find the likeliest mixture of normal distributions for a sample of grain sizes."""
    count = between(rng, 3, 6)
    source = rng.integers(count, size=120)
    sample = rng.normal(rng.uniform(10, 90, count)[source], rng.uniform(1, 5, count)[source])
    return Model([(0.01, 1), (0, 100), (0.5, 20)] * count, _deviance, sample)


@compiled
def _pose(angles: Array, scene: Array) -> float:
    places, joint, cost = scene[::2] + 1j * scene[1::2], 0j, 0.02 * np.sum(angles**2)
    for heading in np.cumsum(angles):
        for _ in range(3):
            joint += np.exp(1j * heading) / (3 * len(angles))
            for post in places[1:]:
                cost += 20 * max(0.09 - abs(joint - post), 0)
    return cost + 10 * abs(joint - places[0])


def robot_arm(rng: Generator) -> Model:
    """Reach a point with a jointed arm, between posts."""
    places = rng.uniform(0.25, 0.75, 13) * np.exp(1j * rng.uniform(-2.5, 2.5, 13))
    return Model([(-2, 2)] * between(rng, 6, 16), _pose, places.view(float))


@compiled
def _bridge(x: Array, loads: Array) -> float:
    heights, areas = x[: len(loads) + 1], x[len(loads) + 1 :].reshape(2, -1)
    shear = np.sum(loads * np.arange(len(loads), 0, -1)) / len(heights)
    moment = mass = excess = 0.0
    for k, height in enumerate(heights):
        diagonal = np.hypot(1.5, height)
        chord_force = (moment + 1.5 * shear) / height
        for force, area, length in (
            (chord_force, areas[0, k], 3.0),
            (shear * diagonal / height, areas[1, k], diagonal),
        ):
            mass += 2 * 0.785 * area * length
            strength = min(16 * area, 2 * (area / length) ** 2)
            excess += max(abs(force) / strength - 1, 0)
        moment += 3 * shear
        shear -= loads[k] if k < len(loads) else 0
    return mass * (1 + 0.1 * np.sum(np.diff(heights) ** 2)) * (1 + 5 * excess)


def truss(rng: Generator) -> Model:
    """Lighten a truss whose bars may yield or buckle. Heights are in m and areas in cm²."""
    bays = between(rng, 3, 7)
    return Model([(0.3, 6)] * bays + [(1, 120)] * 2 * bays, _bridge, rng.uniform(20, 150, bays - 1))


@compiled
def _tracking(x: Array, plant: Array) -> float:
    loops, gains = len(x) // 3, x.reshape(-1, 3)
    state, integral, cost = np.zeros((loops, 3)), np.zeros(loops), 0.0
    for step in range(150):
        for i in range(loops):
            error = (step >= 20 * i) - state[i, 2]
            integral[i] += 0.2 * error
            slope = state[i, 1] - state[i, 2]
            drive = gains[i, 0] * error + gains[i, 1] * integral[i] - gains[i, 2] * slope
            state[i, 2] += 0.2 * slope
            state[i, 1] += 0.2 * (state[i, 0] - state[i, 1] + plant[i] * state[i - 1, 0])
            state[i, 0] += 0.2 * (min(max(drive, -4), 4) - state[i, 0]) / plant[loops + i]
            cost += 0.2 * (abs(error) + 0.02 * drive**2)
    return cost


def controllers(rng: Generator) -> Model:
    """Tune the PID controllers of coupled loops, whose valves saturate."""
    loops = between(rng, 2, 5)
    plant = np.r_[rng.uniform(-0.8, 0.8, loops), rng.uniform(0.5, 4, loops)]
    return Model([(0, 20), (0, 5), (0, 20)] * loops, _tracking, plant)


@compiled
def _impedances(x: Array) -> Array:
    logs = np.empty(32)
    for k, frequency in enumerate(10 ** np.linspace(-2, 3.5, 16)):
        induction = 7.9e-6j * frequency
        impedance = np.sqrt(induction * 10 ** x[-1])
        for resistivity, thickness in x[:-1].reshape(-1, 2)[::-1]:
            own = np.sqrt(induction * 10**resistivity)
            echo = (own - impedance) / (own + impedance) * np.exp(-2 * thickness * induction / own)
            impedance = own * (1 - echo) / (1 + echo)
        logs[2 * k], logs[2 * k + 1] = np.log(abs(impedance)), np.angle(impedance)
    return logs


@compiled
def _sounding(x: Array, readings: Array) -> float:
    return np.sum(((_impedances(x) - readings) / 0.02) ** 2)


def sounding(rng: Generator) -> Model:
    """Infer layers of rock from magnetotelluric readings. Resistivities are logarithmic."""
    layers = between(rng, 3, 7)
    truth = np.c_[rng.uniform(0.3, 3.5, layers), rng.uniform(100, 1500, layers)].ravel()
    readings = _impedances(np.r_[truth, rng.uniform(1, 3)]) + rng.normal(0, 0.02, 32)
    return Model([(-1, 5), (1, 3000)] * layers + [(-1, 5)], _sounding, readings)


@compiled
def _ranging(x: Array, data: Array) -> float:
    places, total = np.concatenate((data[:8], x)).reshape(-1, 2), 0.0
    for i, j, distance in data[8:].reshape(-1, 3):
        offset = places[int(i)] - places[int(j)]
        total += abs(np.hypot(offset[0], offset[1]) - distance)
    return total


def sensors(rng: Generator) -> Model:
    """Locate sensors from noisy ranges to neighbours and four beacons, by least deviations."""
    count = between(rng, 4, 11)
    places = rng.uniform(10, 90, (4 + count, 2))
    gaps = np.linalg.norm(places[:, None] - places, axis=2)
    ranges = [
        (i, j, gaps[i, j] + rng.normal(0, 0.5))
        for i in range(4, len(places))
        for j in np.argsort(gaps[i])[1:5]
    ]
    return Model([(0, 100)] * 2 * count, _ranging, np.r_[places[:4].ravel(), np.ravel(ranges)])


@compiled
def _blur(x: Array, glasses: Array) -> float:
    total = 0.0
    for field in (0.0, 0.07, 0.1):
        for pupil in (-10.0, -6.0, 0.0, 6.0, 10.0):
            place, way, index = 1j * pupil, np.exp(1j * field), 1.0
            for k, (curvature, thickness) in enumerate(x.reshape(-1, 2)):
                # The ray meets the sphere c |p|² = 2 Re p, and bends there by Snell's law.
                half = way.real - curvature * (place * way.conjugate()).real
                height = curvature * abs(place) ** 2 - 2 * place.real
                cosine = np.sqrt(half**2 - curvature * height)
                place += way * height / (half + cosine)
                ratio = index / (1.0 if k % 2 else glasses[k // 2])
                bent = np.sqrt(1 - ratio**2 * (1 - cosine**2))
                way = ratio * way + (bent - ratio * cosine) * (1 - curvature * place)
                place, index = place - thickness, index / ratio
            image = place.imag + (40 - place.real) * way.imag / way.real
            total += (image - 60 * np.tan(field)) ** 2
    return np.sqrt(total / 15)


def lens(rng: Generator) -> Model:
    """Sharpen the image of a lens, in mm. F is NaN if a ray is lost."""
    count = between(rng, 2, 5)
    return Model([(-0.06, 0.06), (1, 15)] * 2 * count, _blur, rng.uniform(1.48, 1.8, count))


@compiled
def _infidelity(x: Array, detunings: Array) -> float:
    total = 0.0
    for detuning in detunings:
        up, down = 1 + 0j, 0j
        for amplitude, phase in x.reshape(-1, 2):
            rate = np.hypot(amplitude, detuning)
            stay = np.cos(rate / 2) - 1j * np.sin(rate / 2) * detuning / rate
            flip = -1j * np.sin(rate / 2) * amplitude / rate * np.exp(1j * phase)
            up, down = stay * up - flip.conjugate() * down, flip * up + stay.conjugate() * down
        total += abs(up) ** 2
    return total / len(detunings)


def pulses(rng: Generator) -> Model:
    """Invert spins over a band of detunings by a train of pulses."""
    detunings = np.linspace(-1, 1, 12) * rng.uniform(1.5, 3)
    return Model([(0, 3), (0, 2 * np.pi)] * between(rng, 3, 10), _infidelity, detunings)


@compiled
def _resonance(x: Array, modes: Array) -> float:
    worst = 0.0
    for frequency in np.linspace(0.5, 3.5, 120):
        compliance = np.sum(1 / (modes**2 - frequency**2 + 0.02j * frequency * modes))
        stiffness = 1 / compliance
        for mass, pitch, damping in x.reshape(-1, 3):
            spring = pitch**2 + 2j * damping * pitch * frequency
            stiffness -= mass * frequency**2 * spring / (spring - frequency**2)
        worst = max(worst, 1 / abs(stiffness))
    return worst + 30 * np.sum(x[::3])


def dampers(rng: Generator) -> Model:
    """Tune mass dampers against the worst resonance of a floor."""
    bounds = [(0.001, 0.1), (0.4, 4), (0.005, 0.4)] * between(rng, 2, 6)
    return Model(bounds, _resonance, np.array([1, 1.8, 2.7]) * rng.uniform(0.85, 1.15, 3))


MODELS = (charges, mixture, robot_arm, truss, controllers, sounding, sensors, lens, pulses, dampers)
