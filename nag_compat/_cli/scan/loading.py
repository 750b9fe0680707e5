"""What to tell the owner of a compiled file, and the line that runs it on a layout."""

import re
import shlex
from pathlib import Path

from .binaries import Binary, Link
from .builds.commands import first_on_path, path_word
from .elf import Kind
from .layouts import Layouts, Recipe
from .mentions import NO_LINE

#: The names under which a layout has real shared libraries.
_IN_LAYOUT = re.compile(r"libnag_(nag|mkl|acml)\.so\.(2[2-9]|3[01])")
_NEWEST = "libnag_nag.so.31"
_STUB = re.compile(r"libmkl_|libiomp5")
_RELINK = "only relinking will do, from its source or objects"


def describe(binary: Binary) -> list[str]:
    """Say how a file was linked, and what follows from that."""
    what = f"{binary.path}: {'an' if binary.link is Link.UNLINKED else 'a'} {binary.elf.kind.value}"
    match binary.link:
        case Link.DYNAMIC:
            libraries = " and ".join(binary.libraries) or "NAG's routines, but names no library"
            return [
                f"{what} that needs {libraries}.",
                *(f"    {n}" for n in _loading_notes(binary)),
            ]
        case Link.STATIC if binary.held_from_nag:
            return [
                f"{what} with NAG's routines linked in statically, so {_RELINK}.",
                f"    It holds {', '.join(sorted(binary.held_from_nag)).upper()}.",
                "    Some may be there only because another of NAG's routines calls them.",
            ]
        case Link.STATIC:
            return [
                f"{what} that is stripped, but has NAG's error messages in it.",
                f"    Unless those are nag_compat's, it was linked statically: {_RELINK}.",
            ]
        case Link.OURS:
            return [f"{what} that is already linked with nag_compat."]
        case Link.UNLINKED:
            return [f"{what}, yet to be linked."]
    lines = [f"{what} that does not itself load NAG's library."]
    if binary.other_libraries:
        lines.append(f"    Scan the libraries that it loads: {', '.join(binary.other_libraries)}.")
    return lines


def doubt(binary: Binary) -> str | None:
    """Say what the scan cannot know of a stripped file."""
    if binary.link is Link.UNKNOWN:
        return (
            "it is stripped, so whether NAG's routines were linked in statically cannot be told. "
            f"If they were, {_RELINK}"
        )
    if binary.link is Link.STATIC and not binary.held_from_nag:
        return "it is stripped, so the routines in it cannot be listed"
    return None


def _loading_notes(binary: Binary) -> list[str]:
    notes = []
    if binary.ilp64 is None:
        notes.append("It does not show the size of its integers. For 64 bits, give layout --ilp64.")
    stubs = _served_by_stubs(binary)
    if kept := [name for name in binary.bundled_libraries if name not in stubs]:
        notes.append(f"Keep a copy of these on LD_LIBRARY_PATH: {', '.join(kept)}.")
    return notes


def _served_by_stubs(binary: Binary) -> list[str]:
    """List the libraries that it loads only because NAG's did."""
    return [] if binary.may_call_others else list(filter(_STUB.match, binary.bundled_libraries))


def run_recipe(binary: Binary, layouts: Layouts) -> Recipe:
    """Give the line for a file that takes NAG's routines from the loader."""
    layout = layouts.get(ilp64=bool(binary.ilp64))
    commands, folders, target = [layout.command], ["lib"], binary.path
    if _served_by_stubs(binary):
        folders.append("stubs")
    for name in binary.libraries:
        if "/" in name:
            # The loader searches nowhere for a library that is named by its path.
            target = binary.path.with_name(f"{binary.path.name}.new")
            files = f"--output {path_word(target)} {path_word(binary.path)}"
            commands.append(f"patchelf --replace-needed {shlex.quote(name)} {_NEWEST} {files}")
        elif not _IN_LAYOUT.fullmatch(name):
            # Not in lib, where libnag_nag.so is a script for the linker.
            commands.append(f"mkdir -p {layout.folder}/aliases")
            commands.append(f"ln -sf ../lib/{_NEWEST} {layout.folder}/aliases/{name}")
            folders.insert(0, "aliases")
    root = f"$PWD/{layout.folder}"
    settings = [first_on_path("LD_LIBRARY_PATH", ":".join(f"{root}/{name}" for name in folders))]
    # The loader tries an RPATH before LD_LIBRARY_PATH, and would find NAG's library there.
    dynamic = binary.elf.dynamic
    if not binary.libraries or ("RPATH" in dynamic and "RUNPATH" not in dynamic):
        settings.append(first_on_path("LD_PRELOAD", f"{root}/lib/{_NEWEST}"))
    if binary.elf.kind is Kind.PROGRAM:
        purpose = "run it as it is" if target == binary.path else "run a copy that has no path"
        commands.append(" ".join([*settings, _as_command(target)]))
    else:
        purpose = f"let programs load {target}"
        commands.append(" ".join(["export", *settings]))
    return Recipe((binary.path, NO_LINE), purpose, " && ".join(commands))


def _as_command(program: Path) -> str:
    return shlex.quote(str(program) if program.is_absolute() else f"./{program}")
