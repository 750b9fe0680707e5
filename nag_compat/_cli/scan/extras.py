"""What is provided on request: the companions, with the BLAS and LAPACK, and NAG's C interface.

The lists are read from the installed modules, headers and table, which the build reads too.
"""

import re

from ..config import PACKAGE


def _installed(pattern: str) -> str:
    return "".join(path.read_text() for path in sorted((PACKAGE / "include").glob(pattern)))


def exports(modules: str) -> tuple[frozenset[str], dict[str, str]]:
    """Give the short names in some installed modules, and each long name with its short one."""
    source = re.sub(r"!.*", "", _installed(modules))
    short_names = frozenset(re.findall(r"\b[a-z]\d\d[a-z]{3}\b", source))
    return short_names, dict(re.findall(r"(nagf_\w+) => (\w+)", source))


def _declared(source: str) -> frozenset[str]:
    return frozenset(re.findall(r"\b(?:d|z|i[dz])[a-z0-9]+", re.sub(r"!.*", "", source)))


_blas, _, _lapack = _installed("companions/nag_compat_lapack.f90").partition("! LAPACK")
BLAS = _declared(_blas)
LAPACK = _declared(f"!{_lapack}")
STANDARD_NAMES = BLAS | LAPACK
#: NAG's names for some of those, which are provided too.
CONFIRMED_PAIRS = dict(re.findall(r"^(\w+) +(\w+)", _installed("companions/aliases.txt"), re.M))

COMPANIONS, COMPANION_SHORT_NAMES = exports("companions/*_companions.f90")

C_HEADERS = frozenset(path.name for path in (PACKAGE / "include/c_library").glob("*.h"))
#: Each long name of the C interface, with its short name.
C_SHORT_NAMES = {
    long: short.lower()
    for long, short in re.findall(r"#define (nag_\w+) (\w\d\d\w{3})\b", _installed("c_library/*.h"))
}

#: The option of ``nag-compat config`` that each of these routines needs.
NEEDS = {
    **dict.fromkeys((*COMPANIONS, *CONFIRMED_PAIRS, *STANDARD_NAMES), "--companions"),
    **dict.fromkeys(C_SHORT_NAMES.values(), "--c-library"),
}
