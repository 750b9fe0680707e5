"""NAG's names for the BLAS and LAPACK, and X01AAF."""

import re
import subprocess

import pytest
from building import program_environment
from configured import build_with
from scipy.linalg import cython_blas, cython_lapack

from nag_compat._cli.config import PACKAGE

PROGRAM = """
{}
real(8) :: a(2, 2) = reshape([0, 2, 4, 0], [2, 2]), b(2, 2), s(2), u(1), vt(1), work(20), pi
complex(8) :: z(1) = (0, 2), y(1)
integer :: pivots(2), info
b = a
call f08kbf("N", "No", 2, 2, b, 2, s, u, 1, vt, 1, work, 20, info)
call f07adf(2, 2, a, 2, pivots, info)
call f07aef("Transpose", 2, 1, a, 2, pivots, s, 2, info)
call f06saf("C", 1, 1, (1d0, 0d0), z, 1, z, 1, (0d0, 0d0), y, 1)
print *, s, pivots, y%re, f06ejf(2, [3d0, 4d0], 1), f06jlf(2, [3d0, -4d0], 1)
print *, x01aaf(pi) - acos(-1d0)
end
"""
OWN = """
module nag_library
    use nag_compat_library
    use nag_compat_companions
    use nag_compat_lapack
    real(nag_wp), parameter :: x01aaf = 3, e04jyf = 0, f06eaf = 0
end module
real(8), external :: f06ejf, f06ekf
print *, f06ejf(), f06ekf(2, [3d0, -4d0], 1)
end
real(8) function f06ejf()
    f06ejf = 1
end
"""


@pytest.fixture
def numbers_from(build_once, tmp_path):
    def run(source):
        (tmp_path / "main.f90").write_text(source)
        program = build_with(build_once, "companions", ["gfortran", tmp_path / "main.f90"])
        return [*map(float, subprocess.check_output(program, env=program_environment()).split())]

    return run


@pytest.mark.parametrize(
    "declarations",
    [
        "use nag_library, only: f06ejf, f06jlf, f06saf, f07adf, f07aef, f08kbf, x01aaf",
        "real(8), external :: f06ejf, x01aaf\ninteger, external :: f06jlf",
    ],
    ids=["nag_library", "external"],
)
def test_a_program_calls_them(numbers_from, declarations):
    expected = [0.5, 2, 2, 2, 4, 5, 2, 0]
    assert numbers_from(PROGRAM.format(declarations)) == pytest.approx(
        expected, abs=1e-20, rel=1e-14
    )


def test_a_program_may_define_some_of_the_names_itself(numbers_from):
    assert numbers_from(OWN) == [1, 7]


def test_the_table_has_the_types_that_scipy_declares():
    letters = {"void": "-", "char": "c", "int": "i", "d": "r", "complex": "z"}
    declared = cython_blas.__pyx_capi__ | cython_lapack.__pyx_capi__
    table = (PACKAGE / "include/companions/aliases.txt").read_text()
    rows = [line.split() for line in table.splitlines() if not line.startswith("#")]
    assert len(rows) == 63
    for _, standard, result, arguments in rows:
        types = re.findall(r"\w+", repr(declared[standard]).split('"')[1])
        assert "".join(letters[name.split("_")[-1]] for name in types) == result + arguments
