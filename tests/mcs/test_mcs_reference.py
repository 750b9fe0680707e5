"""E05JBF against NAG's published figures and against the reference traces."""

import json

import numpy as np
import pytest
from mcs_run import SQUARE, assert_sound, peaks, solve
from problems.dixon_szego import PROBLEMS

TRACES = [
    "peaks_default",
    "peaks_user_list",
    "peaks_no_local",
    "peaks_linesearch_init",
    "shekel5",
    "shekel10",
    "hartman3",
    "hartman6",
    "goldstein_price",
    "branin",
    "shubert",
    "rosenbrock2",
    "sines_1d",
    "coupled_10d",
    "unbounded_2d",
    "boundary_3d",
]
BARE, CHECKED = "Closing Check = OFF", "Closing Check = ON"
#: The closing check goes on after these. The last two end with one free variable, and so no model.
IN_DOUBT = ("peaks_linesearch_init", "sines_1d", "boundary_3d")
LOCAL_MINIMISER = [-1.34740, 0.20452]
GLOBAL_MINIMISER = [0.22828, -1.62553]
PYTHON_EXAMPLE = [
    "Function Evaluations Limit = 100000",
    "Local Searches Tolerance = 1e-10",
    "Splits Limit = 20",
    "Static Limit = 8",
    "Local Searches Limit = 40",
]


def close_to(expected):
    return pytest.approx(np.array(expected), rel=1e-6, abs=1e-6)


def load_cases(reference):
    cases = json.loads((reference / "mcs-traces" / "cases.json").read_text())["cases"]
    return {case["name"]: case for case in cases}


def test_every_trace_is_replayed(reference):
    assert list(load_cases(reference)) == TRACES


@pytest.mark.parametrize(
    ("name", "option"),
    [(name, BARE) for name in TRACES]
    + [(name, CHECKED) for name in TRACES if name not in IN_DOUBT],
)
@pytest.mark.exact_path
def test_trace_replays(reference, name, option):
    case = load_cases(reference)[name]
    columns = range(2, case["n"] + 3)
    path = reference / "mcs-traces" / case["trace"]
    trace = np.loadtxt(path, delimiter=",", skiprows=1, usecols=columns)
    remaining = enumerate(trace, 1)

    def recorded_value(x):
        call, row = next(remaining)
        assert x == close_to(row[:-1]), f"call {call}"
        return float(row[-1])

    given = case["init_list"]
    run = solve(
        recorded_value,
        list(zip(case["bl"], case["bu"], strict=True)),
        [option, *(f"{key} = {case['options'][key]}" for key in case["options_not_default"])],
        iinit=case["iinit"],
        rows=given["list"] if case["iinit"] == 3 else None,
        initpt=given["initpt"],
    )

    assert (run.calls, run.ifail) == (len(trace), case["ifail"])
    assert run.counters == case["counters"]
    assert run.x == close_to(case["x"])
    assert run.obj == close_to(case["obj"])
    assert close_to(case["basket_x"]) == run.reports[-1].xbaskt.T
    assert run.rows == [close_to(row) for row in given["list"]]
    assert run.initpt.tolist() == given["initpt"]
    assert_sound(run)


def test_boxes_of_the_published_plot(reference):
    path = reference / "published" / "peaks_monit_boxes.csv"
    published = np.loadtxt(path, delimiter=",", skiprows=1)
    run = solve(peaks, SQUARE, PYTHON_EXAMPLE)
    boxes = [[r.boxl[0], r.boxu[0], r.boxl[1], r.boxu[1]] for r in run.reports]
    assert np.array(boxes) == pytest.approx(published[:, 1:5], rel=0, abs=1e-6)
    assert [r.icount[3] for r in run.reports] == published[:, 5].tolist()


def test_sweeps_of_the_published_plot():
    run = solve(peaks, SQUARE, PYTHON_EXAMPLE)
    visits = np.bincount([report.icount[3] for report in run.reports])[1:]
    assert visits.tolist() == [18, 17, 17, 17, 17, 16, 16, 14, 14, 14, 13, 13, 13, 13]
    assert_sound(run)


def test_counters_of_the_e05jbf_example():
    run = solve(peaks, SQUARE)
    boxes, local_calls, *others = run.reports[-1].icount
    assert (run.ifail, boxes, others) == (0, 228, [13, 12, 5, 7])
    assert (20 * ((run.calls + 10) // 20), 15 * ((local_calls + 7) // 15)) == (200, 90)
    assert run.reports[-1].xbaskt.T.round(5).tolist() == [LOCAL_MINIMISER, GLOBAL_MINIMISER]
    assert (run.x.round(5).tolist(), round(run.obj, 5)) == (GLOBAL_MINIMISER, -6.55113)


def test_counters_of_the_e05jcf_example():
    options = [
        "Function Evaluations Limit = 100000",
        "Local Searches Limit = 40",
        "Static Limit = 8",
        f"Local Searches Tolerance = {2.0**-26}",
    ]
    run = solve(peaks, SQUARE, options, rows=[[-3, -1, 3], [-3, 0, 3]])
    boxes, local_calls, *others = run.reports[-1].icount
    assert (run.ifail, boxes, others) == (0, 180, [9, 9, 5, 6])
    assert (10 * ((run.calls + 5) // 10), 10 * ((local_calls + 5) // 10)) == (190, 100)
    assert run.reports[-1].xbaskt.T.round(5).tolist() == [GLOBAL_MINIMISER, LOCAL_MINIMISER]
    assert (run.x.round(5).tolist(), round(run.obj, 5)) == (GLOBAL_MINIMISER, -6.55113)


@pytest.mark.parametrize(
    ("name", "calls"),
    list(zip(PROBLEMS, [133, 110, 126, 119, 111, 52, 30, 42, 47], strict=True)),
)
@pytest.mark.exact_path
def test_dixon_szego_problem_reaches_its_target(name, calls):
    function, bounds, minimum = PROBLEMS[name]
    options = [f"Target Objective Value = {minimum}", "Target Objective Error = 1e-4"]
    run = solve(function, bounds, options)
    assert (run.ifail, run.calls) == (0, calls)
    assert -1e-12 <= (run.obj - minimum) / abs(minimum) <= 1e-4
