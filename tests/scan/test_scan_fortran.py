"""Fortran as it is written: both forms, their extensions, and names that only look like NAG's."""

import pytest
from scan.scanning import lines_of, routines


def card(code, tail):
    return code.ljust(72) + tail + "\n"


FIXED = {
    "call": ("      CALL E04JCF(F,N)\n", {"E04JCF": [1]}),
    "comments": (
        "C     CALL D01AJF(F)\nc     Y = S15ABF(X)\n*     CALL D01AJF\n!     CALL D01AJF\n"
        "CALL D01AJF(F) was here\n      X = 1 ! S15ABF(X)\n      CALL E05JAF(N)\n",
        {"E05JAF": [7]},
    ),
    "split name": (
        "      CALL E05\nC     between\n\n     +JBF(N,\n     1 E05JBK)\n",
        {"E05JBF": [1], "E05JBK": [5]},
    ),
    "any continuation mark": (
        "      Y = S1\n     #5A\n     !B\n     CF(X)\n     0CALL E05JAF\n",
        {"S15ABF": [1], "E05JAF": [5]},
    ),
    "blanks": ("   10 C A L L E 0 4 J C F (F)\n      CALLD01AJF\n", {"E04JCF": [1], "D01AJF": [2]}),
    "logical if": ("      IF (A(1).GT.X02AJF()) CALL C05QBF(F)\n", {"X02AJF": [1], "C05QBF": [1]}),
    "sequence numbers": (
        card("      CALL E04", "MAIN0010")
        + card("", "MAIN0020")
        + card("     $JCF(F,", "D01AJF")
        + card("     $ N)", "E05JBK"),
        {"E04JCF": [1]},
    ),
    "name that ends in column 72": (
        "      CALL".ljust(66) + "E04JCF00000010\n     +(F)\n",
        {"E04JCF": [1]},
    ),
    "remark past column 72": (card("      X = 1.0", "CALL D01AJF(F)"), {}),
    "long lines": (
        "      Y = A +".ljust(69) + "S15ABF(X)\n" + card("      IF (OK)", "CALL D01AJF(F)"),
        {"S15ABF": [1], "D01AJF": [2]},
    ),
    "tabs": (
        "\tCALL E05\n\t1JBF(N)\n10\tY = X02AJF()\n",
        {"E05JBF": [1], "X02AJF": [3]},
    ),
    "both forms at once": (card("      CALL E04", "&") + "     &JCF(F)\n", {"E04JCF": [1]}),
    "continued string": (
        "      PRINT *, 'IT''S ! NOT\n     +, S15ABF(X)', X02AJF()\n",
        {"X02AJF": [2]},
    ),
    "hollerith": (
        "      CALL SAY(5HDON'T, X02AJF(), 11H, S15ABF(X))\n   10 FORMAT (12H, D01AJF(X) )\n",
        {"X02AJF": [1]},
    ),
    "typed function": (
        "      REAL*8 X02AJF, H\n      EXTERNAL X02AJF, E04UDM\n      H = X02AJF()\n",
        {"X02AJF": [1, 2, 3]},
    ),
    "conditional lines": (
        "D     CALL X04CAF(A)\nC$    CALL X06AAF(N)\nC$OMP PARALLEL IF(S15ABF(X))\n",
        {"X04CAF": [1], "X06AAF": [2]},
    ),
    "twin": ("      CALL E04UCA(N)\n", {"E04UCA": [1]}),
    "free form in disguise": (
        "program p\ncall e04jcf(f, &\n  e04jcp)\nend\n",
        {"E04JCF": [2], "E04JCP": [3]},
    ),
    "arrays": (
        "      DIMENSION S15ABF(3)\n      COMMON /B/ D01AJF(2)\n      Y = S15ABF(1) + D01AJF(2)\n",
        {},
    ),
    "statement function": ("      S15ABF(X) = X/2\n      Y = S15ABF(1.0)\n", {}),
}

FREE = {
    "split name": (
        "call e05&\n  ! between\n  &jbf(n, & ! why\n  e05jbk)\n",
        {"E05JBF": [1], "E05JBK": [4]},
    ),
    "name on the next line": ("call &\n  D01ajf(f)\n", {"D01AJF": [2]}),
    "semicolons": (
        "x = 1; call e05jaf(n); 20 call &\ne05jdf('a;b')\n",
        {"E05JAF": [1], "E05JDF": [2]},
    ),
    "strings": (
        "print *, \"don't ! s15abf(x) &\n  &, d01ajf(f)\", x02ajf() ! isn't s15adf(x)\n",
        {"X02AJF": [2]},
    ),
    "only list": (
        "use nag_library, only: nag_wp, &\n  e04jcf, d01ajf\n",
        {"E04JCF": [2], "D01AJF": [2]},
    ),
    "rename": (
        "use nag_library, only: wp => nag_wp, solve => e04jcf\ncall solve(f)\n",
        {"E04JCF": [1, 2]},
    ),
    "rename that ends with its scope": (
        "subroutine a\nuse nag_library, eps => x02ajf\ny = eps()\nend\n"
        "subroutine b\nreal :: eps\ny = eps\nend\n",
        {"X02AJF": [2, 3]},
    ),
    "own routine under a NAG name": ("use mine, only: d01ajf => quad\ncall d01ajf(f)\n", {}),
    "long names": (
        "use nag_library\ncall nagf_glopt_bnd_mcs_init(n)\ncall nagf_roots_sys_func_easy(f)\n",
        {"E05JAF": [2], "C05QBF": [3]},
    ),
    "auxiliary as an argument": (
        "use nag_library\ncall e04ucf(n, e04udm)\n",
        {"E04UCF": [2], "E04UDM": [2]},
    ),
    "other module": ("use nag_f77_d_chapter, only: nag_wp\n", {"nag_f77_d_chapter": [1]}),
    "LAPACK from the module": ("use :: nag_library, only: dgesv\n", {"dgesv": [1]}),
    "attributes": (
        "real(kind(1d0)), external :: s15abf\nprocedure(f) :: d01ajf\nreal :: w(x02bef())\n"
        "call solve(s15abf, d01ajf)\n",
        {"S15ABF": [1, 4], "D01AJF": [2, 4], "X02BEF": [3]},
    ),
    "interface bodies": (
        "interface\nsubroutine d01ajf(f)\nend\nsubroutine c05qbf(f)\nend\nend interface\n"
        "call d01ajf(f)\n",
        {"D01AJF": [2, 7]},
    ),
    "preprocessor": (
        "#define QUAD d01ajf\n#if 0\ncall c05qbf(f)\n#ifdef A\n#endif\ncall c05qbf(f)\n#else\n"
        "call e05jaf(n)\n#endif\n#ifdef NAG\ncall e04&\n#endif\n&jcf(f)\n#error no s15abf(x)\n",
        {"D01AJF": [1], "E05JAF": [8], "E04JCF": [11]},
    ),
    "OpenMP": ("!$ call x06aaf(n)\n!$omp parallel if(s15abf(x))\n", {"X06AAF": [1]}),
    "fixed form in disguise": (
        "C     Y = S15ABF(X)\n      CALL E04\n     +JCF(F)\n",
        {"E04JCF": [2]},
    ),
    "variables": (
        "use nag_library\nreal :: x01abc, x01aaf, e04abf(3), s15abf = 1\ncharacter(9) d01ajf\n"
        "x01abc = x01aaf + e04abf(2) + s15abf\nprint *, d01ajf(1:2), t%c05qbf(1), f(g05caf=1)\n"
        "call t%e04ucf(x)\ncalle04jcf = 1\n",
        {},
    ),
    "near misses": ("call my_e04jcf(x)\ncall e04jcf2(x)\ncall z99abf(x)\ny = x01abc(2)\n", {}),
    "unbalanced": (
        "call e04jcf(f, (x\ny = ) + x02ajf(\nprint *, 'a\ncall e05jaf\n",
        {"E04JCF": [1], "X02AJF": [2], "E05JAF": [4]},
    ),
}


@pytest.mark.parametrize(("source", "expected"), FIXED.values(), ids=FIXED)
def test_fixed_form(tmp_path, source, expected):
    assert lines_of(tmp_path, "old.f", source) == expected


@pytest.mark.parametrize(("source", "expected"), FREE.values(), ids=FREE)
def test_free_form(tmp_path, source, expected):
    assert lines_of(tmp_path, "new.F90", source) == expected


@pytest.mark.parametrize(
    ("name", "definition"),
    [
        ("own.f", "      DOUBLE PRECISION FUNCTION S15ABF(X)\n      S15ABF = X\n      END\n"),
        ("own.f", "      FUNCTION A(X)\n      ENTRY S15ABF(X)\n      END\n"),
        ("own.f90", "pure real(kind(1d0)) function s15abf(x) result(y)\nend\n"),
        ("own.f90", "interface s15abf\nmodule procedure mine\nend interface\n"),
        ("own.c", "double s15abf_(double *x)\n{ return *x; }\n"),
        ("own.c", "double s15abf_(x)\ndouble *x;\n{ return *x; }\n"),
    ],
)
def test_routine_that_the_code_defines_is_not_missing(tmp_path, name, definition):
    found = routines(tmp_path, {"main.f90": "y = s15abf(x)\n", name: definition})
    assert {key: entry["status"] for key, entry in found.items()} == {"S15ABF": "defined"}


def test_array_from_another_file_is_not_a_function(tmp_path):
    files = {"m.f90": "module m\nreal :: s15abf(3)\nend\n", "p.f90": "use m\ny = s15abf(1)\n"}
    assert routines(tmp_path, files) == {}


def test_own_modules_are_not_nags(tmp_path):
    files = {
        "a.f90": "module nag_library\nuse nag_compat_library\nend\nmodule nag_tools\nend\n",
        "b.f90": "use nag_library, only: e04jcf, helper\nuse nag_tools\n",
    }
    assert list(routines(tmp_path, files)) == ["E04JCF"]


def test_names_from_an_own_module_with_a_nag_prefix_are_not_nags(tmp_path):
    files = {"a.f90": "module nag_tools\nend\n", "b.f90": "use nag_tools, only: helper\n"}
    assert routines(tmp_path, files) == {}
