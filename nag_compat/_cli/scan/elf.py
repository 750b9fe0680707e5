"""What binutils can tell of an ELF program, shared object, object file or archive."""

import os
import re
import subprocess
from dataclasses import dataclass, field
from enum import Enum
from pathlib import Path

_ELF = b"\x7fELF"
_ARCHIVES = b"!<arch>\n", b"!<thin>\n"
_TYPE = re.compile(r"^ +Type: +(\w+)", re.M)
_DYNAMIC = re.compile(r"^ *0x\w+ \((NEEDED|SONAME|RPATH|RUNPATH)\) .*?\[(.*)\]$", re.M)
_TABLE_ROW = re.compile(r"^ *\d+: \w+ +\w+ (?:FUNC|NOTYPE) .*? (UND|\d+) ([^\s@]+)", re.M)
_UNVERSIONED_ROW = re.compile(r" GLOBAL .* UND ([^\s@]+)$", re.M)
_NM_ROW = re.compile(r"^(?:.*\[(.*)\]|.*): (\S+) ([A-Z])\b", re.M)


class ElfError(Exception):
    """A file could not be read."""


class Kind(Enum):
    """The kinds of compiled file."""

    PROGRAM = "program"
    SHARED = "shared object"
    OBJECT = "object"
    ARCHIVE = "archive"


@dataclass
class Symbols:
    """The names that some code takes from elsewhere, and those that it has itself."""

    undefined: set[str] = field(default_factory=set)
    defined: set[str] = field(default_factory=set)


@dataclass
class Elf:
    """One compiled file."""

    kind: Kind
    #: The symbols of each member of an archive, or else of the file, by name.
    members: dict[str, Symbols]
    #: The values of NEEDED, SONAME, RPATH and RUNPATH.
    dynamic: dict[str, list[str]] = field(default_factory=dict)
    #: Only the symbols that the loader uses are left.
    stripped: bool = False
    #: The symbols that it must get from the loader, less those of libraries that give versions.
    unversioned: set[str] = field(default_factory=set)


def is_compiled(path: Path) -> bool:
    """Say whether a file is ELF or an archive. A pipe is not opened, since that would use it up."""
    return _magic(path).startswith((_ELF, *_ARCHIVES))


def read_elf(path: Path) -> Elf:
    """Read a file, without loading or running it."""
    if _magic(path) in _ARCHIVES:
        return Elf(Kind.ARCHIVE, _members(path))
    # Through the dynamic section, the loader's symbols are found even with no section headers.
    text = _run(["readelf", "-W", "--file-header", "--dynamic", "--use-dynamic", "--syms"], path)
    file_type = "".join(_TYPE.findall(text))
    if file_type == "REL":
        return Elf(Kind.OBJECT, _members(path))
    if file_type not in ("EXEC", "DYN"):
        raise ElfError("an ELF file, but not a program, a library or an object")
    dynamic: dict[str, list[str]] = {}
    for tag, value in _DYNAMIC.findall(text):
        dynamic.setdefault(tag, []).append(value)
    # The loader leaves a DEBUG entry only in programs, which may be of the same type as libraries.
    is_program = file_type == "EXEC" or " (DEBUG) " in text
    tables = _run(["readelf", "-W", "--syms"], path)
    symbols = Symbols()
    for section, name in _TABLE_ROW.findall(text + tables):
        (symbols.undefined if section == "UND" else symbols.defined).add(name)
    return Elf(
        Kind.PROGRAM if is_program else Kind.SHARED,
        {path.name: symbols},
        dynamic,
        stripped="Symbol table '.symtab'" not in tables,
        unversioned=set(_UNVERSIONED_ROW.findall(text)),
    )


def _magic(path: Path) -> bytes:
    try:
        if not path.is_file():
            return b""
        with path.open("rb") as file:
            return file.read(len(_ARCHIVES[0]))
    except OSError:
        return b""


def _members(path: Path) -> dict[str, Symbols]:
    """Ask nm, which unlike readelf also knows the symbols of objects compiled with -flto."""
    members: dict[str, Symbols] = {}
    for member, name, letter in _NM_ROW.findall(_run(["nm", "-A", "-P", "-g"], path)):
        symbols = members.setdefault(member or path.name, Symbols())
        if letter in "UTW":
            (symbols.undefined if letter == "U" else symbols.defined).add(name)
    return members


def _run(command: list[str], path: Path) -> str:
    try:
        done = subprocess.run(
            [*command, path.absolute()],
            capture_output=True,
            stdin=subprocess.DEVNULL,
            text=True,
            errors="surrogateescape",
            env=os.environ | {"LC_ALL": "C"},
        )
    except OSError as error:
        raise ElfError(
            f"not read, since {command[0]} cannot be run ({error.strerror}). It is part of "
            "binutils. On Debian or Ubuntu: apt install binutils"
        ) from error
    # Both tools go on after damage, and may even exit with 0, but then symbols are missing.
    damage = re.search(r"Error: .*|file format not recognized|plugin needed.*", done.stderr)
    if damage or done.returncode:
        reason = damage[0] if damage else done.stderr.strip().rpartition(": ")[2]
        raise ElfError(f"not read, since {command[0]} says: {reason}")
    return done.stdout
