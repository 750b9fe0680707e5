"""The constraints on E05JBF's arguments, and what it makes of bounds and lists."""

import numpy as np
import pytest
from mcs_run import INFINITY, PEAKS_MINIMUM, SQUARE, assert_sound, make_comm, peaks, solve

import nag_compat as nc

NAN, INF = np.nan, np.inf
ROW = [-3, 0, 3]
TINY = np.finfo(float).tiny


def bowl(x):
    return float(np.sum((x - 0.7) ** 2))


def arguments(declared=2, options=(), **changes):
    """Valid arguments of e05jbf by name, with some changed."""
    valid = {
        "n": 2,
        "objfun": lambda *_: pytest.fail("OBJFUN was called"),
        "ibound": 0,
        "iinit": 3 if changes.keys() & {"list", "numpts", "initpt"} else 0,
        "bl": [-3, -3],
        "bu": [3, 3],
        "sdlist": 4,
        "list": [ROW, ROW],
        "numpts": [3, 3],
        "initpt": [2, 2],
        "monit": lambda *_: pytest.fail("MONIT was called"),
        "x": [9, 9],
        "obj": None,
        "comm": make_comm(declared, options),
        "lcomm": 100,
        "iuser": None,
        "ruser": None,
    } | changes
    table = np.zeros((2, max(valid["sdlist"], 3)))
    table[:, :3] = valid["list"]
    valid["list"] = table[: max(valid["n"], 0), : max(valid["sdlist"], 0)].copy()
    valid |= {name: np.array(valid[name], dtype=float) for name in ("bl", "bu", "x")}
    return valid | {name: np.array(valid[name]) for name in ("numpts", "initpt")}


ERRORS = [
    (1, "not been initialised", {"comm": np.zeros(100)}),
    (1, "LCOMM is 99", {"lcomm": 99}),
    (1, "E05JAF was given 3", {"declared": 3}),
    (1, "E05JAF was given 1", {"declared": 1}),
    (2, "N is 0", {"n": 0}),
    (2, "N is -1", {"n": -1}),
    (2, "IBOUND is -1", {"ibound": -1}),
    (2, "IBOUND is 4", {"ibound": 4}),
    (2, "IINIT is -1", {"iinit": -1}),
    (2, "IINIT is 5", {"iinit": 5}),
    *[(2, "SDLIST is 2", {"iinit": iinit, "sdlist": 2}) for iinit in (0, 1, 3, 4)],
    (2, "SDLIST is 191. It must be at least 192", {"iinit": 2, "sdlist": 191}),
    (2, "BL(2) is 4.0 and BU(2) is 3.0", {"bl": [0, 4]}),
    (2, "BL(2) is NaN", {"bl": [0, NAN]}),
    (2, "BU(1) is NaN", {"bu": [NAN, 1]}),
    (2, "BU(1) is NaN", {"bu": [NAN, 1], "ibound": 3}),
    (2, "BL(1) is 4.0", {"bl": [4, 0], "ibound": 3}),
    (2, "when IBOUND is 3", {"bl": [3, 0], "ibound": 3, "declared": 0}),
    (2, "To fix a variable, give E05JAF 0", {"bl": [3, 0]}),
    (2, "BL(2) is 3.0", {"bl": [0, 3]}),
    (2, "At least one variable must be free", {"bl": [3, 3], "declared": 0}),
    (2, "Splits Limit is 4", {"options": ["Splits Limit = 4"]}),
    (2, "Splits Limit is -2147483647", {"options": ["Splits Limit = -2147483647"]}),
    (2, "NUMPTS(2) is 2", {"numpts": [3, 2]}),
    (2, "NUMPTS(1) is 5", {"numpts": [5, 3]}),
    (2, "INITPT(1) is 0", {"initpt": [0, 2]}),
    (2, "INITPT(2) is 4", {"initpt": [2, 4]}),
    (2, "INITPT(2) is 5", {"initpt": [2, 5]}),
    (2, "LIST(2,1) is -4.0. It must not be below BL(2)", {"list": [ROW, [-4, 0, 3]]}),
    (2, "LIST(1,3) is 4.0. It must not be above BU(1)", {"list": [[-3, 0, 4], ROW]}),
    (2, "LIST(1,1) is -3.0. It must not be below BL(1)", {"list": [ROW, ROW], "ibound": 2}),
    (2, "LIST(1,2) is NaN", {"list": [[-3, NAN, 3], ROW]}),
    (2, "LIST(1,3) is 0.0. Each row must be ascending", {"list": [[-3, 1, 0], ROW]}),
    (2, "LIST(2,2) is 1.0. Each row must be ascending", {"list": [ROW, [1, 1, 2]]}),
    (2, "ascending and distinct", {"list": [[0, TINY, 1], ROW]}),
    (3, "Infinite Bound Size", {"list": [ROW, [0, 1, INFINITY]], "ibound": 1}),
    (3, "Infinite Bound Size", {"list": [[-INF, 0, INF], ROW], "ibound": 1}),
    (3, "Infinite Bound Size", {"bl": [1e76, 0], "bu": [INF, 1]}),
    (3, "No finite initial list", {"bl": [1e80, 0], "bu": [1e90, 1]}),
    (3, "No finite initial list", {"bl": [0, -INF], "bu": [1, -1e90], "iinit": 4}),
]


@pytest.mark.parametrize("mode", [0, -1, 1])
@pytest.mark.parametrize(("code", "message", "changes"), ERRORS, ids=[e[1] for e in ERRORS])
def test_bad_argument(capsys, code, message, changes, mode):
    given = arguments(**changes)
    before = {k: v.tobytes() for k, v in given.items() if isinstance(v, np.ndarray)}
    if mode == 0:
        with pytest.raises(nc.NagError) as raised:
            nc.e05jbf(*given.values(), mode)
        assert raised.value.ifail == code
    else:
        assert nc.e05jbf(*given.values(), mode).ifail == code
    printed = capsys.readouterr().out
    assert printed == "" if mode == 1 else message in printed.replace("\n ** ", " ")
    for name in before if code < 3 else ["x"]:
        assert given[name].tobytes() == before[name]


def test_values_at_the_edge_of_each_constraint_are_accepted():
    rows = [[0, 2 * TINY, 1], [-3, 0, 3]]
    run = solve(bowl, SQUARE, ["Splits Limit = 5"], rows=rows, initpt=[1, 3])
    assert (run.ifail, run.points[0].tolist()) == (0, [0, 3])
    assert run.x == pytest.approx([0.7, 0.7])


@pytest.mark.parametrize(
    ("ibound", "bounds", "used"),
    [
        (0, [(-1, 2), (0, 5)], [(-1, 2), (0, 5)]),
        (0, [(-INF, 2), (-1e80, 1e300)], [(-INFINITY, 2), (-INFINITY, INFINITY)]),
        (1, [(NAN, NAN), (5, 1)], [(-INFINITY, INFINITY)] * 2),
        (2, [(NAN, NAN), (5, 1)], [(0, INFINITY)] * 2),
        (3, [(-1, 2), (NAN, NAN)], [(-1, 2)] * 2),
    ],
)
@pytest.mark.parametrize("iinit", [0, 1, 2, 4])
def test_bounds_on_exit_are_those_used(ibound, bounds, used, iinit):
    run = solve(bowl, bounds, ["Repeatability = ON"], ibound=ibound, iinit=iinit)
    assert list(zip(run.bl, run.bu, strict=True)) == used
    assert (run.ifail, run.x) == (0, pytest.approx([0.7, 0.7]))
    assert_sound(run)


def test_infinite_bound_size_decides_what_is_infinite():
    bounds = [(-1e100, 1e100)]
    assert solve(bowl, bounds).rows == [[-1, 0, 1]]
    assert solve(bowl, bounds, ["Infinite Bound Size = 1e101"]).rows == [[-1e100, 0, 1e100]]
    run = solve(bowl, SQUARE, ["Infinite Bound Size = 1.3e154"], ibound=1)
    assert (run.ifail, run.bu[0], run.x) == (0, 1.3e154, pytest.approx([0.7, 0.7]))


ROOTS = [np.finfo(float).max ** 0.25, np.sqrt(np.sqrt(np.finfo(float).max))]


@pytest.mark.parametrize("size", ROOTS)
@pytest.mark.parametrize("options", [[], *([f"Infinite Bound Size = {r:.17g}"] for r in ROOTS)])
def test_both_ways_of_writing_the_default_size_are_infinite(size, options):
    run = solve(bowl, [(-size, size), (0, size)], options)
    assert run.path == solve(bowl, [(-INF, INF), (0, INF)]).path
    assert solve(bowl, SQUARE, options, ibound=1, rows=[ROW, [0, 1, size]]).ifail == 3


def test_simple_lists():
    bounds = [(0, 6), (-12, 0)]
    for iinit, rows in enumerate([[[0, 3, 6], [-12, -6, 0]], [[1, 3, 5], [-10, -6, -2]]]):
        run = solve(bowl, bounds, iinit=iinit, sdlist=5)
        assert (run.rows, run.initpt.tolist()) == (rows, [2, 2])
        assert np.isnan(run.table[:, 3:]).all()


@pytest.mark.parametrize("iinit", [0, 1])
def test_one_infinite_bound_safeguards_every_coordinate(iinit):
    bounds = [(2, INF), (-INF, -2), (-INF, 5), (0, 6), (-4, 8), (0, 5000)]
    run = solve(bowl, bounds, ["Function Evaluations Limit = 1"], iinit=iinit)
    assert run.rows == [[2, 11, 20], [-20, -11, -2], [-1, 0, 5], [0, 3, 6], [-4, 0, 8], [0, 0.5, 1]]


def test_initialisation_varies_each_coordinate_of_the_best_point_in_turn():
    rows = [[-2, -1, 1, 2], [-3, 0.5, 3]]
    run = solve(bowl, SQUARE, rows=rows, initpt=[2, 3], sdlist=6)
    expected = [[-1, 3], [-2, 3], [1, 3], [2, 3], [1, -3], [1, 0.5]]
    assert np.array(run.points[:6]).tolist() == expected
    assert (run.rows, run.initpt.tolist()) == (rows, [2, 3])
    first = run.reports[0]
    assert (first.ninit, first.numpts.tolist(), first.initpt.tolist()) == (4, [4, 3], [2, 3])
    assert first.list.tolist() == [rows[0], [*rows[1], 0]]


def test_line_searches_put_the_minimisers_in_the_list():
    run = solve(lambda x: np.cos(3 * x[0]) + (x[1] - 3) ** 2, [(-4, 4), (1, 6)], iinit=2)
    assert run.points[0].tolist() == [0, 1]
    assert [row[start - 1] for row, start in zip(run.rows, run.initpt, strict=True)] == [0, 1]
    assert sum(np.cos(3 * np.array(run.rows[0])) < -0.9) >= 2
    assert pytest.approx(3) in run.rows[1]
    assert (run.ifail, run.obj) == (0, pytest.approx(-1))


@pytest.mark.parametrize("slope", [-1, 0, 1])
@pytest.mark.parametrize("bounds", [(-1, 1), (0, 1), (-1, 0), (-1e-3, 1), (-1, 1e-3)])
def test_a_short_list_is_padded_with_distinct_points(slope, bounds):
    (row,) = solve(lambda x: slope * x[0], [bounds], iinit=2).rows
    assert len(row) >= 3
    assert np.all(np.diff(row) > 0)


def random_rows(comm, n=2):
    return solve(bowl, [(-3, 3)] * n, iinit=4, comm=comm, watch=False).rows


def test_random_list_starts_from_its_best_point():
    run = solve(peaks, SQUARE, ["Repeatability = ON"], iinit=4, sdlist=12)
    length = run.numpts[0]
    drawn = np.array(run.points[:length])
    assert run.rows == np.sort(drawn, axis=0).T.tolist()
    start = [row[j - 1] for row, j in zip(run.rows, run.initpt, strict=True)]
    assert start == drawn[np.argmin(run.values[:length])].tolist()
    assert run.reports[0].list.tolist() == run.rows


def test_repeatability_gives_one_sequence_of_different_lists():
    first, second = (make_comm(2, ["Repeatability = ON"]) for _ in range(2))
    sequence = [random_rows(first) for _ in range(3)]
    assert sequence == [random_rows(second) for _ in range(3)]
    assert sequence[0] != sequence[1] != sequence[2]
    assert random_rows(first.copy()) == random_rows(first)
    assert random_rows(make_comm(2)) != random_rows(make_comm(2))


def test_the_stream_has_advanced_before_the_first_callback():
    comm = make_comm(2, ["Repeatability = ON"])
    seen = []
    solve(lambda x: seen.append(comm.copy()) or (0.0, -1), SQUARE, iinit=4, comm=comm)
    assert np.array_equal(seen[0], comm)
    assert not np.array_equal(comm, make_comm(2, ["Repeatability = ON"]))


def test_one_comm_serves_a_thousand_random_runs_of_any_size():
    comm = make_comm(0, ["Repeatability = ON", "Function Evaluations Limit = 1"])
    lists = [np.array(random_rows(comm, n=1 + k % 3)) for k in range(1000)]
    values = np.concatenate([rows.ravel() for rows in lists])
    assert len(set(values)) == len(values)
    assert np.bincount([rows.shape[1] for rows in lists])[3:] == pytest.approx([250] * 4, abs=50)
    assert np.histogram(values, 6, (-3, 3))[0] == pytest.approx([len(values) / 6] * 6, rel=0.1)


@pytest.mark.parametrize("declared", [0, -5, 2])
@pytest.mark.parametrize("iinit", [0, 1, 2, 3, 4])
@pytest.mark.exact_path
def test_fixed_variables_leave_the_search_as_it_is(declared, iinit):
    options = ["Repeatability = ON"]
    rows = [ROW, ROW] if iinit == 3 else None
    plain = solve(peaks, SQUARE, options, iinit=iinit, rows=rows)
    run = solve(
        lambda x: peaks(x[1::2]),
        [(7, 7), (-3, 3), (-1, -1), (-3, 3)],
        comm=make_comm(declared, options),
        iinit=iinit,
        rows=rows and [[NAN], ROW, [], ROW],
    )
    assert np.array_equal(np.array(run.points)[:, 1::2], plain.points)
    assert run.x.tolist() == [7, plain.x[0], -1, plain.x[1]]
    for report, expected in zip(run.reports, plain.reports, strict=True):
        for name in ("xbest", "xbaskt", "boxl", "boxu"):
            value = getattr(report, name)
            assert np.array_equal(value[1::2], getattr(expected, name))
            assert np.all(value[::2].T == [7, -1])
    assert run.reports[0].numpts[::2].tolist() == [1, 1]
    assert run.reports[0].list[::2, 0].tolist() == [7, -1]


def test_defaults_follow_the_free_variables_of_each_solve():
    names = ["Function Evaluations Limit", "Splits Limit", "Static Limit"]
    comm = make_comm(0)
    assert [nc.e05jkf(name, None, comm, 100, 0).ivalue for name in names] == [0, 0, 0]
    for bounds, limits in [([(0, 1)] * 3, [900, 25, 9]), ([(0, 1), (2, 2)], [100, 15, 3])]:
        solve(bowl, bounds, comm=comm)
        assert [nc.e05jkf(name, None, comm, 100, 0).ivalue for name in names] == limits


def test_comm_and_its_options_survive_a_solve():
    comm = make_comm(2, ["Static Limit = 8"])
    before = comm.copy()
    first, second = (solve(peaks, SQUARE, comm=comm) for _ in range(2))
    assert np.array_equal(comm, before)
    assert first.path == second.path
    assert (first.counters["nsweep"], first.obj) == (14, pytest.approx(PEAKS_MINIMUM))


def test_default_limit_of_a_huge_problem_does_not_overflow():
    n = 5000
    comm = make_comm(0)
    run = solve(lambda x: (0.0, -1), [(0, 1)] * n, comm=comm, watch=False)
    assert (run.ifail, run.calls) == (6, 1)
    assert nc.e05jkf("Function Evaluations Limit", None, comm, 100, 0).ivalue == 2**31 - 1
