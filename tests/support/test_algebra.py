"""The small dense linear algebra and the sorting, against NumPy and closed forms."""

import numpy as np
import pytest
from internals import caller, symmetric

# The factorisation takes four columns in a pass, so every remainder is here more than once.
SIZES = [*range(1, 14), 30]


@pytest.fixture
def call(run_program):
    return caller(run_program, "algebra_calls.f90")


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def test_dot_adds_from_left_to_right(call, rng):
    a, b = rng.normal(size=(2, 37)) * 10 ** rng.uniform(-3, 3, 37)
    assert call("dot", 37, a, b)[0] == np.cumsum(a * b)[-1]
    assert call("dot", 4, [1, 1e20, -1e20, 2], np.ones(4))[0] == 2


def test_outer_product_keeps_exact_symmetry(call, rng):
    a, v = symmetric(rng, rng.normal(size=7)), rng.normal(size=7) * [1, 0, 1, 1, 0, 1, 1]
    total = call("add_outer_product", 7, a, -0.3, v).reshape(7, 7)
    assert total == pytest.approx(a - 0.3 * np.outer(v, v), rel=0, abs=1e-15)
    assert np.array_equal(total, total.T)


def test_factor_is_choleskys_and_the_upper_triangle_is_left_alone(call, rng):
    for n in SIZES:
        a, junk = symmetric(rng, rng.uniform(0.1, 10, n)), np.triu(np.full((n, n), 77.0), 1)
        solved, *factor = call("factorise", n, np.tril(a) + junk)
        assert solved
        expected = np.linalg.cholesky(a) + junk
        assert factor == pytest.approx(expected.ravel(order="F"), rel=0, abs=1e-13)


@pytest.mark.parametrize("condition", [1e1, 1e6, 1e12])
def test_solution_is_backward_stable_in_any_units(call, rng, condition):
    for n in SIZES:
        a, b = symmetric(rng, np.geomspace(1, 1 / condition, n)), rng.normal(size=n)
        units = 10 ** rng.uniform(-10, 10, n)
        solved, *scaled = call("solve_positive", n, a * np.outer(units, units), b * units)
        x = scaled * units
        assert solved
        assert np.linalg.norm(a @ x - b) <= 1e-14 * np.linalg.norm(x)


def test_system_may_be_the_leading_part_of_its_matrix(call, rng):
    a, b = symmetric(rng, rng.uniform(1, 5, 6)), rng.normal(size=6)
    solved, *x = call("solve_leading", 7, np.pad(a, (0, 1), constant_values=-9), b)
    assert solved
    assert x == pytest.approx(np.linalg.solve(a, b), rel=0, abs=1e-14)


@pytest.mark.parametrize(
    ("a", "b"),
    [
        pytest.param([[0, 0], [0, 0]], [1, 1], id="zero"),
        pytest.param([[1, 2], [2, 1]], [1, 1], id="indefinite"),
        pytest.param([[4, 2], [2, 1]], [1, 1], id="singular"),
        pytest.param([[1, 1], [1, 1 + 2**-52]], [1, 1], id="singular but for rounding"),
        pytest.param([[1e-50, 1e200], [1e200, 1]], [1, 1], id="enormous factor"),
        pytest.param([[1e-50, 0], [0, 1]], [1e270, 1], id="enormous on the way down"),
        pytest.param([[1e-50, 0], [0, 1]], [1e20, 1], id="enormous on the way up"),
    ],
)
def test_unsafe_system_is_refused_without_an_exception(call, a, b):
    assert not call("solve_positive", 2, a, b)[0]


@pytest.mark.parametrize("scale", [1.0, 1e-200, 1e200])
def test_rotations_find_the_eigenvalues_and_their_axes(call, rng, scale):
    for n in SIZES:
        # Rounding them makes some equal, and some 0.
        eigenvalues = np.sort(rng.uniform(-3, 3, n).round())
        a = symmetric(rng, eigenvalues)
        diagonal, axes = call("diagonalise", n, scale * a).reshape(2, n, n).transpose(0, 2, 1)
        found = np.diag(diagonal) / scale
        assert np.sort(found) == pytest.approx(eigenvalues, rel=0, abs=1e-8)
        assert axes.T @ axes == pytest.approx(np.eye(n), rel=0, abs=1e-13)
        assert axes * found @ axes.T == pytest.approx(a, rel=0, abs=1e-8)


def test_uncoupled_coordinate_is_left_exactly_as_it_is(call):
    a = [[2, 0, 1], [0, 0.1, 0], [1, 0, 2]]
    diagonal, axes = call("diagonalise", 3, a).reshape(2, 3, 3)
    assert diagonal.tolist() == np.diag([1, 0.1, 3]).tolist()
    assert axes[1].tolist() == axes[:, 1].tolist() == [0, 1, 0]


def test_sort_puts_the_lower_index_first_on_a_tie(call, rng):
    for n in [*SIZES, 100, 300]:
        keys = rng.choice([-np.inf, np.inf, *rng.normal(size=n // 2)], n)
        order = call("sort_indices", n, keys, rng.permutation(n) + 1)
        assert np.array_equal(order - 1, np.argsort(keys, kind="stable"))
