"""E05JBF on the peaks function, with every option at its default.

Usage: python e05jbf_example.py < e05jbf_example.dat
"""

import numpy as np
from peaks_problem import LCOMM, N, read_problem, solve_and_report

import nag_compat as nc


def main() -> None:
    """Solve the problem and print the report."""
    print(" E05JBF Example Program Results")
    problem = read_problem()
    comm = np.zeros(LCOMM)
    nc.e05jaf(N, comm, LCOMM, 0)
    solve_and_report(problem, comm, rounding=(20, 15), use_x04baf=False)


if __name__ == "__main__":
    main()
