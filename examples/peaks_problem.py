"""What the E05JBF and E05JCF examples share: the peaks function, its data and the report."""

import sys
from collections.abc import Iterable
from dataclasses import dataclass
from math import exp
from typing import Any

import numpy as np
from numpy.typing import NDArray

import nag_compat as nc

N, LCOMM, NOUT = 2, 100, 6

Reals = NDArray[np.float64]
Integers = NDArray[np.int_]


@dataclass
class Problem:
    """The arguments of E05JBF that the data file gives."""

    sdlist: int
    ibound: int
    iinit: int
    bl: Reals
    bu: Reals
    list: Reals
    numpts: Integers
    initpt: Integers
    plot: bool


@dataclass
class Style:
    """How to write the report. The callbacks get this as IUSER."""

    call_unit: int
    local_call_unit: int
    use_x04baf: bool
    list_boxes: bool

    def skip_line(self) -> None:
        """Write an empty line. X04BAF writes it as one blank."""
        if self.use_x04baf:
            nc.x04baf(NOUT, "")
        else:
            print()


def _record(count: int) -> list[float]:
    """Read the numbers that open the next line; the rest of it is a label."""
    return [float(word) for word in sys.stdin.readline().split()[:count]]


def read_problem() -> Problem:
    """Read a title and then one record for each argument from standard input."""
    sys.stdin.readline()
    sdlist, ibound = int(_record(1)[0]), int(_record(1)[0])
    bl, bu = np.zeros(N), np.zeros(N)
    if ibound in (0, 3):
        given = N if ibound == 0 else 1
        bl[:], bu[:] = _record(given), _record(given)
    iinit = int(_record(1)[0])
    points, numpts, initpt = np.zeros((N, sdlist)), np.zeros(N, int), np.zeros(N, int)
    if iinit == 3:
        numpts[:] = _record(N)
        points[np.arange(sdlist) < numpts[:, None]] = _record(int(numpts.sum()))
        initpt[:] = _record(N)
    plot = sys.stdin.readline().lstrip(" .").upper().startswith("T")
    return Problem(sdlist, ibound, iinit, bl, bu, points, numpts, initpt, plot)


def solve_and_report(p: Problem, comm: Reals, rounding: tuple[int, int], use_x04baf: bool) -> None:
    """Call E05JBF and print its result."""
    style = Style(*rounding, use_x04baf, p.plot)
    x = np.zeros(N)
    obj, _ifail = nc.e05jbf(
        N, peaks, p.ibound, p.iinit, p.bl, p.bu, p.sdlist, p.list, p.numpts, p.initpt,
        monitor, x, None, comm, LCOMM, style, None, 0,
    )  # fmt: skip
    style.skip_line()
    print(f" Final objective value ={obj:11.5f}")
    print(f" Global optimum X ={_row(x)}")


def peaks(n: int, x: Reals, f: Any, nstate: int, iuser: Style, ruser: Any, inform: Any) -> float:
    """Return the objective."""
    if nstate == 1:
        iuser.skip_line()
        print(" (OBJFUN was just called for the first time)")
    u, v = float(x[0]), float(x[1])
    return (
        3 * (1 - u) ** 2 * exp(-(u**2) - (v + 1) ** 2)
        - 10 * (u / 5 - u**3 - v**5) * exp(-(u**2) - v**2)
        - exp(-((u + 1) ** 2) - v**2) / 3
    )


def monitor(
    n: int, ncall: int, xbest: Reals, icount: Integers, ninit: int, list: Reals,
    numpts: Integers, initpt: Integers, nbaskt: int, xbaskt: Reals, boxl: Reals, boxu: Reals,
    nstate: int, iuser: Style, ruser: Any, inform: Any,
) -> None:  # fmt: skip
    """Print the lists on the first call, and the counters and the basket on the last."""
    if nstate in (0, 1):
        _show_lists(list, numpts, initpt, iuser)
    if iuser.list_boxes:
        print(" Box:" + "".join(f"{end:20.15f}" for end in (*boxl, *boxu)))
    if nstate <= 0:
        _show_counters(ncall, icount, iuser)
        _show_points(xbaskt, xbest, iuser)


def _show_lists(points: Reals, numpts: Integers, initpt: Integers, style: Style) -> None:
    style.skip_line()
    print(" *** Begin monitoring information ***")
    style.skip_line()
    print(" Values controlling initial splitting of a box:")
    for i, row in enumerate(points):
        print(f" **\n In dimension{i + 1:6}")
        print(f" Extent of initialization list in this dimension ={numpts[i]:5}")
        print(" Initialization points in this dimension:")
        print(f" LIST(I,1:NUMPTS(I)) ={_row(row[: numpts[i]])}")
        print(f" Initial point in this dimension: LIST(I,{initpt[i]:5})")


def _show_counters(ncall: int, icount: Integers, style: Style) -> None:
    print(f" Total sub-boxes ={icount[0]:5}")
    print(f" Total function evaluations (rounded {_rounded(ncall, style.call_unit)}")
    print(" Total function evaluations used in local search (rounded")
    print(f"   {_rounded(icount[1], style.local_call_unit)}")
    print(f" Total points used in local search ={icount[2]:5}")
    print(f" Total sweeps through levels ={icount[3]:5}")
    print(f" Total splits by init. list ={icount[4]:5}")
    print(f" Lowest level with nonsplit boxes ={icount[5]:5}")


def _show_points(xbaskt: Reals, xbest: Reals, style: Style) -> None:
    print(f' Number of candidate minima in the "shopping basket" ={xbaskt.shape[1]:5}')
    print(" Shopping basket:")
    for i, row in enumerate(xbaskt):
        print(f" XBASKT({i + 1:3},:) ={_row(row)}")
    print(f" Best point:\n XBEST ={_row(xbest)}")
    style.skip_line()
    print(" *** End monitoring information ***")
    style.skip_line()


def _row(values: Iterable[float]) -> str:
    return "".join(f"{value:9.5f}" for value in values)


def _rounded(count: int, unit: int) -> str:
    return f"to nearest {unit}) ={unit * ((count + unit // 2) // unit):5}"
