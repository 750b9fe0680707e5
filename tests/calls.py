"""Short forms of the documented calls, for tests that are about something else."""

from types import SimpleNamespace

import numpy as np

import nag_compat as nc


def new_comm(*options, n=2):
    comm = np.zeros(100)
    nc.e05jaf(n, comm, 100, 0)
    for option in options:
        nc.e05jdf(option, comm, 100, 0)
    return comm


def rosenbrock(x):
    return 100 * (x[1] - x[0] * x[0]) * (x[1] - x[0] * x[0]) + (1 - x[0]) * (1 - x[0])


def local_arguments(**changes):
    """The arguments of E04JCF by name, in their documented order."""
    return {
        "objfun": lambda n, x, f, iuser, ruser, inform: rosenbrock(x),
        "n": 2,
        "npt": 5,
        "x": np.array([-1.2, 1.0]),
        "bl": [-5, -5],
        "bu": [5, 5],
        "rhobeg": 0.5,
        "rhoend": 1e-6,
        "monfun": nc.e04jcp,
        "maxcal": 500,
        "f": None,
        "nf": None,
        "iuser": None,
        "ruser": None,
        "ifail": 1,
    } | changes


def global_arguments(**changes):
    """The arguments of E05JBF by name, in their documented order."""
    return {
        "n": 2,
        "objfun": lambda n, x, f, nstate, iuser, ruser, inform: rosenbrock(x),
        "ibound": 0,
        "iinit": 0,
        "bl": np.array([-2.0, -1.5]),
        "bu": np.array([2.5, 3.0]),
        "sdlist": 3,
        "list": np.zeros((2, 3)),
        "numpts": np.zeros(2, int),
        "initpt": np.zeros(2, int),
        "monit": nc.e05jbk,
        "x": np.zeros(2),
        "obj": None,
        "comm": new_comm("Function Evaluations Limit = 5000"),
        "lcomm": 100,
        "iuser": None,
        "ruser": None,
        "ifail": 1,
    } | changes


def solve(routine, **changes):
    """Call either solver. `monitor` stands for MONFUN or MONIT, and `value` for F or OBJ."""
    is_local = routine is nc.e04jcf
    if "monitor" in changes:
        changes["monfun" if is_local else "monit"] = changes.pop("monitor")
    arguments = (local_arguments if is_local else global_arguments)(**changes)
    result = routine(**arguments)
    return SimpleNamespace(**arguments | result._asdict(), value=result[0])


def bits(run):
    return run.x.tobytes(), run.value.hex(), run.ifail
