"""What is provided on request: the companions, with the BLAS and LAPACK, and NAG's C interface.

The long lists are read from the installed module and headers, which a compiler reads too.
"""

import re

from ..config import PACKAGE

_COMPANIONS = PACKAGE / "include/companions"
_C_LIBRARY = PACKAGE / "include/c_library"


def _declared(source: str) -> frozenset[str]:
    return frozenset(re.findall(r"\b(?:d|z|i[dz])[a-z0-9]+", re.sub(r"!.*", "", source)))


_blas, _, _lapack = (_COMPANIONS / "nag_compat_lapack.f90").read_text().partition("! LAPACK")
BLAS = _declared(_blas)
LAPACK = _declared(f"!{_lapack}")
STANDARD_NAMES = BLAS | LAPACK

C_HEADERS = frozenset(path.name for path in _C_LIBRARY.glob("*.h"))
_headers = "".join((_C_LIBRARY / name).read_text() for name in sorted(C_HEADERS))
#: Each long name of the C interface, with its short name.
C_SHORT_NAMES = {
    long: short.lower()
    for long, short in re.findall(r"#define (nag_\w+) ([a-zA-Z]\d\d\w{3})\b", _headers)
}

COMPANION_SHORT_NAMES = {
    "nagf_opt_one_var_func": "e04aba",
    "nagf_opt_one_var_func_old": "e04abf",
    "nagf_roots_sys_func_easy": "c05qbf",
}

#: The option of ``nag-compat config`` that each of these routines needs.
NEEDS = {
    **dict.fromkeys(("c05nbf", *COMPANION_SHORT_NAMES.values(), *STANDARD_NAMES), "--companions"),
    **dict.fromkeys(C_SHORT_NAMES.values(), "--c-library"),
}
