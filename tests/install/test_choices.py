"""What --c-library, --companions and --ilp64 add, and that nothing is added without them."""

import subprocess

import pytest
from users import CONSUMER, ROOT, check_caller, public_symbols, shell

import nag_compat as nc
from nag_compat import _cli
from nag_compat._cli import config
from nag_compat._cli.scan.extras import CONFIRMED_PAIRS

pytestmark = pytest.mark.plain_build

EXAMPLES = ROOT / "examples"
C_NAMES = """e04jcc e05jac e05jbc e05jcc e05jdc e05jec e05jfc e05jgc e05jhc e05jkc e05jlc
    x04acc x04adc x04nac x04nbc x04ncc x04ndc"""
COMPANIONS = [
    "c05nbf",
    "c05qbf",
    "e04aba",
    "e04abf",
    "e04jaf",
    "e04jyf",
    "x01aaf",
    *CONFIRMED_PAIRS,
]
MINIMISE = """
module m
    use nag_library, only: e04abf, nag_wp
contains
    subroutine funct(x, f)
        real(nag_wp) :: x, f
        f = cos(x)
    end subroutine
end module
use m
real(nag_wp) :: e1 = 0, e2 = 0, a = 2, b = 4, x, f
integer :: maxcal = 30, ifail = 0
call e04abf(funct, e1, e2, a, b, maxcal, x, f, ifail)
print "(f7.5)", x
end
"""


def flags(capsys, *options):
    assert _cli.main(["config", *options]) == 0
    return capsys.readouterr().out.strip()


@pytest.mark.parametrize(
    ("choice", "names"),
    [("c_library", C_NAMES), ("companions", " ".join(f"{name}_" for name in COMPANIONS))],
    ids=["c_library", "companions"],
)
def test_each_library_adds_just_its_own_names(choice, names):
    public = set(public_symbols(config.PACKAGE / f"lib/libnag_compat_{choice}.a"))
    assert public - {f"{name}_" for name in nc.__all__} == set(names.split())


@pytest.mark.parametrize(
    ("name", "source", "choice"),
    [
        ("a.f90", "use nag_library, only: c05qbf\nend\n", "--companions"),
        ("a.f90", "use nag_library, only: dnrm2\nend\n", "--companions"),
        ("a.c", "#include <nag.h>\n", "--c-library"),
    ],
)
def test_modules_and_headers_come_only_on_request(name, source, choice, tmp_path, capsys):
    (tmp_path / name).write_text(source)
    for options, status in [([], 1), ([choice], 0)]:
        found = flags(capsys, "--fflags", "--cflags", *options).split()
        command = ["gfortran", "-fsyntax-only", *found, name]
        assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == status


def test_a_program_may_have_its_own_routine_of_a_companions_name(tmp_path, capsys):
    (tmp_path / "own.f90").write_text(
        "use nag_library\nexternal c05qbf, dnrm2\ncall c05qbf\nend\n"
        "subroutine c05qbf\nprint '(a)', 'own'\nend\n"
    )
    build = f"gfortran own.f90 {flags(capsys, '--fflags', '--libs')}"
    assert shell(f"{build} && ./a.out", tmp_path) == "own\n"


def test_a_user_who_lacks_cminpack_is_told_and_keeps_the_rest(tmp_path, monkeypatch, capsys):
    assert "-lcminpack -llapack -lblas" in flags(capsys, "--libs", "--companions")
    compiler = tmp_path / "lacking"
    compiler.write_text('#!/bin/sh\ncase "$*" in *-lcminpack*) exit 1 ;; esac\n')
    compiler.chmod(0o755)
    monkeypatch.setenv("FC", str(compiler))
    assert _cli.main(["config", "--fflags", "--libs", "--companions"]) == 0
    found, warning = capsys.readouterr()
    assert "C05QBF" in warning and "apt install libcminpack-dev" in warning
    assert "cminpack" not in found
    (tmp_path / "main.f90").write_text(MINIMISE)
    assert shell(f"gfortran main.f90 {found.strip()} && ./a.out", tmp_path) == "3.14159\n"


@pytest.mark.parametrize(
    "compile_",
    [
        f"gfortran -std=legacy {ROOT}/tests/programs/legacy.f",
        f"gfortran -fdefault-integer-8 {CONSUMER}/caller.f90",
        f"cc -Wall -Werror {CONSUMER}/caller.c",
    ],
    ids=["fortran77", "nag_library", "c"],
)
@pytest.mark.parametrize("before", [[], ["--record"]], ids=["alone", "recorded"])
def test_64_bit_integers_give_the_same_bits(compile_, before, tmp_path, capsys):
    language = "--cflags" if compile_.startswith("cc") else "--fflags"
    found = flags(capsys, language, *before, "--libs", "--ilp64")
    check_caller(shell(f"{compile_} -ffp-contract=off {found} && ./a.out", tmp_path))


def test_the_c_interface_with_64_bit_integers(tmp_path, capsys):
    found = flags(capsys, "--cflags", "--libs", "--c-library", "--ilp64")
    stem = EXAMPLES / "e05jcc_example"
    build = f"cc -Wall -Werror -ffp-contract=off {stem}.c {EXAMPLES}/peaks_report.c {found}"
    printed = shell(f"{build} && ./a.out {stem}.opt < {stem}.dat", tmp_path)
    assert printed == stem.with_suffix(".out").read_text()


def test_the_companions_with_64_bit_integers(tmp_path, capsys):
    """The part of the program that calls LAPACK is left out, since few systems have it so."""
    source = (ROOT / "tests/companions/nested.f90").read_text()
    (tmp_path / "main.f90").write_text(source[: source.index("    matrix = ")] + "end\n")
    found = flags(capsys, "--fflags", "--libs", "--companions", "--ilp64")
    assert "-llapack " not in found
    printed = shell(f"gfortran main.f90 {found} && ./a.out", tmp_path)
    assert [float(word) for word in printed.split()] == [2, 1, 4, 2, 6, 3, 8, 4, 1, 1.054e-8, 1]
