"""C and C++, through the Fortran symbols and through NAG's C Library."""

import pytest
from scan.scanning import lines_of, routines

CASES = {
    "symbols": ("void f(void) {\n e04jcf_(g, &n,\n e04jcp_);\n}\n", {"E04JCF": [2], "E04JCP": [3]}),
    "capitals": ("int f() { return X02BBF() * S15ABF(&x); }\n", {"X02BBF": [1], "S15ABF": [1]}),
    "comments": (
        "/* d01ajf_(f);\n c05qbf_(f); */ // s15abf_(x) \\\n s15adf_(x)\nint a = x02bbf_();\n",
        {"X02BBF": [4]},
    ),
    "literals": (
        'p("\\" d01ajf_(f) /*", \'"\', x02ajf_(), R"x(\n" c05qbf_(f) )x",'
        " 1'000, x02alf_(), 'a');\n",
        {"X02AJF": [1], "X02ALF": [2]},
    ),
    "spliced name": ("e04\\\njcf_(f);\ne05jaf_(n);\n", {"E04JCF": [1], "E05JAF": [3]}),
    "prototypes": (
        "extern void d01ajf_(int *);\nvoid c05qbf_(int *);\n"
        "void f() { if (a) b(); else d01ajf_(&n); }\n",
        {"D01AJF": [1, 3]},
    ),
    "macros": (
        "#define QUAD d01ajf_\n#define ROOT(f) \\\n  c05qbf_(f)\nF77_CALL(e04abf)(f);\n",
        {"D01AJF": [1], "C05QBF": [3], "E04ABF": [4]},
    ),
    "comment after a directive": (
        "#include <math.h> /* one\n two */\n#define A 1 /* one\n two */\ne05jaf_(n);\n",
        {"E05JAF": [5]},
    ),
    "dead code": ("#if 0\nd01ajf_(f); don't\n#endif\ne05jaf_(n);\n", {"E05JAF": [4]}),
    "constant of the C Library": ("double e = X02AJC;\n", {"X02AJC": [1]}),
    "own names": (
        "double x01abc, s15abf_[2];\nx01abc = s15abf_[1] + t.d01ajf(1) + p->c05qbf_(2);\n"
        "static int nag_wrap(int a) { return a; }\nint b = nag_wrap(nag_count);\n"
        "nag_compat_e04jcf_objfun(f);\nNAG_FREE(x);\n",
        {},
    ),
}


@pytest.mark.parametrize(("source", "expected"), CASES.values(), ids=CASES)
def test_c(tmp_path, source, expected):
    assert lines_of(tmp_path, "main.cpp", source) == expected


@pytest.mark.parametrize(
    ("use", "short"),
    [
        ("e04jcc(f)", "E04JCC"),
        ("nag_opt_bounds_qa_no_deriv(f)", "E04JCC"),
        ("nag_opt_bounds_bobyqa_func(f)", "E04JCC"),
        ("nag_glopt_bnd_mcs_optset_int(f)", "E05JFC"),
        ("nag_enum_name_to_value(s)", "X04NAC"),
        ("return nag_real_largest_number", "X02ALC"),
        ("return x02ajc", "X02AJC"),
    ],
)
def test_c_library_is_provided_on_request(tmp_path, use, short):
    (entry,) = routines(tmp_path, {"main.c": f"int main() {{ {use}; }}\n"}).values()
    assert (entry["name"], entry["status"], entry["needs"]) == (short, "provided", "--c-library")


@pytest.mark.parametrize(
    ("call", "advice"),
    [("e05jjc", "e05jjf_"), ("nagcpp::glopt::bnd_mcs_solve", "e05jbf_"), ("c05qbc", "HYBRD1")],
)
def test_the_rest_of_the_c_library_is_missing(tmp_path, call, advice):
    (entry,) = routines(tmp_path, {"main.c": f"int main() {{ {call}(f); }}\n"}).values()
    assert entry["status"] == "missing"
    assert advice in entry["replacement"]


def test_an_own_function_with_a_long_name_is_not_nags(tmp_path):
    source = "int nag_open_file(int a) { return a; }\nint main() { nag_open_file(1); }\n"
    assert routines(tmp_path, {"main.c": source}) == {}


def test_header_is_read_in_the_language_of_its_contents(tmp_path):
    files = {
        "c.h": "/* CALL C05QBF(F) */\nstatic void f(void) { d01ajf_(g); }\n",
        "fortran.h": "C     d01akf_(g)\n      EXTERNAL E04ABF\n",
    }
    assert set(routines(tmp_path, files)) == {"D01AJF", "E04ABF"}
