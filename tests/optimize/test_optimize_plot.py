"""nag_compat.plot: what is drawn is what the run did."""

import runpy
import shutil
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pytest
from optimize.objectives import CAMEL_BOUNDS, Recorded, camel, rosenbrock

from nag_compat import plot
from nag_compat.optimize import bobyqa, mcs, multistart

matplotlib.use("agg")
pytestmark = pytest.mark.plain_build


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def drawn(ax):
    ax.figure.canvas.draw()
    return {line.get_label(): line.get_xydata() for line in ax.lines}


def test_convergence():
    result = bobyqa(rosenbrock, [-1.2, 1])
    _, given = plt.subplots()
    assert plot.convergence(result, ax=given) is given
    lines = drawn(given)
    assert lines["evaluation"][:, 1].tolist() == result.history.tolist()
    assert lines["best so far"][-1].tolist() == [result.nfev, result.fun]
    assert given.get_yscale() == "log"
    for shift, scale in (0, "symlog"), (100, "linear"), (-1000, "linear"):
        shifted = mcs(lambda x, s: camel(x) + s, CAMEL_BOUNDS, shift, compatible=True)
        assert plot.convergence(shifted).get_yscale() == scale


def test_search_needs_no_further_evaluations():
    fun = Recorded(camel)
    result = mcs(fun, CAMEL_BOUNDS, compatible=True)
    ax = plot.search(result)
    lines = drawn(ax)
    assert lines["evaluation"].tolist() == fun.points
    assert np.vstack([lines["best"], lines["local minimum"]]).tolist() == result.xl.tolist()
    assert len(result.boxes) > 10
    assert lines["box"].reshape(-1, 6, 2)[:, [0, 2]].tolist() == result.boxes.tolist()
    assert [ax.get_xlim(), ax.get_ylim()] == CAMEL_BOUNDS
    assert len(ax.collections) == 1


def test_exact_contours_stay_within_the_bounds():
    fun = Recorded(lambda x, scale: scale * camel(x))
    plot.search(bobyqa(camel, [1, 1], bounds=[(0.5, None), (-2, 2)]), fun, (2,), grid=7)
    assert len(fun.points) == 49
    assert np.min(fun.points, axis=0).tolist() == [0.5, -2]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize(
    ("fun", "options"),
    [
        (camel, {"bounds": [None, (0, None)]}),
        (camel, {"bounds": [(1, 1), (-2, 2)]}),
        (camel, {"maxfev": 1}),
        (lambda x: 1.0, {}),
        (lambda x: np.nan, {}),
        (lambda x: 1.7e308 if x[0] > 0 else camel(x), {}),
        (lambda x: np.inf if x[0] > 0 else camel(x), {}),
    ],
)
def test_awkward_runs_can_be_drawn(fun, options, exact):
    result = mcs(fun, **{"bounds": CAMEL_BOUNDS, "compatible": True} | options)
    ax = plot.search(result, fun if exact else None, grid=10)
    assert len(drawn(ax)["evaluation"]) == result.nfev
    assert np.abs(ax.axis()).max() < 1e6
    assert len(drawn(plot.convergence(result))["evaluation"]) == result.nfev


def test_multistart_can_be_drawn():
    result = multistart(camel, CAMEL_BOUNDS, runs=3, seed=0)
    assert len(drawn(plot.search(result))["evaluation"]) == result.nfev


def test_what_cannot_be_drawn():
    with pytest.raises(ValueError, match="two variables, not 3"):
        plot.search(bobyqa(rosenbrock, [0, 0, 0], maxfev=5))
    with pytest.raises(TypeError, match="result must come from"):
        plot.convergence([1, 2])


def test_script_of_the_readme_picture(tmp_path):
    script = shutil.copy(Path(__file__).parents[2] / "docs/images/search.py", tmp_path)
    runpy.run_path(script)
    assert plt.imread(tmp_path / "search.png").std() > 0.05
