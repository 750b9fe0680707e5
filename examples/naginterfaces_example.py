"""The peaks function through NAG's Python interface, with six options set.

Usage: python naginterfaces_example.py
"""

from math import exp

import numpy as np
from numpy.typing import NDArray

from nag_compat.naginterfaces.library import glopt


def peaks(x: NDArray[np.float64], nstate: int) -> float:
    """Return the objective."""
    u, v = x.tolist()
    hill = 3 * (1 - u) ** 2 * exp(-(u**2) - (v + 1) ** 2)
    ripple = 10 * (u / 5 - u**3 - v**5) * exp(-(u**2) - v**2)
    return float(hill - ripple - exp(-((u + 1) ** 2) - v**2) / 3)


def main() -> None:
    """Solve the problem and print the report."""
    print("naginterfaces.library.glopt.bnd_mcs_solve Python Example Results.")
    print("Global optimization of the Peaks objective function.")
    comm = glopt.bnd_mcs_init()
    glopt.bnd_mcs_optset_string("Function Evaluations Limit = 100000", comm)
    glopt.bnd_mcs_optset_int("Splits Limit", 20, comm)
    glopt.bnd_mcs_optset_int("Static Limit", 8, comm)
    glopt.bnd_mcs_optset_char("Local Searches", "On", comm)
    glopt.bnd_mcs_optset_int("Local Searches Limit", 40, comm)
    glopt.bnd_mcs_optset_real("Local Searches Tolerance", 1e-10, comm)
    result = glopt.bnd_mcs_solve(peaks, 0, [-3, -3], [3, 3], comm)
    print(f"Final objective value is {result.obj:.5f}")
    print(f"Global optimum is ({result.x[0]:.5f}, {result.x[1]:.5f})")


if __name__ == "__main__":
    main()
