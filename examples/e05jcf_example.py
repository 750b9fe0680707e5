"""E05JBF on the peaks function with the caller's own list, and each way to set and get an option.

Usage: python e05jcf_example.py e05jcf_example.opt < e05jcf_example.dat
"""

import math
import sys

import numpy as np
from fortran_format import e_format
from peaks_problem import LCOMM, NOUT, N, read_problem, solve_and_report

import nag_compat as nc

IOPTS = 7


def main() -> None:
    """Set the options, solve the problem and print the report."""
    if len(sys.argv) != 2:
        sys.exit("Give the options file as the only argument.")
    nc.x04baf(NOUT, " E05JCF Example Program Results")
    nc.x04baf(NOUT, "")
    problem = read_problem()

    comm = np.zeros(LCOMM)
    nc.e05jaf(N, comm, LCOMM, 0)
    nc.x04acf(IOPTS, sys.argv[1], 0, 0)
    nc.e05jcf(IOPTS, comm, LCOMM, 0)
    nc.x04adf(IOPTS, 0)

    limit, _ = nc.e05jkf("Local Searches Limit", None, comm, LCOMM, 0)
    print(f' Option "Local Searches Limit" has the value{limit:7}.')

    nc.e05jff("Static Limit", 4 * N, comm, LCOMM, 0)
    nc.e05jdf("Minimize", comm, LCOMM, 0)

    is_set, _ = nc.e05jhf("Infinite Bound Size", comm, LCOMM, 0)
    if not is_set:
        print(' Option "Infinite Bound Size" holds its default value.')

    tolerance = math.sqrt(nc.e05jlf("Local Searches Tolerance", None, comm, LCOMM, 0).rvalue)
    nc.e05jgf("Local Searches Tolerance", tolerance, comm, LCOMM, 0)
    print(f' Option "Local Searches Tolerance" has the value{e_format(tolerance, 14, 5)}.')

    nc.e05jef("Local Searches", "on", comm, LCOMM, 0)
    switch, _ = nc.e05jjf("Local Searches", None, comm, LCOMM, 0)
    print(f' Option "Local Searches" has the value "{switch}".')

    solve_and_report(problem, comm, rounding=(10, 10), use_x04baf=True)


if __name__ == "__main__":
    main()
