"""The shared library that the loader gives to a program which was linked with NAG's."""

import os
import re
import shlex
import subprocess
from pathlib import Path

from ..toolchain import Toolchain, ToolchainError, run_tool
from .linker import given_flags, given_folders
from .templates import filled

#: The names of the companions that call each of the system's libraries.
_CALLERS = {"cminpack": "c05[nq]", "lapack": "f0[678]"}
#: The recorder asks the file that holds a solver for its release.
_RELEASE = "nag_compat_*_release"
_NO_FUNCT1 = "E04JAF was called, but the program exports no routine named FUNCT1."
_NO_DOTS = "the system's ZDOTC and ZDOTU cannot serve a program from Intel's compiler. Relink it."


def shared_library(tools: Toolchain, archives: list[Path], system: list[str], work: Path) -> bytes:
    """Link it. It has no soname, so that the loader and ldconfig take it under any name."""
    absent = [pattern for name, pattern in _CALLERS.items() if name not in " ".join(system)]
    names = [name for name in _routines(archives) if not any(re.match(p, name) for p in absent)]
    # The program's own FUNCT1 comes first. One that has none must still be able to start.
    refusals = {"funct1": _NO_FUNCT1} if "e04jaf_" in names else {}
    if tools.family == "intel" and system:
        # The loader cannot give one form to the program and another to LAPACK.
        refusals |= {"zdotc": _NO_DOTS, "zdotu": _NO_DOTS}
    for name, reason in refusals.items():
        (work / f"{name}.f90").write_text(filled("refusal.f90", name=name, reason=reason))
    objects = tools.compile([work / f"{name}.f90" for name in refusals], work)

    exported = "; ".join([*names, *(f"{name}_" for name in refusals), _RELEASE])
    (work / "exports").write_text(f"{{ global: {exported}; local: *; }};\n")
    library = work / "library.so"
    run_tool(
        [
            *tools.command,
            "-shared",
            *given_flags(),
            f"-Wl,--version-script={work / 'exports'}",
            *(f"-Wl,-u,{name}" for name in names),
            *objects,
            *archives,
            # NAG's library held the BLAS and LAPACK, so the program may call them itself.
            *("-Wl,--push-state,--no-as-needed", *system, "-Wl,--pop-state"),
            *(f"-Wl,-rpath,{folder}" for folder in given_folders()),
            *(flag for flag in tools.runtime if flag.startswith("-Wl,-rpath,")),
            *("-o", library),
        ]
    )
    return library.read_bytes()


def _routines(archives: list[Path]) -> list[str]:
    """Give the symbols of the routines that have NAG's names."""
    nm = shlex.split(os.environ.get("NM") or "nm")
    try:
        listing = subprocess.check_output([*nm, "-gP", *archives], text=True, errors="replace")
    except (OSError, subprocess.CalledProcessError) as error:
        raise ToolchainError(f"nm cannot list the library's routines: {error}") from error
    return sorted(set(re.findall(r"^(?!nag_compat)([a-z]\w*) T ", listing, re.MULTILINE)))
