"""The two solvers through NAG's Python interface: bits, callbacks, errors and warnings."""

import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from calls import new_comm, rosenbrock, solve
from users import ROOT

import nag_compat as nc
from nag_compat.naginterfaces.base import utils
from nag_compat.naginterfaces.library import glopt, opt

pytestmark = pytest.mark.filterwarnings("error")

BL, BU = [-2, -1.5, 0], [2.5, 3, 7]
LIST = [[-2, -1, 0.5, 2, 0], [-1, 0, 3, 0, 0], [0, 1, 2, 4, 7]]


def ripples(x, *_):
    return float(np.sum((x - [1, -0.5, 3]) ** 2 + np.sin(4 * x)))


def options(*settings):
    comm = glopt.bnd_mcs_init()
    for setting in settings:
        glopt.bnd_mcs_optset_string(setting, comm)
    return comm


def mcs(objfun=ripples, *settings, **changes):
    given = {"ibound": 0, "bl": BL, "bu": BU, "comm": options(*settings)}
    return glopt.bnd_mcs_solve(objfun, **given | changes)


def bobyqa(objfun=ripples, **changes):
    given = {"npt": 7, "x": [0, 0, 1], "bl": BL, "bu": BU, "rhobeg": 0.5, "rhoend": 1e-6}
    return opt.bounds_bobyqa_func(objfun, **given | {"maxcal": 500} | changes)


def as_lists(values):
    return [np.asarray(value).tolist() for value in values]


@pytest.mark.parametrize(
    ("ibound", "iinit", "sdlist"),
    [(0, 0, 3), (1, 0, 3), (2, 1, 3), (3, 1, 4), (0, 2, 192), (0, 3, 5), (0, 4, 6)],
)
def test_mcs_has_the_bits_of_e05jbf(ibound, iinit, sdlist):
    settings = "Repeatability = ON", "Function Evaluations Limit = 9000"
    choices = {"ibound": ibound, "iinit": iinit, "sdlist": sdlist}
    ours, theirs = [], []

    def monitor(n, ncall, xbest, icount, ninit, points, numpts, initpt, nbaskt, *rest):
        theirs.append(as_lists([ncall, xbest, icount, points, numpts, initpt, *rest[:4]]))

    run = solve(
        nc.e05jbf, objfun=lambda n, x, *_: ripples(x), n=3, monitor=monitor, x=np.zeros(3),
        bl=np.array(BL, float), bu=np.array(BU, float), comm=new_comm(*settings, n=3),
        list=np.array(LIST, float) if iinit == 3 else np.zeros((3, sdlist)),
        numpts=np.array([4, 3, 5]), initpt=np.array([3, 1, 4]), **choices,
    )  # fmt: skip
    given = {"inlist": LIST, "numpts": [4, 3, 5], "initpt": [3, 1, 4]} if iinit == 3 else {}
    result = mcs(ripples, *settings, monit=lambda *a: ours.append(as_lists(a)), **choices, **given)
    assert result._fields == ("bl", "bu", "inlist", "numpts", "initpt", "x", "obj")
    expected = run.bl, run.bu, run.list, run.numpts, run.initpt, run.x, run.obj
    assert as_lists(result) == as_lists(expected)
    assert ours == theirs != []


def test_bobyqa_has_the_bits_of_e04jcf():
    ours, theirs = [], []
    run = solve(nc.e04jcf, monitor=lambda n, *a: theirs.append(as_lists(a[:4])))
    x, f, nf = opt.bounds_bobyqa_func(
        rosenbrock, 5, [-1.2, 1], [-5, -5], [5, 5], 0.5, 1e-6, 500, lambda *a: ours.append(a)
    )
    assert (x.tolist(), f, nf) == (run.x.tolist(), run.f, run.nf)
    assert [as_lists(report) for report in ours] == theirs
    assert [type(value) for value in ours[0]] == [int, np.ndarray, float, float]


def test_one_comm_serves_any_size_and_variables_may_be_fixed():
    comm = options()
    assert mcs(comm=comm, bl=[-2, 1, 0], bu=[2, 1, 7]).x[1] == 1
    assert mcs(lambda x, _: (x[0] - 1) ** 2, comm=comm, bl=[0], bu=[3]).x == pytest.approx([1])


def test_arguments_are_left_as_they_are():
    x, bl, bu, inlist = np.ones(3), np.array(BL, float), np.array(BU, float), np.zeros((3, 3))
    assert bobyqa(x=x).x.tolist() != x.tolist() == [1, 1, 1]
    assert mcs(ibound=3, bl=bl, bu=bu, inlist=inlist).bu.tolist() == [2.5] * 3
    assert (bl.tolist(), bu.tolist(), inlist.any()) == (BL, BU, False)


@pytest.mark.parametrize("data", [None, 0, [], np.zeros(2), (1, 2)], ids=repr)
def test_data_is_passed_by_position_unless_it_is_none(data):
    counts = set()

    def callback(*arguments):
        assert data is None or arguments[-1] is data
        counts.add(len(arguments) - (data is not None))
        return ripples(arguments[0]) if isinstance(arguments[0], np.ndarray) else -1

    bobyqa(callback, monfun=callback, data=data)
    mcs(callback, monit=callback, data=data)
    assert counts == {1, 4, 2, 10}


@pytest.mark.parametrize(
    ("run", "kind", "errno"),
    [
        (lambda: bobyqa(maxcal=9), utils.NagAlgorithmicMajorWarning, 2),
        (lambda: bobyqa(lambda x: np.nan, maxcal=50000), utils.NagAlgorithmicMajorWarning, (3, 4)),
        (
            lambda: mcs(ripples, "Target Objective Value = -9", "Splits Limit = 6"),
            utils.NagAlgorithmicWarning,
            4,
        ),
        (lambda: mcs(ripples, "Function Evaluations Limit 9"), utils.NagAlgorithmicMajorWarning, 5),
        (lambda: mcs(lambda *_: np.inf), utils.NagAlgorithmicMajorWarning, 7),
    ],
)
def test_an_unfinished_solve_warns_and_keeps_its_result(run, kind, errno, capfd):
    with pytest.warns(kind) as caught:
        result = run()
    (warning,) = caught
    assert (warning.category, warning.filename) == (kind, __file__)
    assert warning.message.errno in np.atleast_1d(errno)
    with pytest.raises(kind) as raised:
        run()
    restored = pickle.loads(pickle.dumps(raised.value))
    assert (str(restored), restored.errno) == (str(raised.value), raised.value.errno)
    np.testing.assert_equal(tuple(restored.return_data), tuple(result))
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("solver", "name", "errno"),
    [(bobyqa, "objfun", 5), (bobyqa, "monfun", 5), (mcs, "objfun", 6), (mcs, "monit", 6)],
)
def test_a_callback_can_stop_the_solver_or_fail(solver, name, errno):
    def run(error):
        def objfun(x, *_):
            if name == "objfun" and len(values) == 12:
                raise error
            values.append(ripples(x))
            return values[-1]

        def monitor(*_):
            raise error

        return solver(objfun, **{} if name == "objfun" else {name: monitor})

    values = []
    with pytest.warns(utils.NagCallbackTerminateWarning) as caught:
        result = run(utils.UserCallbackTerminate)
    assert caught[0].message.errno == errno
    assert ripples(result.x) == min(values)
    for error in ValueError(), TypeError(), KeyboardInterrupt(), nc.NagError("e04jcf", 5, "", 0):
        values = []
        with pytest.raises(type(error)) as raised:
            run(error)
        assert raised.value is error


def test_the_text_of_an_error(capfd):
    with pytest.raises(utils.NagValueError) as raised:
        bobyqa(maxcal=0)
    assert raised.value.msg == "** On entry, MAXCAL = 0.\n** Constraint: MAXCAL >= 1."
    first = "(NAG Python function naginterfaces.base.opt.bounds_bobyqa_func, code 1:0,0)\n"
    assert str(raised.value) == first + raised.value.msg
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("unit", [-1, 0])
def test_an_error_has_its_text_whatever_the_error_unit(unit, capfd):
    nc.x04aaf(1, unit)
    try:
        with pytest.raises(utils.NagValueError, match=r"\*\* On entry, MAXCAL = 0"):
            bobyqa(maxcal=0)
    finally:
        nc.x04aaf(1, 6)
    assert capfd.readouterr() == ("", "")


GIVEN = {"iinit": 3, "sdlist": 5, "inlist": LIST, "numpts": [4, 3, 5], "initpt": [1, 1, 1]}


@pytest.mark.parametrize(
    ("solver", "changes", "kind", "errno", "text"),
    [
        (bobyqa, {"npt": 3}, utils.NagValueError, 1, "NPT = 3"),
        (bobyqa, {"x": [], "bl": [], "bu": []}, utils.NagValueError, 1, "N = 0"),
        (bobyqa, {"maxcal": 2**40}, utils.NagValueError, None, "maxcal"),
        (bobyqa, {"maxcal": 1e3}, utils.NagTypeError, None, "maxcal"),
        (bobyqa, {"bu": [*BU, 1]}, utils.NagShapeError, None, "bu must have shape (3,)"),
        (bobyqa, {"x": np.ones((3, 1))}, utils.NagShapeError, None, "x must be a vector"),
        (bobyqa, {"x": ["a", "b", "c"]}, utils.NagTypeError, None, "x must"),
        (bobyqa, {"monfun": 3}, utils.NagTypeError, None, "monfun"),
        (bobyqa, {"objfun": lambda x: (1.0, -1)}, utils.NagTypeError, None, "value of objfun"),
        (mcs, {"objfun": lambda *_: None}, utils.NagTypeError, None, "value of objfun"),
        (mcs, {"comm": {}}, utils.NagValueError, 1, "COMM"),
        (mcs, {"comm": None}, utils.NagTypeError, None, "bnd_mcs_init"),
        (mcs, {"ibound": 4}, utils.NagValueError, 2, "IBOUND"),
        (mcs, {"sdlist": -1}, utils.NagValueError, 2, "SDLIST"),
        (mcs, {"iinit": 2}, utils.NagValueError, 2, "192"),
        (mcs, {"bl": [1e99] * 3, "bu": [1e100] * 3}, utils.NagValueError, 3, "finite"),
        (mcs, {"bu": BU[:2]}, utils.NagShapeError, None, "bu must"),
        (mcs, {"io_manager": sys.stdout}, utils.NagTypeError, None, "io_manager"),
        (mcs, GIVEN | {"inlist": None}, utils.NagTypeError, None, "inlist"),
        (mcs, GIVEN | {"inlist": np.transpose(LIST)}, utils.NagShapeError, None, "(3, 5)"),
        (mcs, GIVEN | {"inlist": [[1], [1, 2], [3]]}, utils.NagShapeError, None, "rows"),
        (mcs, GIVEN | {"numpts": [4, 3.5, 5]}, utils.NagTypeError, None, "numpts"),
        (mcs, GIVEN | {"initpt": [0, 1, 1]}, utils.NagValueError, 2, "INITPT(1)"),
    ],
)
def test_bad_arguments(solver, changes, kind, errno, text):
    with pytest.raises(utils.NagException) as raised:
        solver(**changes)
    assert (type(raised.value), raised.value.errno) == (kind, errno)
    assert text in raised.value.msg
    assert str(raised.value).startswith("(NAG Python function naginterfaces.base.")


@pytest.mark.plain_build
def test_a_problem_too_large_for_memory():
    n = 60000
    with pytest.raises(utils.NagMemoryError) as raised:
        bobyqa(npt=n * n // 2, x=np.zeros(n), bl=-np.ones(n), bu=np.ones(n))
    assert raised.value.errno == -999


def test_a_routine_inside_a_callback_prints_as_usual(capsys):
    def objfun(x):
        solve(nc.e04jcf, maxcal=0, ifail=-1)
        with pytest.raises(utils.NagValueError, match="NPT"):
            bobyqa(npt=0)
        return ripples(x)

    with pytest.warns(utils.NagAlgorithmicMajorWarning) as caught:
        bobyqa(objfun, maxcal=3)
    assert "On entry" not in str(caught[0].message)
    printed = capsys.readouterr().out
    assert (printed.count("MAXCAL = 0"), printed.count("ABNORMAL")) == (3, 3)


def test_threads_get_their_own_warnings(capfd):
    def run(maxcal):
        with pytest.raises(utils.NagAlgorithmicMajorWarning) as raised:
            bobyqa(maxcal=maxcal)
        return str(raised.value), raised.value.return_data.nf

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(run, range(1, 30))) == [run(limit) for limit in range(1, 30)]
    finally:
        sys.setswitchinterval(interval)
    assert capfd.readouterr() == ("", "")


def run_example():
    return subprocess.check_output([sys.executable, ROOT / "examples/naginterfaces_example.py"])


def test_the_example_prints_the_published_figures():
    assert run_example().endswith(b" -6.55113\nGlobal optimum is (0.22828, -1.62553)\n")


def test_the_example_prints_the_published_output(reference):
    assert run_example() == (reference / "published/bnd_mcs_solve_ex.r").read_bytes()
