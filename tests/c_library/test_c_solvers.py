"""e04jcc and e05jbc: Fortran's bits, matrices by rows, and the code of each error."""

import ctypes
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from c_calls import BL, BOUNDS, BU, METHODS, c_library, rugged  # noqa: F401
from calls import new_comm, solve

import nag_compat as nc


def own_list(row=(-2.0, 0.0, 1.0, 2.0, 3.5), numpts=(3, 5, 4), initpt=(2, 4, 1)):
    return {
        "initmethod": METHODS[3],
        "list": np.array([[-2.5, -1, 1.5, 99, 99], row, [-4, -3, 0.5, 2, 99]]),
        "numpts": np.array(numpts, np.intc),
        "initpt": np.array(initpt, np.intc),
    }


def test_e04jcc_has_the_bits_of_e04jcf(c):
    events = []

    def objfun(n, x, *_):
        events.append((x.tolist(), None))
        return rugged(x)

    def monfun(n, nf, x, f, rho, *_):
        events.append((nf, x.tolist(), f, rho, None))

    start = {"x": np.array([0.5, -1.0, 2.0]), "bl": BL, "bu": BU, "rhobeg": 0.25, "rhoend": 1e-7}
    fortran = solve(nc.e04jcf, objfun=objfun, monfun=monfun, n=3, npt=7, **start)
    run = c.e04jcc()
    assert (run.code, run.events) == ("NE_NOERROR", events)
    assert [*run.x, *run.f, *run.nf] == [*fortran.x, fortran.f, fortran.nf]


@pytest.mark.parametrize(
    ("ibound", "iinit"), [(0, 0), (0, 2), (0, 3), (0, 4), (1, 0), (2, 1), (3, 1)]
)
def test_e05jbc_has_the_bits_of_e05jbf_with_matrices_by_rows(c, ibound, iinit):
    events = []

    def objfun(n, x, f, nstate, *_):
        events.append((x.tolist(), nstate, None))
        return rugged(x)

    def monit(n, ncall, xbest, icount, ninit, rows, numpts, initpt, nbaskt, xbaskt, *rest):
        arrays = icount, rows, numpts, initpt, xbest, xbaskt, *rest[:2]
        events.append((ncall, *(array.tolist() for array in arrays), rest[2], None))

    def arrays():
        sdlist = 192 if iinit == 2 else 5
        blank = {"numpts": np.zeros(3, np.intc), "initpt": np.zeros(3, np.intc)}
        given = own_list() if iinit == 3 else blank | {"list": np.full((3, sdlist), 99.0)}
        given.pop("initmethod", None)
        return given | {"sdlist": sdlist, "bl": np.array(BL), "bu": np.array(BU), "x": np.zeros(3)}

    options = ["Repeatability = ON", "Function Evaluations Limit = 5000"]
    choices = {"n": 3, "ibound": ibound, "iinit": iinit, "comm": new_comm(*options, n=0)}
    fortran = solve(nc.e05jbf, objfun=objfun, monit=monit, **choices, **arrays())
    run = c.e05jbc(options=options, bound=BOUNDS[ibound], initmethod=METHODS[iinit], **arrays())
    assert (run.code, fortran.ifail) == ("NE_NOERROR", 0)
    assert run.events == events
    assert run.obj[0] == fortran.obj
    for name in ("x", "bl", "bu", "list", "numpts", "initpt"):
        assert getattr(run, name).tolist() == getattr(fortran, name).tolist()
    if ibound == iinit == 0:
        assert len(events[-1][6][0]) > 1, "a basket of one point would hide a transposition"


@pytest.mark.parametrize(("solver", "monitor"), [("e04jcc", "monfun"), ("e05jbc", "monit")])
def test_a_null_monitor_changes_nothing_and_comm_is_not_read(c, solver, monitor):
    watched = getattr(c, solver)(comm=ctypes.c_void_p(8))
    plain = getattr(c, solver)(**{monitor: None}, comm=ctypes.c_void_p(8))
    assert {event[-1] for event in watched.events} == {8}
    assert plain.events == [event for event in watched.events if len(event) <= 3]
    assert len(plain.events) < len(watched.events)


def test_a_variable_may_be_fixed_and_a_state_serves_any_n(c):
    state = c.state()
    run = c.e05jbc(state=state, bl=np.array([-3.0, 1.0, -4.0]), bu=np.array([2.0, 1.0, 3.0]))
    assert (run.code, run.x[1]) == ("NE_NOERROR", 1.0)
    assert c.e05jbc(state=state, n=1).code == "NE_NOERROR"


def test_solves_nest_and_run_in_threads(c):
    def nested(shift):
        def inner(x):
            return rugged(x) + c.e04jcc(lambda y: rugged(y + shift), maxcal=9).f[0]

        return c.e05jbc(inner, options=["Function Evaluations Limit = 20"]).events

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(nested, range(3))) == [nested(shift) for shift in range(3)]


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"maxcal": 0}, "NE_INT"),
        ({"n": 1}, "NE_INT"),
        ({"n": -1}, "NE_INT"),
        ({"bu": np.array([-3.0, -2.0, 3.0])}, "NE_INT"),
        ({"npt": 4}, "NE_INT_2"),
        ({"npt": 11}, "NE_INT_2"),
        ({"rhobeg": 0.0}, "NE_REAL"),
        ({"rhoend": 1e-17}, "NE_REAL"),
        ({"x": np.array([0, np.nan, 0])}, "NE_REAL"),
        ({"rhoend": 1.0}, "NE_REAL_2"),
        ({"rhobeg": 2.75}, "NE_BOUND"),
        ({"maxcal": 10}, "NE_TOO_MANY_FEVALS"),
        ({"x": np.array([1e20, 0, 0]), "bu": np.full(3, 1e30)}, "NE_TR_STEP_FAILED"),
        ({"fun": lambda x: x[0] if x[0] > 0 else np.nan, "maxcal": 10**5}, "NE_RESCUE_FAILED"),
        ({"stop": "objfun"}, "NE_USER_STOP"),
        ({"stop": "monitor"}, "NE_USER_STOP"),
        *(({name: None}, "NE_BAD_PARAM") for name in ("objfun", "x", "bl", "bu", "f", "nf")),
    ],
)
def test_the_codes_of_e04jcc(c, changes, code):
    assert c.e04jcc(**changes).code == code


POINTERS = ("objfun", "bl", "bu", "list", "numpts", "initpt", "x", "obj", "state")
UNREACHABLE = ["Target Objective Value = -99", "Splits Limit = 6", "Local Searches = OFF"]


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"state": np.zeros(100)}, "NE_NOT_INIT"),
        ({"n": 0}, "NE_INT"),
        ({"n": -3}, "NE_INT"),
        ({"sdlist": 2}, "NE_INT"),
        ({"sdlist": -1}, "NE_INT"),
        ({"bu": np.array(BL)}, "NE_INT"),
        (own_list(numpts=(3, 2, 4)), "NE_INT"),
        (own_list(initpt=(2, 0, 1)), "NE_INT"),
        (own_list(numpts=(3, 6, 4)), "NE_INT_2"),
        (own_list(initpt=(4, 1, 1)), "NE_INT_2"),
        ({"options": ["Splits Limit = 5"]}, "NE_INT_2"),
        (own_list(row=(0, 1, np.nan, 2, 3)), "NE_REAL"),
        (own_list(row=(0, 1, 1, 2, 3)), "NE_REAL_2"),
        ({"bu": np.array([2.0, -5.0, 3.0])}, "NE_REAL_2"),
        ({"bl": np.full(3, 1e200), "bu": np.full(3, 1e201)}, "NE_INF_INIT_LIST"),
        ({"options": UNREACHABLE}, "NE_DIV_COMPLETE"),
        ({"options": ["Function Evaluations Limit = 10"]}, "NE_TOO_MANY_FEVALS"),
        ({"stop": "objfun"}, "NE_OBJFUN_TERMIN"),
        ({"stop": "monitor"}, "NE_MONIT_TERMIN"),
        ({"fun": lambda x: np.nan}, "NE_LINESEARCH_ERROR"),
        ({"n": 2**31 - 1, "sdlist": 2**31 - 1}, "NE_ALLOC_FAIL"),
        *(({"bound": value}, "NE_BAD_PARAM") for value in (0, 1181, 1186)),
        *(({"initmethod": value}, "NE_BAD_PARAM") for value in (0, 2669, 2675)),
        *(({name: None}, "NE_BAD_PARAM") for name in POINTERS),
    ],
)
def test_the_codes_of_e05jbc(c, changes, code):
    assert c.e05jbc(**changes).code == code


def test_messages_use_the_names_of_c(c):
    assert c.e05jbc(initmethod=METHODS[2]).message == (
        "NE_INT:\n  SDLIST is 5.\n  It must be at least 192 when initmethod is Nag_Linesearch."
    )
    assert "e05jac must be called first" in c.e05jbc(state=np.zeros(100)).message
