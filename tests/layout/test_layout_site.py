"""What a cluster's guide tells its users to do: nagvars, the modules, and the check by A00AAF."""

from importlib.metadata import version

import pytest
from layouts import HERE, WIDTHS, shared_layout, solved
from users import CONSUMER, ROOT, check_caller, shell

from nag_compat._cli import config

pytestmark = pytest.mark.plain_build

SHELLS = {"sh": "bash -eu", "csh": "tcsh -f"}
NAMES = "BASEDIR CC CFLAGS CINCLUDE CLINK CXX CXXFLAGS F77 FFLAGS FINCLUDE FLINK INCLUDE LINK"


@pytest.fixture(scope="module")
def nag(build_once):
    return shared_layout(build_once)


def job(nag, kind, words, lines, folder, **variables):
    (folder / "job").write_text(f"source {nag}/scripts/nagvars.{kind} {words}\n{lines}\n")
    return shell(f"{SHELLS[kind]} job", folder, **variables)


@pytest.mark.parametrize("kind", SHELLS)
@pytest.mark.parametrize("words", ["int32 nag static -quiet", "-quiet dynamic int64 vendor"])
def test_a_job_script_builds_fortran_and_c(nag, tmp_path, kind, words):
    fortran = f"$NAGLIB_F77 $NAGLIB_FFLAGS $NAGLIB_INCLUDE {HERE}/solves.f90 $NAGLIB_LINK"
    width = "ilp64" if "int64" in words else "lp64"
    assert job(nag, kind, words, f"{fortran} && env -i ./a.out", tmp_path) == solved(width)
    c = f"$NAGLIB_CC $NAGLIB_CFLAGS -ffp-contract=off $NAGLIB_CINCLUDE {CONSUMER}/caller.c"
    check_caller(job(nag, kind, words, f"{c} $NAGLIB_CLINK && env -i ./a.out", tmp_path))


@pytest.mark.parametrize(("size", "width"), [("int32", "lp64"), ("int64", "ilp64")])
@pytest.mark.parametrize(("which", "name"), [("nag", "nag"), ("vendor", "mkl")])
@pytest.mark.parametrize(("form", "suffix"), [("static", "a"), ("dynamic", "so")])
def test_both_shells_set_the_same(nag, tmp_path, size, width, which, name, form, suffix):
    words, show = f"{form} {size} {which}", "printenv LD_LIBRARY_PATH"
    sh, csh = (job(nag, kind, words, show, tmp_path, LD_LIBRARY_PATH="/mine") for kind in SHELLS)
    assert sh == csh
    title, *settings, path = sh.splitlines()
    values = dict(line.removeprefix("NAGLIB_").split("=", 1) for line in settings)
    assert "nag_compat" in title and sorted(values) == NAMES.split()
    assert values["BASEDIR"] == str(nag) and values["FFLAGS"] == WIDTHS[width]
    assert values["FLINK"] == f"{nag}/{width}/lib/libnag_{name}.{suffix}"
    assert values["INCLUDE"] == f"-I{nag}/{width}/include -I{nag}/{width}/nag_interface_blocks"
    assert path == (f"{nag}/{width}/lib:/mine" if form == "dynamic" else "/mine")


@pytest.mark.parametrize(
    "words", ["", "nag static", "int32 nag", "int32 int64 nag static", "int32 nag static fast"]
)
def test_wrong_words_set_nothing_and_leave_the_shell_running(nag, tmp_path, words):
    for kind, program, status in ("sh", "bash", "$?"), ("csh", "tcsh -f", "$status"):
        lines = f"source {nag}/scripts/nagvars.{kind} {words}\necho status {status}\nset\nenv\n"
        (tmp_path / "job").write_text(lines)
        printed = shell(f"{program} job 2>&1", tmp_path)
        assert printed.startswith("usage:") and "\nstatus 1\n" in printed
        assert "NAGLIB_" not in printed and "\n_nag" not in printed


@pytest.mark.parametrize(("flags", "bits"), [("", 32), ("-int64 -vendor -shared", 64)])
def test_a00aaf_says_which_library_this_is(nag, tmp_path, flags, bits):
    printed = shell(f"{nag}/scripts/nag_example {flags} a00aaf", tmp_path)
    assert f"nag_compat {version('nag_compat')}, which is not NAG's library" in printed
    assert f"gfortran {shell('gfortran -dumpfullversion', tmp_path)}" in printed
    assert f" {bits}-bit\n" in printed


def test_nag_example_runs_one_that_has_data(nag, tmp_path):
    printed = shell(f"{nag}/scripts/nag_example e05jcf", tmp_path)
    assert printed == (ROOT / "examples/e05jcf_example.out").read_text()


@pytest.mark.parametrize(("place", "width"), [("", "lp64"), ("lp64", "lp64"), ("ilp64", "ilp64")])
def test_the_older_modules(nag, tmp_path, place, width):
    (tmp_path / "p.f90").write_text(
        "use nag_precisions\nuse nag_f77_x_chapter\n"
        "use nag_f77_e_chapter, only: e04jcf, e04jcp, e05jaf, nagf_glopt_bnd_mcs_solve\n"
        "use nag_library, only: nagf_info_impl_details\n"
        "real(nag_wp) :: comm(100)\nifail = 0\ncall e05jaf(2, comm, 100, ifail)\n"
        "open (9, file='advice')\nn = 9\ncall x04abf(1, n)\ncall nagf_info_impl_details\n"
        "print '(l1)', x02bbf() == huge(n)\nend\n"
    )
    root = nag / place
    build = f"gfortran {WIDTHS[width]} -I{root}/nag_interface_blocks p.f90 {root}/lib/libnag_nag.a"
    assert shell(f"{build} && ./a.out", tmp_path) == "T\n"
    assert "nag_compat" in (tmp_path / "advice").read_text()


def test_the_companions_have_their_chapters(build_once, tmp_path):
    full = shared_layout(build_once, "--companions", "--c-library")
    (tmp_path / "p.f90").write_text(
        "use nag_f77_c_chapter, only: c05qbf\nuse nag_f77_e_chapter, only: e04abf, e04jyf\n"
        "use nag_f77_f_chapter, only: dgetrf, f07adf\nuse nag_f77_x_chapter, only: x01aaf\n"
        "use nag_library, only: a00aaf, c05nbf\nend\n"
    )
    shell(f"gfortran -fsyntax-only -I{full}/nag_interface_blocks p.f90", tmp_path)


def test_the_new_names_are_in_a_layout_only(tmp_path):
    assert "a00aaf" not in shell(f"nm {config.PACKAGE}/lib/*.a", tmp_path)
    assert not list(config.PACKAGE.glob("include/**/nag_precisions.mod"))
