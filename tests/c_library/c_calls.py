"""NAG's C interface through ctypes, with its structures and numbers written out independently."""

import ctypes as ct
from types import SimpleNamespace

import numpy as np
import pytest
from configured import load
from last_bit import changed

INT, REAL = ct.c_int, ct.c_double
INTS, REALS = ct.POINTER(INT), ct.POINTER(REAL)
#: The enumerators in the order of IBOUND and of IINIT.
BOUNDS = [1182, 1185, 1183, 1184]
METHODS = [2670, 2671, 2672, 2673, 2674]
BL, BU = [-3.0, -2.0, -4.0], [2.0, 4.0, 3.0]

HANDLER = ct.CFUNCTYPE(None, ct.c_char_p, INT, ct.c_char_p)
LOCAL_OBJFUN = ct.CFUNCTYPE(None, INT, REALS, REALS, ct.c_void_p, INTS)
MONFUN = ct.CFUNCTYPE(None, INT, INT, REALS, REAL, REAL, ct.c_void_p, INTS)
GLOBAL_OBJFUN = ct.CFUNCTYPE(None, INT, REALS, REALS, INT, ct.c_void_p, INTS)
MONIT = ct.CFUNCTYPE(
    None,
    *(INT, INT, REALS, INTS, INT, REALS, INTS, INTS, INT, REALS, REALS, REALS, INT),
    *(ct.c_void_p, INTS),
)


class NagError(ct.Structure):
    _fields_ = (
        ("code", INT),
        ("print", INT),
        ("message", ct.c_char * 512),
        ("handler", HANDLER),
        ("details", INT * 3),
    )


def copied(pointer, *shape):
    return np.array(pointer[: int(np.prod(shape))]).reshape(shape)


def rugged(x):
    """It has many minima, and treats no two variables alike."""
    weights = np.arange(1, len(x) + 1)
    return float(np.sum(weights * (x - 0.3 * weights) ** 2 / 8 + np.sin(3 * x + np.roll(x, 1))))


class Library:
    def __init__(self, library):
        self.library = library
        library.x04nbc.restype = library.x04ndc.restype = ct.c_char_p

    def call(self, name, *arguments, fail=None):
        """Pass arrays by address, and a NagError last. Give the name of its code."""
        fail = fail or NagError(code=1)
        value = getattr(self.library, name)(*map(self._converted, arguments), ct.byref(fail))
        code = self.library.x04ndc(fail.code).decode()
        assert fail.message.startswith(f"{code}:\n  ".encode())
        return SimpleNamespace(code=code, message=fail.message.decode(), value=value)

    @staticmethod
    def _converted(argument):
        if isinstance(argument, np.ndarray):
            return ct.c_void_p(argument.ctypes.data)
        if isinstance(argument, str):
            return argument.encode()
        return REAL(argument) if isinstance(argument, float) else argument

    def state(self, *options):
        state = np.zeros(100)
        assert self.call("e05jac", -7, state).code == "NE_NOERROR"
        for option in options:
            assert self.call("e05jdc", option, state).code == "NE_NOERROR"
        return state

    def integer_option(self, keyword, state):
        value = np.zeros(1, np.intc)
        assert self.call("e05jkc", keyword, value, state).code == "NE_NOERROR"
        return value[0]

    def e04jcc(self, fun=rugged, stop=None, **changes):
        """`stop` names the callback that sets INFORM negative."""
        events = []

        def objfun(n, x, f, comm, inform):
            events.append((x[:n], comm))
            f[0] = changed(fun(copied(x, n)), x[:n])
            inform[0] = -(stop == "objfun")

        def monfun(n, nf, x, f, rho, comm, inform):
            events.append((nf, x[:n], f, rho, comm))
            inform[0] = -(stop == "monitor")

        arguments = {
            "objfun": LOCAL_OBJFUN(objfun),
            "n": 3,
            "npt": 7,
            "x": np.array([0.5, -1.0, 2.0]),
            "bl": np.array(BL),
            "bu": np.array(BU),
            "rhobeg": 0.25,
            "rhoend": 1e-7,
            "monfun": MONFUN(monfun),
            "maxcal": 500,
            "f": np.zeros(1),
            "nf": np.zeros(1, np.intc),
            "comm": None,
        } | changes
        outcome = self.call("e04jcc", *arguments.values())
        return SimpleNamespace(**arguments, **vars(outcome), events=events)

    def e05jbc(self, fun=rugged, stop=None, options=(), **changes):
        events = []

        def objfun(n, x, f, nstate, comm, inform):
            events.append((x[:n], nstate, comm))
            f[0] = changed(fun(copied(x, n)), x[:n])
            inform[0] = -(stop == "objfun")

        def monit(n, ncall, xbest, icount, ninit, rows, numpts, initpt, nbaskt, xbaskt, *rest):
            boxl, boxu, nstate, comm, inform = rest
            lists = copied(rows, n, ninit).tolist(), numpts[:n], initpt[:n]
            points = xbest[:n], copied(xbaskt, n, nbaskt).tolist(), boxl[:n], boxu[:n]
            events.append((ncall, icount[:6], *lists, *points, nstate, comm))
            inform[0] = -(stop == "monitor")

        sdlist = changes.get("sdlist", 5)
        arguments = {
            "n": 3,
            "objfun": GLOBAL_OBJFUN(objfun),
            "bound": BOUNDS[0],
            "initmethod": METHODS[0],
            "bl": np.array(BL),
            "bu": np.array(BU),
            "sdlist": sdlist,
            "list": np.full((3, min(max(sdlist, 1), 192)), 99.0),
            "numpts": np.zeros(3, np.intc),
            "initpt": np.zeros(3, np.intc),
            "monit": MONIT(monit),
            "x": np.zeros(3),
            "obj": np.zeros(1),
            "state": self.state(*options),
            "comm": None,
        } | changes
        outcome = self.call("e05jbc", *arguments.values())
        return SimpleNamespace(**arguments, **vars(outcome), events=events)


@pytest.fixture(scope="session", name="c")
def c_library(build_once):
    return Library(load(build_once, "c_library"))
