"""E04JCF on Powell's quartic function, with bounds on three of its four variables.

Usage: python e04jcf_example.py [--verbose]
"""

import sys
from typing import Any

import numpy as np
from fortran_format import e_format
from numpy.typing import NDArray

import nag_compat as nc


def quartic(n: int, x: NDArray[np.float64], f: Any, iuser: Any, ruser: Any, inform: Any) -> float:
    """Return the objective."""
    a, b, c, d = np.square([x[0] + 10 * x[1], x[2] - x[3], x[1] - 2 * x[2], x[0] - x[3]])
    return float(a + 5 * b + c * c + 10 * (d * d))


def show_radius(
    n: int, nf: int, x: Any, f: Any, rho: float, iuser: list[int], ruser: Any, inform: Any
) -> None:
    """Print the new radius. ``iuser[0] = 1`` asks for the count of calls and the best value too."""
    print(f"\n    Monitoring: new trust region radius ={rho:13.3E}")
    if iuser[0] == 1:
        print(f"    After {nf} calls, F = {f:7.5f}")


def main() -> None:
    """Solve the problem and print the result."""
    n, maxcal, rhobeg, rhoend = 4, 500, 0.1, 1e-6
    iuser = [int("--verbose" in sys.argv)]
    unbounded = nc.x02alf() ** 0.25
    x = np.array([3.0, -1.0, 0.0, 1.0])
    bl = [1, -2, -unbounded, 1]
    bu = [3, 0, unbounded, 3]

    print(" E04JCF Example Program Results")
    f, _nf, _ifail = nc.e04jcf(
        quartic, n, 2 * n + 1, x, bl, bu, rhobeg, rhoend, show_radius, maxcal,
        None, None, iuser, None, 0,
    )  # fmt: skip

    print("\n Successful exit from E04JCF.")
    print(f" Function value at lowest point found ={f:13.3E}")
    print(" The corresponding X is:")
    print("  " + "".join(e_format(value, 13, 3) for value in x))


if __name__ == "__main__":
    main()
