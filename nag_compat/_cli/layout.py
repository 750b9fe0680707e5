"""``nag-compat layout``: a folder that an old Makefile can take for NAG's installation."""

import argparse
import hashlib
import os
import re
import shlex
import sys
from pathlib import Path

from . import config
from .toolchain import ToolchainError, toolchain

#: The list of what a layout holds, each with its digest, by which a later one knows it.
MANIFEST = ".nag-compat-layout"
_TITLE = "# The files that nag-compat layout has made, and may replace."
_INSIDE = re.compile(r"\w+/\w+\.\w+")
_LIBRARY_NAMES = "nag", "nag_nag", "nag_mkl"
_C_LIBRARY_NAMES = "nagc_nag", "nagc_mkl"


class _LayoutError(Exception):
    """The folder cannot be filled, and has been left as it was."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("folder", type=Path, metavar="DIR", help="the folder to make or fill")
    for name, gain in config._CHOICES.items():
        parser.add_argument(f"--{name}", action="store_true", help=gain)


def run(args: argparse.Namespace) -> int:
    """Fill the folder, and say how to use it."""
    folder = args.folder.absolute()
    try:
        _fill(folder, _contents(folder, args))
    except (_LayoutError, ToolchainError, OSError) as error:
        print(f"nag-compat layout: {error}", file=sys.stderr)
        return 1
    print(f"Build with: make NAG_DIR={shlex.quote(str(folder))}")
    if args.ilp64:
        print("The program must be compiled with 64-bit integers, as by -fdefault-integer-8.")
    return 0


def _contents(folder: Path, args: argparse.Namespace) -> dict[str, bytes]:
    """Give each file of the layout. They are copies, so that it outlives the package."""
    if '"' in str(folder):
        raise _LayoutError("the linker cannot be given a folder with a quotation mark in its path.")
    tools = toolchain(ilp64=args.ilp64)
    prefix = tools.prefix
    extras = [extra for extra in ("companions", "c_library") if getattr(args, extra)]
    archives = [*(f"libnag_compat_{extra}.a" for extra in extras), "libnag_compat.a"]
    files = {f"lib/{name}": (prefix / "lib" / name).read_bytes() for name in archives}
    # The companions' nag_library takes the place of the plain one.
    for source in prefix / "include", *(prefix / "include" / extra for extra in extras):
        files |= {f"nag_interface_blocks/{p.name}": p.read_bytes() for p in source.glob("*.mod")}
        files |= {f"include/{p.name}": p.read_bytes() for p in source.glob("*.h")}
    if args.ilp64:
        width = b"#ifndef NAG_COMPAT_ILP64\n#define NAG_COMPAT_ILP64\n#endif\n"
        files["include/nag_compat.h"] = width + files["include/nag_compat.h"]
    system = tools.system_libraries() if args.companions else []
    script = _linker_script(folder / "lib", archives, system + tools.runtime)
    names = _LIBRARY_NAMES + _C_LIBRARY_NAMES * args.c_library
    return files | {f"lib/lib{name}.{kind}": script for name in names for kind in ("a", "so")}


def _linker_script(folder: Path, archives: list[str], system: list[str]) -> bytes:
    """Make what stands for NAG's library. Unlike an archive, it can bring in other libraries.

    A recent linker looks for the archives beside the script, so the layout may be moved. An older
    one needs their folder, as any needs those in which the system's libraries were found.
    """
    given = shlex.split(os.environ.get("LDFLAGS", "").replace("-L ", "-L"))
    folders = [folder, *(Path(flag[2:]) for flag in given + system if flag.startswith("-L"))]
    inputs = archives + [f"AS_NEEDED({library})" for library in system if library[:2] == "-l"]
    lines = [
        "/* A script for the linker, made by nag-compat layout. */",
        *(f'SEARCH_DIR("{path.absolute()}")' for path in folders),
        f"GROUP({' '.join(inputs)})\n",
    ]
    return os.fsencode("\n".join(lines))


def _fill(folder: Path, files: dict[str, bytes]) -> None:
    """Write the files, and remove those of an earlier layout that are no longer wanted."""
    ours = _made_earlier(folder)
    for name in files:
        if name not in ours and os.path.lexists(folder / name):
            raise _in_the_way(folder / name)
        if os.path.lexists(parent := (folder / name).parent) and not parent.is_dir():
            raise _in_the_way(parent)
    # The manifest comes first and covers both layouts, so that an interrupted run can be repeated.
    entries = [_entry(name, data) for name, data in files.items()]
    _write(folder / MANIFEST, "\n".join([_TITLE, *ours.values(), *entries, ""]).encode())
    for name, data in files.items():
        _write(folder / name, data)
    for name in ours.keys() - files.keys():
        (folder / name).unlink()


def _made_earlier(folder: Path) -> dict[str, str]:
    """Give the files that are still as an earlier layout left them, each with its entry."""
    manifest = folder / MANIFEST
    if not os.path.lexists(manifest):
        return {}
    entries = manifest.read_text(errors="replace").splitlines()
    if entries[:1] != [_TITLE]:
        raise _in_the_way(manifest)
    ours = {}
    for entry in entries[1:]:
        name = entry.partition("  ")[2]
        path = folder / name
        is_plain = _INSIDE.fullmatch(name) and path.is_file() and not path.is_symlink()
        if is_plain and _entry(name, path.read_bytes()) == entry:
            ours[name] = entry
    return ours


def _entry(name: str, data: bytes) -> str:
    return f"{hashlib.sha256(data).hexdigest()}  {name}"


def _in_the_way(path: Path) -> _LayoutError:
    return _LayoutError(
        f"{path} was not made by this command, or has been changed since. Nothing has been "
        "written: choose another folder, or move that file."
    )


def _write(path: Path, data: bytes) -> None:
    """Replace a file whole, or not at all."""
    path.parent.mkdir(parents=True, exist_ok=True)
    part = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        part.write_bytes(data)
        part.replace(path)
    finally:
        part.unlink(missing_ok=True)
