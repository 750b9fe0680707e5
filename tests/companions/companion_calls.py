"""The companion routines through ctypes, as a Fortran 77 program calls them."""

import ctypes as ct
from types import SimpleNamespace

import numpy as np
import pytest
from configured import load

INTS, REALS = ct.POINTER(ct.c_int), ct.POINTER(ct.c_double)


def by_address(routine, arguments):
    """Give every argument as it is afterwards."""
    held = {
        name: np.array(value, np.intc if isinstance(value, int) else float)
        for name, value in arguments.items()
        if not callable(value)
    }
    routine(*(ct.c_void_p(held[k].ctypes.data) if k in held else v for k, v in arguments.items()))
    return {name: array if array.ndim else array.item() for name, array in held.items()}


class Companions:
    def __init__(self, library):
        self.library = library

    def roots(self, name, fun, x, iflag=lambda calls: 0, **changes):
        """C05QBF or C05NBF. `iflag` gives what FCN leaves there."""
        points, flags = [], []

        def fcn(n, x, fvec, *rest):
            points.append(np.array(x[: n[0]]))
            flags.append(rest[-1][0])
            for i, value in enumerate(fun(points[-1])):
                fvec[i] = value
            if name == "c05qbf":
                rest[0][0] += 1
                rest[1][1] += 0.5
            rest[-1][0] = iflag(len(points))

        n = len(x)
        lwa = n * (3 * n + 13) // 2
        data, own = ((INTS, REALS), {"iuser": 0, "ruser": [0, 0]})
        if name == "c05nbf":
            data, own = (), {"wa": [0] * lwa, "lwa": lwa}
        arguments = {"fcn": ct.CFUNCTYPE(None, INTS, REALS, REALS, *data, INTS)(fcn), "n": n}
        arguments |= {"x": x, "fvec": [0] * n, "xtol": 2**-26.5, **own, "ifail": 1} | changes
        results = by_address(getattr(self.library, f"{name}_"), arguments)
        return SimpleNamespace(**results, points=points, flags=flags)

    def minimum(self, fun, a, b, name="e04abf", **changes):
        """E04ABF or E04ABA."""
        points = []

        def funct(xc, fc, *data):
            points.append(xc[0])
            fc[0] = fun(xc[0])
            if data:
                data[0][0] += 1
                data[1][1] += 0.5

        data, own = ((INTS, REALS), {"iuser": 0, "ruser": [0, 0]}) if name == "e04aba" else ((), {})
        arguments = {"funct": ct.CFUNCTYPE(None, REALS, REALS, *data)(funct), "e1": 0.0, "e2": 0.0}
        arguments |= {"a": float(a), "b": float(b), "maxcal": 30, "x": 0.0, "f": 0.0}
        arguments |= {**own, "ifail": 1} | changes
        results = by_address(getattr(self.library, f"{name}_"), arguments)
        return SimpleNamespace(**results, points=points)


@pytest.fixture(scope="session", name="nag")
def companions(build_once):
    return Companions(load(build_once, "companions"))
