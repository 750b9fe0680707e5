"""Success is earned where F has noise, kinks, walls or failed runs, and the message says which."""

import math
import zlib

import numpy as np
import pytest
from problems import rough
from scipy.integrate import solve_ivp
from scipy.optimize import least_squares, linprog, rosen

from nag_compat.optimize import bobyqa, mcs

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")


def rotated_bowl(rng, n, condition, centre=1):
    root = np.linalg.qr(rng.standard_normal((n, n)))[0] * np.geomspace(1, condition**0.5, n)
    return lambda x: np.sum(((x - centre) @ root) ** 2)


def smile(truth, digits=17):
    """The residuals of a fit of five parameters to implied variances, and generous bounds."""
    strike = np.linspace(-0.4, 0.25, 21)

    def model(p):
        return p[0] + p[1] * (p[2] * (strike - p[3]) + np.hypot(strike - p[3], p[4]))

    data, box = model(truth).round(digits), [(-0.5, 0.5), (0, 2), (-1, 1), (-1, 1), (1e-3, 2)]
    return lambda p: 1e4 * (model(p) - data), np.array(box)


@pytest.mark.parametrize("centre", [0, 0.3])
def test_the_tip_of_a_cone(centre):
    result = bobyqa(lambda x: np.linalg.norm(x - centre), [1, 1])
    assert (result.success, result.fun < 1e-7) == (True, True)
    assert "kink" in result.message


@pytest.mark.parametrize("seed", range(6))
def test_a_minimax_regression(seed):
    rng = np.random.default_rng(seed)
    a, ones = rng.standard_normal((40, 4)) + rng.standard_normal((40, 1)), np.ones((40, 1))
    y = a @ [1, -2, 3, 0.5] + 0.3 * rng.standard_normal(40)
    rows = np.block([[a, -ones], [-a, -ones]])
    least = linprog([0, 0, 0, 0, 1], rows, np.r_[y, -y], bounds=(None, None)).fun
    result = bobyqa(lambda x: abs(a @ x - y).max(), np.zeros(4), maxfev=8000)
    assert (result.success, result.fun) == (True, pytest.approx(least, rel=1e-3))


def test_slight_noise_on_a_bowl_is_measured_and_passed_through():
    quick = 0
    for n in range(1, 13):
        rng = np.random.default_rng(n)
        exact = rotated_bowl(rng, n, 100)
        result = bobyqa(lambda x, f=exact, rng=rng: f(x) + 1e-3 * rng.normal(), np.zeros(n))
        assert (result.success, exact(result.x) < 5e-3) == (True, True), n
        assert 2e-4 < result.noise < 5e-3, n
        assert "fun has noise of about" in result.message
        quick += result.history[: 200 * n].min() < 0.01
    assert quick >= 10


@pytest.mark.parametrize("start", [(0, 0), (0.5, 0), (-0.6, 0.4)])
@pytest.mark.parametrize(
    ("penalty", "words"),
    [
        (lambda excess: 1e10, "edge of a jump"),
        (lambda excess: 1e3 * excess, "kink"),
        (lambda excess: np.nan, "edge of a region where fun fails"),
    ],
    ids=["jump", "kink", "NaN"],
)
def test_a_minimum_on_a_wall(penalty, words, start):
    result = bobyqa(lambda x: x[0] + 2 * x[1] + (penalty(x @ x - 1) if x @ x > 1 else 0), start)
    assert (result.success, result.fun) == (True, pytest.approx(-(5**0.5), rel=1e-4))
    assert (words in result.message, result.noise) == (True, 0)


@pytest.mark.parametrize("failure", [np.nan, 1e10])
def test_stray_failures_are_no_wall(failure):
    def flaky(x):
        return failure if zlib.crc32(x.tobytes()) % 20 == 0 else 1 + rosen(x)

    for start in np.random.default_rng(0).uniform(0.5, 2, (15, 8)):
        result = bobyqa(flaky, start)
        assert (result.success, result.fun) == (True, pytest.approx(1, abs=1e-5))
        assert "edge" not in result.message


def test_a_fit_whose_cost_has_relative_noise():
    dose = np.repeat(np.geomspace(1e-10, 1e-4, 10), 3)

    def model(p):
        return p[0] + (p[1] - p[0]) / (1 + (p[2] / dose) ** p[3])

    def exact(p):
        return np.sum((model(p) - data) ** 2) / 16

    truth, box = [10, 90, 3e-9, 1], [(-50, 50), (0, 300), (0, 1e-3), (0.1, 10)]
    data = model(truth) + 4 * np.random.default_rng(0).standard_normal(30)
    least = least_squares(lambda p: (model(p) - data) / 4, truth, x_scale=truth).cost * 2
    right = 0
    for rng in map(np.random.default_rng, range(20)):
        fun = lambda p, rng=rng: exact(p) * (1 + 0.01 * rng.standard_normal())  # noqa: E731
        result = bobyqa(fun, [0, 100, 1e-6, 1], bounds=box)
        right += result.success and exact(result.x) < 1.1 * least
    assert right >= 19


@pytest.mark.parametrize("n", [30, 45])
def test_six_digits_and_many_variables(n):
    rng = np.random.default_rng(0)
    exact = rotated_bowl(rng, n, 1e3, rng.uniform(-2, 2, n))
    result = bobyqa(lambda x: float(f"{100 + exact(x):.6g}"), np.zeros(n))
    assert (result.success, result.fun) == (True, pytest.approx(100, abs=0.005))


def test_the_bottom_of_a_ripple_is_not_the_minimum():
    result = bobyqa(lambda x: 1 + np.sum((x - 3) ** 2 + 1e-3 * np.sin(1e4 * x)), [1, 1, 1])
    assert (result.success, result.x) == (True, pytest.approx([3] * 3, abs=0.1))


@pytest.mark.parametrize("fun", [lambda x: abs(x - [1, 2]).max(), rosen], ids=["kink", "smooth"])
def test_no_run_that_is_cut_short_succeeds(fun):
    whole = bobyqa(fun, [0, 0.5])
    assert whole.success
    for maxfev in [*range(1, whole.nfev, 11), whole.nfev - 1]:
        assert bobyqa(fun, [0, 0.5], maxfev=maxfev).status == 1


def test_a_smooth_minimum_has_no_noise_and_a_stated_radius_no_check():
    result = bobyqa(lambda x: 1 + rosen(x), [0, 0])
    assert (result.success, result.noise, "noise" in result.message) == (True, 0, False)
    assert "not checked" in bobyqa(rosen, [0, 0], rhobeg=0.5).message


@pytest.mark.parametrize("family", rough.FAMILIES[:-1])
def test_families_as_users_write_them(family):
    problems = [rough.problem("tuning", family, seed) for seed in range(4)]
    results = [bobyqa(p.objective(), p.x0, bounds=p.local_bounds) for p in problems]
    right = [p.is_right(result.x) for p, result in zip(problems, results, strict=True)]
    assert sum(right) >= 3
    assert not any(r.success and not is_right for r, is_right in zip(results, right, strict=True))


@pytest.mark.parametrize("n", [5, 6])
def test_the_strong_search_owns_a_minimum_in_noise(n):
    def exact(x):
        return math.fsum(np.arange(1, n + 1) * (x - 1) ** 2)

    for rng in map(np.random.default_rng, range(10)):
        result = mcs(lambda x, rng=rng: 1 + exact(x) + 1e-3 * rng.standard_normal(), [(-5, 5)] * n)
        assert (result.success, exact(result.x) < 5e-3) == (True, True)
        assert 2e-4 < result.noise < 5e-3


def test_the_strong_search_does_not_succeed_while_it_is_falling():
    residuals, box = smile([0.003, 0.06, -0.398, 0.047, 0.173], digits=4)
    for maxfev in 2500, 20000:
        result = mcs(lambda p: np.sum(residuals(p) ** 2), box, maxfev=maxfev)
        least = 2 * least_squares(residuals, result.x, bounds=box.T).cost
        assert result.fun < least + 0.01 or not result.success
    assert result.success


def test_e05jbf_does_not_succeed_at_its_limit_while_it_is_falling():
    residuals, box = smile([0.01, 0.05, -0.4, 0.05, 0.2])
    result = mcs(lambda p: np.sum(residuals(p) ** 2), box, compatible=True)
    assert result.fun < 1e-3 or result.status == 1


@pytest.mark.plain_build
def test_e05jbf_does_not_take_the_jump_of_an_ode_solver_for_noise():
    def rates(time, y, p):
        return (p[0] - p[1] * y[1]) * y[0], (p[2] * y[0] - p[3]) * y[1]

    def model(p):
        return solve_ivp(rates, (0, 8), p[4:], t_eval=np.linspace(0, 8, 17), args=(p,)).y

    data = model(np.array([0.6, 0.03, 0.025, 0.8, 30, 5]))
    box = [(0.1, 1.5), (0.005, 0.1), (0.005, 0.1), (0.1, 1.5), (5, 80), (1, 20)]
    result = mcs(lambda p: np.sum((model(p) - data) ** 2), box, compatible=True)
    assert result.fun < 1 or not result.success
