"""The flags that the report ends with are the least that will do, and do build the program."""

import json

import pytest
from scan.scanning import scan, write
from users import shell


def config(options):
    return f"$(nag-compat config {options})"


EPSILON = "use nag_library, only: x02ajf\nprint '(i0)', nint(x02ajf()*2d0**55)\nend\n"
PROGRAMS = {
    "plain": ({"a.f90": EPSILON}, config("--fflags --libs")),
    "only the kind": (
        {"a.f90": "use nag_library, only: nag_wp\nprint '(i0)', nint(4.0_nag_wp)\nend\n"},
        config("--fflags --libs"),
    ),
    "companion": (
        {
            "a.f90": "external f\nreal(8) x(1), v(1), w(8)\nx = 0\ni = 0\n"
            "call c05nbf(f, 1, x, v, 1d-8, w, 8, i)\nprint '(i0)', nint(x)\nend\n"
            "subroutine f(n, x, v, i)\nreal(8) x(1), v(1)\nv = x - 4\nend\n"
        },
        config("--fflags --libs --companions"),
    ),
    "BLAS from the module": (
        {"a.f90": "use nag_library\nimplicit none\nprint '(i0)', nint(dnrm2(1, [4d0], 1))\nend\n"},
        config("--fflags --libs --companions"),
    ),
    "external BLAS": (
        {
            "a.f90": "use nag_library, only: nag_wp\nreal(nag_wp) dnrm2\n"
            "print '(i0)', nint(dnrm2(1, [4d0], 1))\nend\n"
        },
        config("--fflags --libs") + " -llapack -lblas",
    ),
    "Fortran's symbols in C": (
        {
            "a.c": "#include <nag_compat.h>\n#include <stdio.h>\n"
            'int main(void) { printf("%d\\n", 2 * x02bhf_()); }\n'
        },
        config("--cflags --libs"),
    ),
    "NAG's header alone": (
        {"a.c": '#include <nag.h>\nint main(void) { printf("%d\\n", MAX(3, 4)); }\n'},
        config("--cflags --libs --c-library"),
    ),
    "both languages and both options": (
        {
            "a.c": '#include "nag.h"\nint two_(void);\nint main(void) {\nNag_E05State s;\n'
            "nag_glopt_bnd_mcs_init(0, &s, NAGERR_DEFAULT);\n"
            'printf("%d\\n", nag_real_base * two_()); }\n',
            "b.f90": "integer function two()\nuse nag_library, only: idamax\n"
            "two = idamax(2, [1d0, 5d0], 1)\nend\n",
        },
        config("--fflags --cflags --libs --c-library --companions"),
    ),
}


@pytest.mark.plain_build
@pytest.mark.parametrize(("files", "flags"), PROGRAMS.values(), ids=PROGRAMS)
def test_the_last_line_builds_the_program(tmp_path, files, flags):
    write(tmp_path, files)
    outcome = scan(tmp_path)
    assert (outcome.status, outcome.stderr) == (0, "")
    assert outcome.stdout.splitlines()[-1].strip() == flags
    sources = " ".join(files)
    compiler = "cc" if sources == "a.c" else "gfortran"
    assert shell(f"{compiler} {sources} {flags} && ./a.out", tmp_path) == "4\n"


@pytest.mark.parametrize(
    ("files", "flags"),
    [
        ({"a.f90": "call c05qbf(f)\nend\nsubroutine c05qbf(f)\nend\n"}, None),
        ({"a.f90": "call dgesv(a)\nend\n", "b.f90": "subroutine dgesv(a)\nend\n"}, None),
        ({"a.f90": "real dscal(3)\ny = dscal(1) + ddot\n", "Makefile": "F = -i8\n"}, None),
        ({"a.f90": EPSILON, "rules.mk": "# F = -i8\nG = -march-i8\n"}, config("--fflags --libs")),
        (
            {"a.f90": EPSILON, "Makefile": "FFLAGS = -O2 -fdefault-integer-8\n"},
            config("--fflags --libs --ilp64"),
        ),
        ({"a.c": "void f() { dgesv_(&n); }\n"}, "-llapack -lblas"),
        (
            {"a.f90": "call e04jcf(f)\ncall dgesv(a)\n", "CMakeLists.txt": 'set(F "-i8")\n'},
            config("--fflags --libs --ilp64") + " -llapack64 -lblas64",
        ),
        (
            {"a.f90": "call nagf_opt_one_var_func_old(f)\ncall dgesv(a)\n"},
            config("--fflags --libs --companions"),
        ),
    ],
)
def test_flags(tmp_path, files, flags):
    write(tmp_path, files)
    outcome = scan("--json", tmp_path)
    assert (outcome.status, json.loads(outcome.stdout)["flags"]) == (0, flags)


def test_a_header_that_is_not_provided_is_a_warning(tmp_path):
    write(tmp_path, {"a.c": "#include <nag.h>\n#include <nagd01.h>\n#include <nagging.h>\n"})
    outcome = scan(tmp_path)
    assert outcome.status == 0
    assert outcome.stderr.count("warning") == 1
    assert "a.c:2: the header nagd01.h is not provided" in outcome.stderr


DECLARED = "module m\ninterface\nsubroutine d01ajf\nend\nend interface\n{}\nend\n"
DECLARATIONS = {
    "external": "external d01ajf\nend\n",
    "typed": "real(8) s15abf\nexternal s15abf\nend\n",
    "attribute": "real(8), external :: s15abf\nprocedure() :: d01ajf\nend\n",
    "exported": DECLARED.format("public :: d01ajf") + "use m, only: d01ajf\nend\n",
    "own nag_library": DECLARED.format("").replace(" m\n", " nag_library\n")
    + "use nag_library, only: d01ajf\nend\n",
    "not in our module": "use nag_library, only: d01ajf\nend\n",
    "called": "external d01ajf\ncall d01ajf\nend\n",
    "applied": "real(8) s15abf\nexternal s15abf\nprint *, s15abf(1d0)\nend\n",
    "passed on": "real(8) s15abf\nexternal s15abf\ncall s(s15abf)\nend\n"
    "subroutine s(f)\nreal(8), external :: f\nend\n",
    "generic": DECLARED.format("interface quad\nprocedure d01ajf\nend interface")
    + "use m\ncall quad\nend\n",
}


@pytest.mark.plain_build
@pytest.mark.parametrize("source", DECLARATIONS.values(), ids=DECLARATIONS)
def test_a_declared_routine_is_missing_only_if_the_build_fails(tmp_path, source):
    write(tmp_path, {"a.f90": source})
    built = shell(f"gfortran a.f90 {config('--fflags --libs')} && echo 0 || echo 1", tmp_path)
    assert scan(tmp_path).status == int(built)


def test_an_uncalled_routine_is_reported_apart(tmp_path):
    write(tmp_path, {"a.f": "      EXTERNAL D01AJF\n      END\n"})
    assert "D01AJF: declared but never called" in scan(tmp_path).stdout
    report = json.loads(scan("--json", tmp_path).stdout)
    assert (report["routines"], [entry["name"] for entry in report["uncalled"]]) == ([], ["D01AJF"])


def test_a_makefile_may_be_named_with_the_sources(tmp_path, monkeypatch):
    makefile = "L = -L${NAG}/lib -lnag_mkl"
    write(tmp_path, {"a.f90": "call e04jcf(f)\ncall dgesv(a)\n", "Makefile": makefile})
    monkeypatch.chdir(tmp_path)
    for paths in [tmp_path], tmp_path.iterdir():
        found = json.loads(scan("--json", *paths).stdout)["layout"]
        assert found == "nag-compat layout nag --companions && make NAG=$PWD/nag"
