"""Change the last bit of every Python objective, as another processor's BLAS or libm would.

    for salt in 1 2 3; do pytest --last-bit=$salt tests/extras/descent; done

The change depends only on the point and the salt, so F stays repeatable, and so does a failure.
A test must survive it, unless it has the marker `exact_path`. Such a test is left out, and its
objective may use only what rounds alike everywhere: +, -, *, / and sqrt, in a fixed order. That
rules out `@`, `dot`, `linalg`, `**`, exp, log, sin and long sums. problems.portable has stand-ins.

The values are changed where they enter the package. A test that notes or recomputes a value, or
calls a solver through ctypes, passes it through `changed` itself.
"""

import math
import runpy
import sys
from dataclasses import dataclass, replace
from pathlib import Path
from types import FunctionType

import numpy as np

from nag_compat import _fortran
from nag_compat.optimize._run import Run

#: The entries whose first argument is OBJFUN, or a tuple that starts with it.
ENTRIES = ("e04jcf", "e04jcf_as_given", "e05jbf", "nag_compat_e04jyf", "nag_compat_e04aba")
#: None while nothing is changed.
salt = None


def with_last_bit(value, x, salt):
    """The bit is set and not flipped, so that to do this twice is to do it once."""
    if salt is None or not isinstance(value, float) or not math.isfinite(value):
        return value
    if float(f"{value:.10g}") == value:  # A short number, as 0 or a penalty of 1e300, is exact.
        return value
    unit = math.ulp(value)
    bit = hash((salt, *np.ravel(x).tolist(), salt)) >> 40 & 1
    return math.copysign((int(abs(value) / unit) & ~1 | bit) * unit, value)


def changed(value, x):
    """The value at x, or a pair (value, inform), as the solver is to see it."""
    if type(value) is tuple and value:
        return changed(value[0], x), *value[1:]
    return with_last_bit(value, x, salt)


@dataclass
class ChangedFun:
    """A `fun` of nag_compat.optimize, which takes its salt with it to other processes."""

    fun: object
    salt: int

    def __call__(self, x, *args):
        point = x.copy()
        return with_last_bit(self.fun(x, *args), point, self.salt)


def changed_objfun(objfun):
    def wrapper(n, x, f, *rest):
        point = x.copy()
        result = objfun(n, x, f, *rest)
        is_written = result is None and f.shape == () and f.dtype == float and np.isfinite(f)
        return changed(f.item() if is_written else result, point)

    return wrapper if isinstance(objfun, FunctionType) else objfun


def changed_entry(entry):
    def wrapper(first, *rest):
        if isinstance(first, tuple):
            return entry((changed_objfun(first[0]), *first[1:]), *rest)
        return entry(changed_objfun(first), *rest)

    return wrapper


def install(new_salt):
    global salt
    salt, start = new_salt, Run.__init__

    def start_changed(run, problem, *args, **keywords):
        start(run, replace(problem, fun=ChangedFun(problem.fun, salt)), *args, **keywords)

    Run.__init__ = start_changed
    for name in ENTRIES:
        setattr(_fortran, name, changed_entry(getattr(_fortran, name)))


def python(script):
    """The command that runs a script, with the same change as this process has."""
    if salt is None:
        return [sys.executable, script]
    return ["env", f"PYTHONPATH={Path(script).parent}", sys.executable, __file__, str(salt), script]


def pytest_addoption(parser):
    parser.addoption(
        "--last-bit", type=int, metavar="SALT", help="change the last bit of every Python objective"
    )


def pytest_configure(config):
    if config.option.last_bit is not None:
        install(config.option.last_bit)
        chosen = config.option.markexpr
        config.option.markexpr = f"({chosen}) and not exact_path" if chosen else "not exact_path"


if __name__ == "__main__":
    import last_bit  # Workers must find ChangedFun under this name.

    last_bit.install(int(sys.argv[1]))
    del sys.argv[:2]
    runpy.run_path(sys.argv[0], run_name="__main__")
