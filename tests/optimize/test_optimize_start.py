"""mcs from a given start, and both solvers as parts of SciPy's own functions."""

import inspect
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from optimize.objectives import CAMEL_BOUNDS, CAMEL_MINIMA, SOLVERS, Recorded, bits, camel
from scipy import stats
from scipy.optimize import Bounds, minimize

from nag_compat.optimize import JournalError, bobyqa, descent, mcs

pytestmark = pytest.mark.filterwarnings("error")
both = pytest.mark.parametrize("compatible", [False, True])


@both
def test_search_starts_at_x0_and_leaves_its_valley(compatible):
    result = mcs(camel, CAMEL_BOUNDS, x0=[1.7, -0.8], compatible=compatible)
    assert result.points[0].tolist() == [1.7, -0.8]
    assert result.success
    assert result.fun == pytest.approx(CAMEL_MINIMA[0])


@both
@pytest.mark.parametrize(
    ("bounds", "x0", "first", "solution"),
    [
        ((-5, 5), [-5, 5], [-5, 5], [1, 1]),
        ((-5, 5), [-9, 1e300], [-5, 5], [1, 1]),
        ((0, 5), [5e-324, 1e-300], [5e-324, 1e-300], [1, 1]),
        (None, [0, -300], [0, -300], [1, 1]),
        ([(2, None), (None, 0)], [2, 0], [2, 0], [2, 0]),
        ([(-1e100, 1e100)], 7, [7], [1]),
        ([(-5, 5), (3, 3)], [2, 2], [2, 3], [1, 3]),
        ([(1, np.nextafter(1, 2)), (-5, 5)], [1, 4], [1, 4], [1, 1]),
        ([(2, 2), (3, 3)], [0, 0], [2, 3], [2, 3]),
    ],
)
def test_kinds_of_start(bounds, x0, first, solution, compatible):
    fun = Recorded(lambda x: np.sum((x - 1) ** 2))
    result = mcs(fun, bounds, x0=x0, compatible=compatible)
    assert fun.points[0] == first
    assert result.x == pytest.approx(solution, abs=1e-4)
    assert ((result.bounds[:, 0] <= fun.points) & (fun.points <= result.bounds[:, 1])).all()


@pytest.mark.parametrize("outside", [np.nan, 1e10])
@pytest.mark.parametrize("n", [2, 4, 6])
@pytest.mark.parametrize("radius", [1, 1e-2, 1e-4])
def test_small_feasible_region(outside, n, radius):
    rng = np.random.default_rng(n)
    units = 10 ** rng.uniform(-6, 6, n)
    centre, least = rng.uniform(10, 90, n), rng.uniform(-0.3, 0.3, n)

    def cost(x):
        z = (x / units - centre) / radius
        return 1 + np.sum(np.cumsum(z - least) ** 2) if z @ z < 1 else outside

    result = mcs(cost, np.outer(units, [0, 100]), x0=centre * units)
    assert result.success
    assert result.fun < 1 + 1e-5


@pytest.mark.parametrize("n", [2, 3, 4, 5, 6])
def test_valley_of_a_good_start_is_not_lost_among_others(n):
    rng = np.random.default_rng(n)
    for _ in range(4):
        least, axes = rng.uniform(-4, 4, n), np.linalg.qr(rng.normal(size=(n, n)))[0]

        def rastrigin(x, least=least, axes=axes):
            z = axes @ (x - least)
            return np.sum(z * z + 10 - 10 * np.cos(2 * np.pi * z))

        x0 = least + rng.uniform(-0.2, 0.2, n) @ axes
        assert mcs(rastrigin, (-5, 5), x0=x0, maxfev=40 * n).fun < 1e-3


@both
def test_start_with_workers_and_a_journal(compatible, tmp_path):
    fun, start = Recorded(camel), {"x0": [1, 9], "compatible": compatible}
    whole, path = mcs(camel, CAMEL_BOUNDS, **start), tmp_path / "journal"
    with ThreadPoolExecutor(3) as pool:
        options = {"executor": pool, "journal": path, "check_journal": False}
        mcs(fun, CAMEL_BOUNDS, maxfev=30, **start, **options)
        assert bits(mcs(fun, CAMEL_BOUNDS, **start, **options)) == bits(whole)
    assert len(fun.values) == whole.nfev
    for other in [1, 2], None:
        with pytest.raises(JournalError, match=r"x0 was \[1.0, 2.5\]"):
            mcs(camel, CAMEL_BOUNDS, x0=other, compatible=compatible, journal=path)


@pytest.mark.parametrize(
    ("x0", "bounds", "words"),
    [
        ([1, np.nan], CAMEL_BOUNDS, "x0 must be finite"),
        ([1, 2, 3], CAMEL_BOUNDS, "x0 has 3 elements"),
        ([1e200, 0], None, "x0 must be less than"),
    ],
)
def test_bad_start(x0, bounds, words):
    with pytest.raises(ValueError, match=words):
        mcs(camel, bounds, x0=x0)


def test_positional_arguments_keep_their_places():
    def scaled(x, factor):
        return factor * camel(x)

    expected = bits(mcs(camel, CAMEL_BOUNDS, maxfev=30))
    assert list(inspect.signature(mcs).parameters)[:3] == ["fun", "bounds", "args"]
    assert bits(mcs(scaled, CAMEL_BOUNDS, (1,), maxfev=30)) == expected
    assert bits(mcs(fun=scaled, bounds=CAMEL_BOUNDS, args=(1,), maxfev=30)) == expected
    assert pickle.loads(pickle.dumps(mcs)) is mcs


@pytest.mark.parametrize("bounds", [CAMEL_BOUNDS, Bounds(-2, 2), None])
def test_mcs_as_the_method_of_minimize(bounds):
    seen = []
    result = minimize(
        lambda x, a: a * camel(x), [1.7, -0.8], (1,), mcs, bounds=bounds, callback=seen.append
    )
    assert bits(result) == bits(mcs(camel, bounds, x0=[1.7, -0.8]))
    assert (result.fun, len(seen)) == (pytest.approx(CAMEL_MINIMA[0]), result.nit + 1)


def test_options_of_minimize(capsys):
    options = {"maxfun": 9, "disp": True, "compatible": True, "seed": 1}
    with pytest.warns(RuntimeWarning, match="mcs does not use seed, tol") as caught:
        assert minimize(camel, [1, 1], method=mcs, tol=1e-3, options=options).nfev == 9
    assert caught[0].filename == inspect.getfile(minimize)
    assert "nfev: 9" in capsys.readouterr().out
    with pytest.raises(ValueError, match="mcs takes bounds but no other constraints"):
        minimize(camel, [1, 1], method=mcs, constraints={"type": "eq", "fun": sum})


@pytest.mark.parametrize(("optimizer", "guess"), [(mcs, None), (mcs, [1, 1]), (bobyqa, [1, 1])])
def test_fit_of_a_distribution(optimizer, guess):
    data = np.random.default_rng(0).normal(30, 4, 50)
    fitted = stats.fit(stats.norm, data, [(0, 99), (0.1, 99)], guess=guess, optimizer=optimizer)
    assert fitted.success
    assert fitted.params == pytest.approx([data.mean(), data.std()], rel=1e-4)


@pytest.mark.parametrize("optimizer", [mcs, bobyqa])
def test_fit_with_a_whole_parameter_is_refused_unless_that_is_fixed(optimizer):
    data, guess = [5, 7, 4, 8, 6], [20, 0.5]
    with pytest.raises(ValueError, match="integrality"):
        stats.fit(stats.binom, data, [(10, 30), (0, 1)], guess=guess, optimizer=optimizer)
    fitted = stats.fit(stats.binom, data, [(20, 20), (0, 1)], guess=guess, optimizer=optimizer)
    assert fitted.params == pytest.approx([20, 0.3, 0], abs=1e-4)


@pytest.mark.parametrize("solve", SOLVERS.values(), ids=SOLVERS)
def test_integrality(solve):
    for none in None, False, [0, 0]:
        assert bits(solve(camel, integrality=none, maxfev=9)) == bits(solve(camel, maxfev=9))
    for some in True, [0, 1], [False] * 3:
        with pytest.raises(ValueError, match="integrality"):
            solve(camel, integrality=some)
    with pytest.raises(ValueError, match="integrality"):
        solve(camel, integrality=[1, 0], bounds=[(0.5, 0.5), (0, 1)])


def test_descent_is_bobyqa():
    assert bits(descent(camel, [1, 1])) == bits(bobyqa(camel, [1, 1]))
