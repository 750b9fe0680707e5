"""E04JCF evaluates the same points as Powell's BOBYQA, bit for bit."""

import ctypes.util
import json
from dataclasses import replace

import numpy as np
import pytest
from bobyqa_runs import Problem, nlopt_points, published_problem, random_problem, solve

TRACES = 13

needs_nlopt = pytest.mark.skipif(
    ctypes.util.find_library("nlopt") is None, reason="libnlopt is not installed"
)


@pytest.mark.parametrize("index", range(TRACES))
@pytest.mark.exact_path
def test_trace(reference, index):
    folder = reference / "bobyqa-traces"
    cases = json.loads((folder / "cases.json").read_text())["cases"]
    assert len(cases) == TRACES
    case = cases[index]
    formula = compile(case["formula"], case["name"], "eval")
    names = ["x0", "bl", "bu", "rhobeg", "rhoend", "maxcal", "npt"]
    run = solve(Problem(lambda x: eval(formula, {"np": np, "x": x}), *(case[k] for k in names)))

    trace = np.loadtxt(folder / case["trace"], delimiter=",", skiprows=1)
    assert np.column_stack([run.points, run.values])[:300].tobytes() == trace[:, 1:].tobytes()
    final = case["final"]
    assert (run.nf, run.ifail, run.f) == (final["nf"], final["ifail"], final["f"])
    reductions = [(r["rho"], r["nf"], r["f"]) for r in case["rho_reductions"]]
    assert [report[:3] for report in run.reports] == reductions


def test_published_monitor_calls():
    run = solve(published_problem())
    rho, nf, f, x = zip(*run.reports, strict=True)
    assert rho == pytest.approx([1e-2, 1e-3, 1e-4, 1e-5, 1e-6], rel=1e-12)
    assert nf[:3] == (25, 67, 77)
    assert f == pytest.approx([4.09399, 2.43397, 2.43379, 2.43379, 2.43379], abs=5e-6)
    assert x[0] == pytest.approx([1.60106, -0.103604, 0.451135, 1.02335], abs=5e-6)
    assert run.x == pytest.approx([1, -0.085232, 0.40930, 1], abs=5e-6)
    assert run.ifail == 0


def assert_same_points_as_nlopt(problem):
    assert np.array(solve(problem).points).tobytes() == np.array(nlopt_points(problem)).tobytes()


@needs_nlopt
@pytest.mark.parametrize("first", range(0, 420, 70))
def test_random_problems_match_nlopt(first):
    for seed in range(first, first + 70):
        assert_same_points_as_nlopt(random_problem(seed))


@needs_nlopt
@pytest.mark.parametrize("n", [15, 16, 17, 22, 33, 47, 70])
def test_larger_problems_match_nlopt(n):
    """These sizes reach every block and remainder of the kernels."""
    for seed in (2, 5, 6):
        assert_same_points_as_nlopt(replace(random_problem(seed, n), maxcal=12 * n))
