"""Recorded runs of E04JCF and of NLopt's BOBYQA, and the problems that they are tested on."""

import ctypes
import ctypes.util
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from last_bit import changed
from problems.portable import rosenbrock

import nag_compat as nc

HUGE = np.finfo(float).max


@dataclass
class Problem:
    """The arguments of E04JCF. Bounds may be scalars, and NPT is 2 n + 1 unless given."""

    fun: Callable
    x0: object
    bl: object = -5.0
    bu: object = 5.0
    rhobeg: float = 0.5
    rhoend: float = 1e-6
    maxcal: int = 500
    npt: int | None = None

    def __post_init__(self):
        self.x0 = np.array(self.x0, dtype=float)
        self.bl = np.array(np.broadcast_to(self.bl, self.x0.shape), dtype=float)
        self.bu = np.array(np.broadcast_to(self.bu, self.x0.shape), dtype=float)
        if self.npt is None:
            self.npt = 2 * int(np.sum(self.bl != self.bu)) + 1


@dataclass
class Run:
    """The results, every call of OBJFUN, and each call of MONFUN as (rho, nf, f, x)."""

    x: np.ndarray
    f: float = np.nan
    nf: int = 0
    ifail: int = 0
    points: list = field(default_factory=list)
    values: list = field(default_factory=list)
    reports: list = field(default_factory=list)


def solve(problem):
    """Run E04JCF silently, and check the promises that hold for every run."""
    run = Run(problem.x0.copy())

    def objfun(n, x, f, iuser, ruser, inform):
        run.points.append(x.copy())
        run.values.append(changed(float(problem.fun(x)), x))
        return run.values[-1]

    def monfun(n, nf, x, f, rho, iuser, ruser, inform):
        run.reports.append((float(rho), int(nf), float(f), x.copy()))

    p = problem
    with np.errstate(all="ignore"):
        run.f, run.nf, run.ifail = nc.e04jcf(
            objfun, len(p.x0), p.npt, run.x, p.bl, p.bu, p.rhobeg, p.rhoend, monfun, p.maxcal,
            None, None, np.zeros(1, dtype=int), np.zeros(1), 1,
        )  # fmt: skip
    if run.ifail != 1:
        check_promises(problem, run)
    return run


def check_promises(problem, run):
    points, values = np.array(run.points), np.array(run.values)
    assert 1 <= run.nf == len(values) <= problem.maxcal
    assert run.ifail != 2 or run.nf == problem.maxcal
    assert np.all(np.isfinite(points) & (problem.bl <= points) & (points <= problem.bu))

    finite = np.where(np.isfinite(values), values, np.inf)
    if finite.min() < HUGE:
        assert run.f == finite.min()
        assert np.array_equal(run.x, points[finite.argmin()])
    else:
        assert run.ifail != 0
        assert run.f == HUGE

    radii = [problem.rhobeg] + [report[0] for report in run.reports]
    assert np.all(np.diff(radii) < 0)
    assert run.ifail != 0 or radii[-1] == problem.rhoend
    for _, nf, f, x in run.reports:
        assert f == finite[:nf].min()
        assert np.array_equal(x, points[finite[:nf].argmin()])


def nlopt_points(problem):
    """The points at which libnlopt's BOBYQA, which has NPT = 2 n + 1, evaluates the objective."""
    lib = ctypes.CDLL(ctypes.util.find_library("nlopt"))
    real, vector = ctypes.c_double, ctypes.POINTER(ctypes.c_double)
    points = []

    @ctypes.CFUNCTYPE(real, ctypes.c_uint, vector, vector, ctypes.c_void_p)
    def objective(n, x, gradient, data):
        points.append(np.array(x[:n]))
        return changed(float(problem.fun(points[-1])), points[-1])

    lib.nlopt_create.restype = ctypes.c_void_p
    algorithm = lib.nlopt_algorithm_from_string(b"LN_BOBYQA")
    handle = ctypes.c_void_p(lib.nlopt_create(algorithm, len(problem.x0)))
    lib.nlopt_set_min_objective(handle, objective, None)
    lib.nlopt_set_lower_bounds(handle, problem.bl.ctypes.data_as(vector))
    lib.nlopt_set_upper_bounds(handle, problem.bu.ctypes.data_as(vector))
    lib.nlopt_set_initial_step1(handle, real(problem.rhobeg))
    lib.nlopt_set_xtol_abs1(handle, real(problem.rhoend))
    lib.nlopt_set_maxeval(handle, problem.maxcal)
    x = problem.x0.copy()
    lib.nlopt_optimize(handle, x.ctypes.data_as(vector), ctypes.byref(real()))
    lib.nlopt_destroy(handle)
    return points


def quartic(x):
    """Powell's quartic, with the fourth powers formed by squaring twice."""
    a, b, c, d = x[0] + 10 * x[1], x[2] - x[3], x[1] - 2 * x[2], x[0] - x[3]
    return a * a + 5 * (b * b) + (c * c) * (c * c) + 10 * ((d * d) * (d * d))


def published_problem():
    """The problem for which NAG publishes E04JCF's results."""
    far = HUGE**0.25
    return Problem(quartic, [3, -1, 0, 1], [1, -2, -far, 1], [3, 0, far, 3], rhobeg=0.1)


def random_problem(seed, n=None):
    """A problem with active bounds, or rescues, or neither, and a feasible start."""
    rng = np.random.default_rng(seed)
    n = n or int(rng.integers(2, 12))
    matrix, centre = rng.normal(size=(n, n)), rng.normal(size=n)
    weights = 10 ** rng.uniform(-2, 2, n)
    families = [
        lambda x: np.sum((matrix @ (x - centre)) ** 2),
        lambda x: np.sum(weights * (x - centre) ** 4) + x[0] * x[1],
        lambda x: np.sum(np.sin(matrix @ x)) + 0.1 * (x @ x),
        lambda x: np.sum(np.abs(matrix @ (x - centre))),
        lambda x: centre @ x + 0.1 * (x[0] - x[-1]) ** 2,
        lambda x: 0.5 * x[0] * x[1] - np.sum(np.sqrt(weights) * x * x),
        rosenbrock,
    ]
    bl, bu = -rng.uniform(0.5, 4, n), rng.uniform(0.5, 4, n)
    x0 = np.clip(rng.normal(size=n), bl, bu)
    rhobeg = 10 ** rng.uniform(-4, -0.31)
    rhoend = rhobeg * 10 ** rng.uniform(-8, 0)
    return Problem(families[seed % len(families)], x0, bl, bu, rhobeg, rhoend, maxcal=300)
