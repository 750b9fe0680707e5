"""The library, modules and headers for one width of integer, with the names only a layout has."""

import os
import shlex
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from ..toolchain import Toolchain, ToolchainError, run_tool
from .manifest import Files
from .modules import module_source
from .shared import shared_library
from .templates import filled

_WIDE = b"#ifndef NAG_COMPAT_ILP64\n#define NAG_COMPAT_ILP64\n#endif\n"
#: The Marks whose header for C callers of the Fortran routines is named after them.
_HEADER_MARKS = range(22, 27)


@dataclass
class Edition:
    """The files for one compiler and width, and the flags of the system's libraries."""

    tools: Toolchain
    extras: list[str]
    system: list[str]
    archives: Files
    modules: Files
    headers: Files
    shared: bytes | None = None
    left_out: list[str] = field(default_factory=list)

    @property
    def width(self) -> str:
        """The name of its folder."""
        return "ilp64" if self.tools.ilp64 else "lp64"

    @property
    def archives_by_width(self) -> Files:
        """The archives, under names for which no search path can give the other width."""
        return {f"{name[:-2]}_{self.width}.a": data for name, data in self.archives.items()}


def make_edition(tools: Toolchain, extras: list[str]) -> Edition:
    """Copy what the library has and, if there is a compiler, add the rest."""
    names = [*(f"libnag_compat_{extra}.a" for extra in extras), "libnag_compat.a"]
    include = tools.prefix / "include"
    # The companions' nag_library takes the place of the plain one.
    folders = [include, *(include / extra for extra in extras)]
    headers = {f"nagmk{mark}.h": b'#include "nag_compat.h"\n' for mark in _HEADER_MARKS}
    headers |= _read(folders, "*.h")
    if tools.ilp64:
        headers["nag_compat.h"] = _WIDE + headers["nag_compat.h"]
    edition = Edition(
        tools,
        extras,
        system=tools.system_libraries() if "companions" in extras else [],
        archives={name: (tools.prefix / "lib" / name).read_bytes() for name in names},
        modules=_read(folders, "*.mod"),
        headers=headers,
    )
    if tools.is_present:
        with tempfile.TemporaryDirectory() as work:
            _add_compiled_parts(edition, folders, Path(work))
    return edition


def _add_compiled_parts(edition: Edition, folders: list[Path], work: Path) -> None:
    tools = edition.tools
    for name, data in (edition.archives | edition.modules).items():
        (work / name).write_bytes(data)
    sources = {
        "modules.f90": module_source(_read(folders, "*.f90")),
        "a00aaf.f90": filled("a00aaf.f90", compiler=f"{tools.family} {tools.version}"),
    }
    for name, text in sources.items():
        (work / name).write_text(text)
    objects = tools.compile([work / name for name in sources], work)
    run_tool([*shlex.split(os.environ.get("AR") or "ar"), "qs", work / "libnag_compat.a", *objects])
    edition.archives = {name: (work / name).read_bytes() for name in edition.archives}
    edition.modules = _read([work], "*.mod")
    try:
        archives = [work / name for name in edition.archives]
        edition.shared = shared_library(tools, archives, edition.system, work)
    except ToolchainError as error:
        edition.left_out.append(f"the shared libraries of {edition.width}/, since {error}")


def _read(folders: list[Path], pattern: str) -> Files:
    return {path.name: path.read_bytes() for each in folders for path in sorted(each.glob(pattern))}
