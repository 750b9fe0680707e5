"""``nagvars``, which job scripts source to learn their flags, and ``nag_example``."""

import os
import shlex
from pathlib import Path

from ..toolchain import PACKAGE, c_compiler
from .edition import Edition
from .manifest import Files, within
from .templates import filled

_EXAMPLES = "e0???f_example.f90", "e0???f_example.dat", "e0???f_example.opt", "peaks_problem.f90"
_A00AAF_EXAMPLE = b"use nag_library, only: a00aaf\ncall a00aaf\nend\n"


def scripts(root: Path, editions: list[Edition]) -> Files:
    """Give the folders ``scripts`` and ``examples``."""
    tools = editions[0].tools
    values = {
        "root": str(root),
        "cc": " ".join(c_compiler()),
        "cxx": os.environ.get("CXX") or "c++",
        "fc": " ".join(tools.command),
        "runtime": " ".join(tools.runtime),
        "lp64_flags": "",
        "ilp64_flags": "",
    }
    for edition in editions:
        callers = tools.flags("callers") if edition.system else []
        values[f"{edition.width}_flags"] = " ".join(edition.tools.integer_flags + callers)
    for_sh = {name: shlex.quote(value) for name, value in values.items()}
    # No quotation mark keeps csh from expanding its history.
    for_csh = {name: word.replace("!", r"\!") for name, word in for_sh.items()}
    gaps = {"nagvars.sh": for_sh, "nagvars.csh": for_csh, "nag_example": for_sh}
    texts = {name: os.fsencode(filled(name, **gaps[name])) for name in gaps}
    paths = [path for pattern in _EXAMPLES for path in (PACKAGE / "examples").glob(pattern)]
    examples = {path.name: path.read_bytes() for path in paths}
    examples["a00aaf_example.f90"] = _A00AAF_EXAMPLE
    return within("scripts", texts) | within("examples", examples)
