"""One call of E05JBF, with a record of everything that it did."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from calls import new_comm
from last_bit import changed
from problems.portable import exp, square

import nag_compat as nc

INFINITY = 2.0**256
COUNTERS = ("nboxes", "ncloc", "nloc", "nsweep", "nsplit_list", "lowest_level")
SQUARE = [(-3.0, 3.0)] * 2
PEAKS_MINIMUM = -6.551133332835837


def peaks(x):
    a, b = map(float, x)
    u, v = a * a, b * b
    return (
        3 * square(1 - a) * exp(-u - square(b + 1))
        - 10 * (a / 5 - a * u - b * v * v) * exp(-u - v)
        - 1 / 3 * exp(-square(a + 1) - v)
    )


class Report(NamedTuple):
    """The arguments of one call of MONIT."""

    ncall: int
    xbest: np.ndarray
    icount: np.ndarray
    ninit: int
    list: np.ndarray
    numpts: np.ndarray
    initpt: np.ndarray
    nbaskt: int
    xbaskt: np.ndarray
    boxl: np.ndarray
    boxu: np.ndarray
    nstate: int


@dataclass
class Run:
    bl: np.ndarray
    bu: np.ndarray
    table: np.ndarray
    numpts: np.ndarray
    initpt: np.ndarray
    x: np.ndarray
    obj: float = np.nan
    ifail: int = -1
    points: list = field(default_factory=list)
    values: list = field(default_factory=list)
    reports: list = field(default_factory=list)
    #: Runs the bare method on the same values, and counts its calls.
    calls_of_method: Callable | None = None

    @property
    def calls(self):
        return len(self.points)

    @property
    def counters(self):
        last = self.reports[-1]
        named = dict(zip(COUNTERS, last.icount.tolist(), strict=True))
        return named | {"ncall": last.ncall, "nbaskt": last.nbaskt}

    @property
    def rows(self):
        return [row[:size].tolist() for row, size in zip(self.table, self.numpts, strict=True)]

    @property
    def path(self):
        return [x.tobytes() for x in self.points]


def make_comm(n, options=()):
    return new_comm(*options, n=n)


def solve(
    function,
    bounds,
    options=(),
    *,
    ibound=0,
    iinit=0,
    sdlist=None,
    rows=None,
    initpt=None,
    comm=None,
    monitor=None,
    watch=True,
    ifail=1,
):
    """`function` returns f or (f, inform), and `monitor` takes a Report and returns inform."""
    bl, bu = np.array(bounds, dtype=float).T.copy()
    n = len(bl)
    if rows is not None:
        iinit = 3
    if sdlist is None:
        sdlist = max(map(len, rows)) if iinit == 3 else {2: 192, 4: 6}.get(iinit, 3)
    # What need not be set on entry is junk.
    junk = np.full(n, -(2**31), dtype=np.int32)
    run = Run(bl, bu, np.full((n, sdlist), np.nan), junk.copy(), junk.copy(), np.full(n, np.nan))
    for i, row in enumerate(rows or ()):
        run.table[i, : len(row)] = row
        run.numpts[i] = len(row)
        run.initpt[i] = initpt[i] if initpt else 2

    def objfun(n, x, f, nstate, iuser, ruser, inform):
        assert nstate == (0 if run.points else 1)
        result = changed(function(x), x)
        run.points.append(x)
        run.values.append(result[0] if isinstance(result, tuple) else result)
        return result

    def monit(n, *arguments):
        run.reports.append(Report(*arguments[:12]))
        return monitor(run.reports[-1]) if monitor else 0

    comm = make_comm(n, options) if comm is None else comm
    bare_comm = comm.copy()

    def calls_of_method():
        nc.e05jdf("Closing Check = OFF", bare_comm, 100, 0)
        values = iter(run.values)
        choices = {"iinit": iinit, "sdlist": sdlist, "rows": rows, "initpt": initpt}
        return solve(lambda x: next(values), bounds, ibound=ibound, comm=bare_comm, **choices).calls

    run.calls_of_method = calls_of_method
    problem = (n, objfun, ibound, iinit, bl, bu, sdlist, run.table, run.numpts, run.initpt)
    run.obj, run.ifail = nc.e05jbf(
        *problem, monit if watch else nc.e05jbk, run.x, None, comm, 100, None, None, ifail
    )
    return run


def first_least(values, chosen):
    return np.flatnonzero(chosen)[values[chosen].argmin()]


def assert_sound(run, sign=1):
    """What must hold after any run that made a call and was not stopped by OBJFUN."""
    points, values = np.array(run.points), sign * np.array(run.values)
    assert np.all((run.bl <= points) & (points <= run.bu))
    finite = np.isfinite(values)
    if finite.any():
        best = first_least(values, finite)
        if run.obj != run.values[best]:
            # Only a closing check that has gained nothing that matters leaves an earlier result.
            assert run.ifail == 0
            best = first_least(values, finite & (np.arange(run.calls) < run.calls_of_method()))
        assert run.obj == run.values[best]
        assert np.array_equal(run.x, points[best])
    else:
        assert run.ifail != 0
        assert np.all((run.bl <= run.x) & (run.x <= run.bu))
    if run.reports:
        states = [report.nstate for report in run.reports]
        assert states in ([0], [1, *[2] * (len(states) - 2), -1]) or run.ifail == 6
        assert run.reports[-1].ncall == run.calls
        assert np.array_equal(run.reports[-1].xbest, run.x)
