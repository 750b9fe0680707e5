"""The companions, the BLAS and LAPACK, as Fortran programs use them."""

import re
import subprocess
from pathlib import Path

from building import PROGRAMS, program_environment
from configured import build_with
from exits import CONTRACT_BASE, TRAPS

from nag_compat._cli.config import PACKAGE

NESTED = Path(__file__).with_name("nested.f90")
NESTED_OUTPUT = """\
 2.000 1.000 4.000 2.000 6.000 3.000 8.000 4.000
1.0000 1.054E-08
1.0000
  5.0 25.0  5.0 2 1.110E-16
"""


def test_they_nest_in_threads_beside_lapack(build_once):
    program = build_with(build_once, "companions", ["gfortran", "-fopenmp", NESTED])
    assert subprocess.check_output(program, text=True, env=program_environment()) == NESTED_OUTPUT


def test_e04jyf_stays_near_and_raises_no_flag(build_once):
    sources = [PROGRAMS / name for name in (*CONTRACT_BASE, "e04jyf_contract.f90")]
    program = build_with(build_once, "companions", ["gfortran", *TRAPS, *sources])
    printed = subprocess.check_output([program, "1", "2000"], text=True, env=program_environment())
    successes, journeys, underflows = map(int, printed.split()[1::2])
    assert successes > 1500
    assert min(journeys, underflows) > 100


def test_the_system_defines_every_name_of_the_blas_and_lapack(build_once, tmp_path):
    modules = (PACKAGE / "include/companions").glob("nag_compat_lapack*.f90")
    source = "".join(module.read_text() for module in sorted(modules))
    lists = re.findall(r"external :: ((?:.*&\n)*.*)", source)
    names = re.findall(r"\w+", " ".join(lists))
    assert {"dgemm", "dsyev", "dpotrf", "dgesvd", "zheev", "dlange", "f08kbf"} <= set(names)
    calls = "".join(f"call take{i}({name})\n" for i, name in enumerate(names))
    takers = "".join(f"void take{i}_(void) {{}}\n" for i in range(len(names)))
    (tmp_path / "all.f90").write_text(f"use nag_library\nimplicit none\n{calls}end\n")
    (tmp_path / "takers.c").write_text(takers)
    build_with(build_once, "companions", ["gfortran", tmp_path / "all.f90", tmp_path / "takers.c"])
