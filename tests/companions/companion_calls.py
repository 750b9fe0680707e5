"""The companion routines through ctypes, as a Fortran 77 program calls them."""

import ctypes as ct
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from configured import build_with
from last_bit import changed

from nag_compat._cli.config import PACKAGE

INTS, REALS = ct.POINTER(ct.c_int), ct.POINTER(ct.c_double)


def by_address(routine, arguments):
    """Give every argument as it is afterwards."""
    held = {
        name: np.array(value, np.intc if name == "iw" or isinstance(value, int) else float)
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
                fvec[i] = changed(value, [i, *points[-1]])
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
            fc[0] = changed(fun(xc[0]), xc[0])
            if data:
                data[0][0] += 1
                data[1][1] += 0.5

        data, own = ((INTS, REALS), {"iuser": 0, "ruser": [0, 0]}) if name == "e04aba" else ((), {})
        arguments = {"funct": ct.CFUNCTYPE(None, REALS, REALS, *data)(funct), "e1": 0.0, "e2": 0.0}
        arguments |= {"a": float(a), "b": float(b), "maxcal": 30, "x": 0.0, "f": 0.0}
        arguments |= {**own, "ifail": 1} | changes
        results = by_address(getattr(self.library, f"{name}_"), arguments)
        return SimpleNamespace(**results, points=points)

    def bounded(self, fun, x, bl=None, bu=None, **changes):
        """E04JYF or, if there is no `fun`, E04JAF. A bound may be one number for all."""
        points, values = [], []

        def funct1(n, xc, fc, iuser, ruser):
            points.append(xc[: n[0]])
            values.append(changed(fun(points[-1]), points[-1]))
            fc[0] = values[-1]
            iuser[0] += 1
            ruser[1] += 0.5

        n = len(x)
        lw = max(n * (n - 1) // 2 + 12 * n, 13)
        arguments = {"n": n, "ibound": int(bl is None)}
        if fun:
            arguments["funct1"] = ct.CFUNCTYPE(None, INTS, REALS, REALS, INTS, REALS)(funct1)
        for name, bound in ("bl", bl), ("bu", bu):
            arguments[name] = np.broadcast_to(np.nan if bound is None else bound, n).tolist()
        arguments |= {"x": x, "f": 0.0, "iw": [9] * (n + 2), "liw": n + 2, "w": [9] * lw, "lw": lw}
        arguments |= ({"iuser": 0, "ruser": [0, 0]} if fun else {}) | {"ifail": 1} | changes
        results = by_address(self.library.e04jyf_ if fun else self.library.e04jaf_, arguments)
        return SimpleNamespace(**results, points=np.array(points), values=values)


@pytest.fixture(scope="session", name="nag")
def companions(build_once):
    archive = PACKAGE / "lib/libnag_compat_companions.a"
    command = ["gfortran", "-shared", "-fPIC", Path(__file__).with_name("funct1.f90")]
    command += ["-Wl,--whole-archive", archive, "-Wl,--no-whole-archive"]
    return Companions(ct.CDLL(build_with(build_once, "companions", command)))
