"""Programs built with `nag-compat config`, alone and beside other libraries."""

import re

import pytest
from users import CONSUMER, ROOT, check_caller, public_symbols, shell

import nag_compat as nc
from nag_compat._cli.config import PACKAGE

pytestmark = pytest.mark.plain_build

FORTRAN = "gfortran -ffp-contract=off $(nag-compat config --fflags)"
C = "cc -ffp-contract=off $(nag-compat config --cflags)"
LIBS = "$(nag-compat config --libs)"
ROUTINES = sorted(set(nc.__all__) - {"NagError"})


@pytest.mark.parametrize(
    "compile_",
    [
        f"{FORTRAN} -std=legacy {ROOT}/tests/programs/legacy.f",
        f"{FORTRAN} -std=f2018 {CONSUMER}/caller.f90",
        f"{C} -std=c99 -Wall -Werror {CONSUMER}/caller.c",
        f"{C} -static {CONSUMER}/caller.c",
    ],
    ids=["fortran77", "nag_library", "c", "static"],
)
def test_a_caller_runs_with_no_environment_and_gets_pythons_bits(compile_, tmp_path):
    check_caller(shell(f"{compile_} {LIBS} && env -i ./a.out", tmp_path))


def test_config_names_every_flag_when_asked_for_none(tmp_path):
    lines = shell("python -m nag_compat config", tmp_path).splitlines()
    assert [line.split()[0] for line in lines] == ["--fflags", "--cflags", "--libs"]


def test_every_symbol_is_a_nag_name_or_has_our_prefix():
    assert public_symbols(PACKAGE / "lib/libnag_compat.a") == [f"{name}_" for name in ROUTINES]


def test_no_routine_calls_another_by_its_nag_name(tmp_path):
    """Such a call could reach another library's routine. E05JBK's address is only compared."""
    listing = shell(f"nm -u {PACKAGE}/lib/libnag_compat.a", tmp_path)
    assert "nag_compat_" in listing
    assert {f"{name}_" for name in ROUTINES} & set(listing.split()) == {"e05jbk_"}


def test_the_interfaces_and_the_header_list_each_routines_arguments():
    api = ROOT / "fortran/api"
    header = (PACKAGE / "include/nag_compat.h").read_text()
    interfaces = (PACKAGE / "include/nag_compat_interfaces.f90").read_text()
    for name in ROUTINES:
        arguments = rf"(?:subroutine|function) {name}\(([^)]*)\)"
        defined = re.findall(r"\w+", re.search(arguments, (api / f"{name}.f90").read_text())[1])
        assert re.findall(r"\w+", re.search(arguments, interfaces)[1]) == defined
        typedef = {"e04jcp": "e04jcf_monfun", "e05jbk": "e05jbf_monit"}.get(name, name + "_")
        prototype = re.search(rf"{typedef}\(([^)]*)\)", header)[1]
        assert re.findall(r"\*(\w+)", prototype) == defined


def other_library(folder):
    """A stand-in for NAG's: all our names, which abort, and one routine more."""
    for name in ROUTINES:
        (folder / f"{name}.c").write_text(f"void abort(void); void {name}_(void) {{ abort(); }}")
    (folder / "s15abf.c").write_text("double s15abf_(double *x, int *ifail) { return *x + 0.5; }")
    shell("cc -fPIC -c *.c && ar rc libother.a *.o && cc -shared *.o -o libshared.so", folder)


OWN_MODULE = """
module nag_library
    use nag_compat_library
    implicit none
    interface
        real(nag_wp) function s15abf(x, ifail)
            import :: nag_wp
            real(nag_wp), intent(in) :: x
            integer, intent(inout) :: ifail
        end function s15abf
    end interface
end module nag_library
"""


@pytest.mark.parametrize("other", ["-lother", "-lshared -Wl,-rpath,$PWD"])
def test_ahead_of_another_library_under_the_users_own_nag_library(other, tmp_path):
    other_library(tmp_path)
    source = (CONSUMER / "caller.f90").read_text()
    source = source.replace("only: e04jcp,", "only: s15abf, e04jcp,")
    source = source.replace("end program", "if (s15abf(f, ifail) /= f + 0.5) stop 3\nend program")
    (tmp_path / "own.f90").write_text(OWN_MODULE)
    (tmp_path / "main.f90").write_text(source)
    check_caller(shell(f"{FORTRAN} own.f90 main.f90 {LIBS} -L. {other} && ./a.out", tmp_path))


def test_the_modules_can_be_made_again_from_their_installed_source(tmp_path):
    names = ("nag_compat_interfaces", "nag_compat_library", "nag_library")
    sources = " ".join(f"{PACKAGE}/include/{name}.f90" for name in names)
    command = f"gfortran -ffp-contract=off {sources} {CONSUMER}/caller.f90 {LIBS} && ./a.out"
    check_caller(shell(command, tmp_path))
