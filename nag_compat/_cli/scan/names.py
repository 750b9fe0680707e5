"""What NAG's names look like, and which of them nag_compat provides. All are in lower case."""

import re

from .extras import STANDARD_NAMES, exports

# A short name is a chapter, two letters, and a last letter: F, or A for a thread-safe twin, C in
# the C Library, and others for auxiliaries such as E05JBK.
_CHAPTER = (
    r"(?:a0[02]|c0[2569]|d0[1-6]|e0[1245]|f0[1-8]|f1[0126]|g0[1-578]|g1[0-3]|g22|h0[1-5]|j06"
    r"|m01|p01|s0[179]|s1[013-57-9]|s2[0-2]|s30|x0[1-7]|x10)"
)
_SHORT = re.compile(_CHAPTER + "[a-z]{3}")
_DIFFERENTIATED = re.compile(_CHAPTER + r"[a-z]{2}_(?:[atp]\d)+w_f")
_HINT = re.compile(
    r"[a-z]\d\d[a-z]{2}|nagf_|" + "|".join(sorted({name[:4] for name in STANDARD_NAMES}))
)

#: The routines that need no option, and the long names that nag_library gives them.
PROVIDED, SHORT_NAMES = exports("nag_compat_library.f90")
#: What ``nag-compat layout`` has, and the package's own library has not.
LAYOUT_ROUTINES = {"a00aaf"}
LAYOUT_SHORT_NAMES = {"nagf_info_impl_details": "a00aaf"}
#: These chapters have modules only if they have routines, and so only with the companions.
COMPANION_MODULES = {"nag_f77_c_chapter", "nag_f77_f_chapter"}
LAYOUT_MODULES = {"nag_precisions", *(f"nag_f77_{c}_chapter" for c in "aex"), *COMPANION_MODULES}
#: What is provided but is not a routine.
MODULES_AND_KINDS = {"nag_library", "nag_compat_library", "nag_wp", *LAYOUT_MODULES}
#: A pattern for the names of NAG's libraries, as they follow -l.
LIBRARY = r"nagc?(?:_nag|_mkl|_acml)?"

PYTHON_PACKAGE = "naginterfaces"
#: Each function that nag_compat.naginterfaces has, under NAG's full name, and its routine.
PYTHON_FUNCTIONS = {
    f"{PYTHON_PACKAGE}.library.{long.removeprefix('nagf_').replace('_', '.', 1)}": short
    for long, short in (
        *SHORT_NAMES.items(),
        ("opt_bounds_quasi_func_easy", "e04jyf"),
        ("opt_one_var_func", "e04aba"),
        ("machine_model_base", "x02bhf"),
        ("machine_model_digits", "x02bjf"),
        ("machine_model_minexp", "x02bkf"),
        ("machine_model_maxexp", "x02blf"),
    )
    if not short.startswith("x04")
}


def is_short_name(name: str) -> bool:
    """Say whether a name has the six-character form."""
    return bool(_SHORT.fullmatch(name))


def is_fortran_name(name: str) -> bool:
    """Say whether a name could be that of a routine in NAG's Fortran library, LAPACK included."""
    if is_short_name(name):
        return not name.endswith("c")
    return (
        name in STANDARD_NAMES or name.startswith("nagf_") or bool(_DIFFERENTIATED.fullmatch(name))
    )


def is_c_library_name(spelling: str) -> bool:
    """Say whether a name, in its own case, could be a long one of NAG's C or C++ interface."""
    return spelling.startswith(("nag_", "nagcpp::")) and not spelling.startswith("nag_compat")


def is_nag_module(name: str) -> bool:
    """Say whether a module could be NAG's, or stands in for it."""
    return name.startswith("nag_") and (name in MODULES_AND_KINDS or "compat" not in name)


def may_be_function(name: str) -> bool:
    """Say whether a name could be a function's. Twins and auxiliaries are subroutines."""
    return not is_short_name(name) or name.endswith(("f", "c"))


def may_hold_name(text: str) -> bool:
    """Rule out, quickly, most of the statements that hold no NAG name."""
    return bool(_HINT.search(text))
