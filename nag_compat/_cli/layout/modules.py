"""The source of a layout's own modules, which only gather the library's and add A00AAF."""

import re

from .manifest import Files
from .templates import filled

_ROUTINE = r"[a-z]\d\d[a-z]{3}"
_DECLARED = re.compile(rf"(?:subroutine|function|external ::) ({_ROUTINE})\b")
_LONG_NAME = re.compile(rf"(nagf_\w+) => ({_ROUTINE})\b")


def module_source(installed: Files) -> str:
    """Write it from the sources of the installed modules, so that it lists whatever they do."""
    used = re.findall(r"^ *use (\w+)", installed["nag_library.f90"].decode(), re.MULTILINE)
    source = filled("modules.f90", uses="\n    ".join(f"use {module}" for module in used))
    text = b"".join(installed.values()).decode() + source
    routines = {name: name for name in _DECLARED.findall(text)} | dict(_LONG_NAME.findall(text))
    for letter in sorted({routine[0] for routine in routines.values()}):
        names = ["nag_wp", *(name for name, routine in routines.items() if routine[0] == letter)]
        uses = [f"use nag_compat_layout, only: {name}" for name in names]
        # NAG's chapter F also has the BLAS and LAPACK under their own names.
        uses += ["use nag_compat_lapack"] * (letter == "f")
        source += filled("chapter.f90", letter=letter, uses="\n    ".join(uses))
    return source
