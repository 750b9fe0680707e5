"""``nag-compat layout``: a folder that stands for a whole installation of NAG's library."""

import argparse
import shlex
import sys
from pathlib import Path

from .. import config
from ..toolchain import Toolchain, ToolchainError, toolchain
from .edition import Edition, make_edition
from .linker import Linker, survey_linker
from .manifest import MANIFEST, Files, LayoutError, fill, within
from .scripts import scripts
from .vendors import stand_ins, static_cminpack

__all__ = ["MANIFEST", "add_arguments", "run"]

_LIBRARY_NAMES = "nag", "nag_nag", "nag_mkl", "nag_acml"
_C_LIBRARY_NAMES = "nagc_nag", "nagc_mkl"
_MARKS = range(22, 32)
_WITHOUT_COMPILER = (
    "the shared libraries, A00AAF, nag_precisions and the chapters' modules, since there is no "
    "Fortran compiler. Run this again where there is one."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("folder", type=Path, metavar="DIR", help="the folder to make or fill")
    for name, gain in config._CHOICES.items():
        parser.add_argument(f"--{name}", action="store_true", help=gain)
    parser.epilog = (
        "DIR/lp64 and DIR/ilp64 are always made, and --ilp64 chooses which of them DIR/lib is "
        "like. A layout serves one Fortran compiler, which FC names."
    )


def run(args: argparse.Namespace) -> int:
    """Fill the folder, and say how to use it."""
    folder = args.folder.absolute()
    try:
        if set(str(folder)) & set('"\n'):
            raise LayoutError("a linker cannot take a path with a quotation mark or a line break.")
        tools = toolchain(ilp64=args.ilp64)
        files, left_out = _contents(folder, tools, args)
        fill(folder, files)
    except (LayoutError, ToolchainError, OSError) as error:
        print(f"nag-compat layout: {error}", file=sys.stderr)
        return 1
    for part in dict.fromkeys(left_out):
        print(f"nag-compat layout: left out {part}", file=sys.stderr)
    print(f"This folder stands for NAG's, with {tools.family} {tools.version}:")
    print(f"    {shlex.quote(str(folder))}")
    print("Give it wherever your Makefile, job script or module file names NAG's folder.")
    if args.ilp64:
        print(f"Its lib/ is for 64-bit integers, as with {' '.join(tools.integer_flags)}.")
    return 0


def _contents(folder: Path, tools: Toolchain, args: argparse.Namespace) -> tuple[Files, list[str]]:
    """Give the files, and what could not be made. They are copies, and so outlive the package."""
    extras = [extra for extra in ("companions", "c_library") if getattr(args, extra)]
    left_out = [] if tools.is_present else [_WITHOUT_COMPILER]
    editions = [top := make_edition(tools, extras)]
    try:
        editions.append(make_edition(toolchain(ilp64=not tools.ilp64), extras))
    except ToolchainError as error:
        # A build that has merely failed must not cost an existing layout half its folders.
        if tools.is_present:
            raise
        left_out.append(f"ilp64/, since {error}")
    linker = survey_linker(tools)

    files = within("c_headers", top.headers)
    for place, edition in ("", top), *((f"{each.width}/", each) for each in editions):
        files |= within(f"{place}include", edition.headers)
        files |= within(f"{place}nag_interface_blocks", edition.modules)
        files |= within(f"{place}lib", _libraries(folder / place / "lib", edition, linker))
    for edition in editions:
        # Where a linker does not look beside a script, lib/ on its search path serves them all.
        files |= within("lib", edition.archives_by_width)
        left_out += edition.left_out
    files |= stand_ins(folder, tools, linker)
    return files | scripts(folder, editions), left_out


def _libraries(folder: Path, edition: Edition, linker: Linker) -> Files:
    """Give the library under all its names. Every name that a linker looks for is static."""
    files = edition.archives | edition.archives_by_width
    files |= static_cminpack(edition.tools) if "-lcminpack" in edition.system else {}
    has_c = "c_library" in edition.extras
    runtime = edition.tools.runtime

    def script(libraries: list[str]) -> bytes:
        return linker.script(folder, list(edition.archives_by_width), edition.system + libraries)

    # Naming the run-time library lets C link with no other flag, but overrules -Bstatic and
    # -static-libgfortran. Other compilers' is static, and must be left to their drivers.
    dynamic = script(runtime if has_c or edition.tools.family == "gfortran" else [])
    static = script(runtime if has_c else []) if edition.extras else files["libnag_compat.a"]
    for name in _LIBRARY_NAMES + _C_LIBRARY_NAMES * has_c:
        files |= {f"lib{name}.a": static, f"lib{name}.so": dynamic}
        if edition.shared and name != "nag":
            files |= {f"lib{name}.so.{mark}": edition.shared for mark in _MARKS}
    return files
