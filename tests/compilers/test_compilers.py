"""The library is the same from every compiler, whether pip or `nag-compat` has run that."""

import os
import shlex

import pytest
from digests import PROGRAMS, STORED, digests
from users import COMPILERS, CONSUMER, ROOT, check_caller, shell

from nag_compat._cli.toolchain.compiler import Compiler, identify

EXAMPLES = ROOT / "examples"
HERE = ROOT / "tests/compilers"
PUBLISHED = {"e04jcf": "e04jcfe.mark26.r", "e05jbf": "e05jbfe.r", "e05jcf": "e05jcfe.r"}


class User:
    """Someone with FC set, and a package that this or another compiler has built."""

    def __init__(self, compiler, folder, tools=None):
        self.folder = folder
        self.variables = {"FC": compiler}
        self.nag_compat = tools / "nag-compat" if tools else "nag-compat"
        self.exact = shlex.join(Compiler([compiler], *identify([compiler]), False).exact_flags)

    def run(self, command):
        return shell(command, self.folder, **self.variables)

    def config(self, options):
        return self.run(f"{self.nag_compat} config {options}").strip()

    def build_and_run(self, sources, choices="", arguments=""):
        flags = self.config(f"--fflags --libs {choices}")
        return self.run(f"$FC {self.exact} {sources} {flags} && env -i ./a.out {arguments}")


@pytest.fixture(scope="module")
def demo(build_once, compilers):
    """Give a fresh clone in which `make demo` has run with a compiler."""

    def clone_for(name):
        def fill(folder):
            make = f"FC={compilers[name]} make demo WERROR={os.environ.get('WERROR', 'false')}"
            shell(f"git clone -q {ROOT} . && {make} >demo.log", folder, PIP_COMPILE="false")

        return build_once(f"demo-{name}", fill)

    return clone_for


@pytest.fixture(params=[f"{how}-{name}" for how in ("built", "served") for name in COMPILERS])
def user(request, compilers, demo, tmp_path):
    how, _, name = request.param.partition("-")
    return User(compilers[name], tmp_path, demo(name) / ".venv/bin" if how == "built" else None)


@pytest.mark.parametrize("name", COMPILERS)
def test_make_demo_shows_every_figure_from_the_packages_own_library(name, demo):
    printed = (demo(name) / "demo.log").read_text()
    assert "70 of 70 figures agree" in printed and "Fortran" in printed
    assert str(demo(name)) in shell(".venv/bin/nag-compat config --libs", demo(name))


def test_the_examples_print_the_published_output(user):
    reference = os.environ.get("NAG_COMPAT_REFERENCE_DATA")
    for name, results in PUBLISHED.items():
        stem = EXAMPLES / f"{name}_example"
        data, options, expected = (stem.with_suffix(suffix) for suffix in (".dat", ".opt", ".out"))
        if reference:
            folder = ROOT / reference / "published"
            data, options, expected = (folder / n for n in (f"{name}e.d", f"{name}e.opt", results))
        arguments = f"{options} " * options.exists() + f"<{data}" * data.exists()
        sources = f"{EXAMPLES}/peaks_problem.f90 {stem}.f90"
        assert user.build_and_run(sources, "", arguments) == expected.read_text()


def test_the_library_shares_the_programs_units(user):
    assert user.build_and_run(HERE / "own_units.f90") == "17 42 **\n"
    assert not list(user.folder.glob("fort.*"))


def test_the_iterates_are_the_stored_ones(user, run_program):
    assert digests(user.folder, user.config("--libs")) == STORED.read_text()
    expected = run_program("fingerprint.f90").stdout
    assert user.build_and_run(PROGRAMS / "fingerprint.f90") == expected


def test_the_report_on_conformance_is_the_stored_one(user):
    assert "identical" in user.run(f"{user.nag_compat} conformance")


def test_a_c_program_links_and_keeps_its_traps(user):
    flags = user.config("--cflags --libs")
    assert user.run(f"cc {HERE}/own_traps.c {flags} && env -i ./a.out") == "1 0\n1 0\n"


def test_every_solver_runs_in_a_stack_of_64_kb(user):
    flags = user.config("--cflags --libs")
    assert user.run(f"cc -pthread {PROGRAMS}/small_stack.c {flags} && ./a.out") == "24\n"


def test_the_companions_are_right(user):
    printed = user.build_and_run(HERE / "complex_and_logical.f90", "--companions")
    assert printed == "30 0 11 -16 5 4 0 0\n0 3 0\n0 2 2 3 1\n"
    printed = user.build_and_run(ROOT / "tests/companions/nested.f90", "--companions")
    assert printed.startswith(" 2.000 1.000 4.000 2.000 6.000 3.000 8.000 4.000\n")


def test_intels_programs_are_refused_a_static_lapack(compilers, tmp_path):
    """It would call the ZDOTC that has Intel's convention."""
    user = User(compilers["ifx"], tmp_path)
    flags = user.config("--fflags --libs --companions").replace("-lcminpack", "")
    refusal = user.run(f"! $FC -static {HERE}/complex_and_logical.f90 {flags} 2>&1")
    assert "liblapack.so" in refusal


def test_64_bit_integers_with_another_compiler(compilers, tmp_path):
    user = User(compilers["ifx"], tmp_path)
    check_caller(user.build_and_run(CONSUMER / "caller.f90", "--ilp64"))
    printed = user.build_and_run(HERE / "complex_and_logical.f90", "--ilp64 --companions")
    assert printed.startswith("30 0 11 -16 5 4 0 0\n0 3 0\n")
