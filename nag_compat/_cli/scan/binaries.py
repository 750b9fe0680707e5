"""What a compiled file takes from NAG's library, and how it was linked to it."""

import mmap
import re
from collections.abc import Container, Iterable
from dataclasses import dataclass, field
from enum import Enum
from pathlib import Path

from .elf import Elf, Kind, Symbols, read_elf
from .extras import NEEDS
from .mentions import NO_LINE, Mention, Role
from .names import LIBRARY, PROVIDED, is_c_library_name, is_fortran_name, is_short_name

_NAGS_LIBRARY = re.compile(rf"lib{LIBRARY}\.(?:a|so[.\d]*)")
_OURS_OR_MKL = re.compile(r"lib(?:nag_compat|mkl_)\w*\.(?:a|so[.\d]*)")
_BUNDLED = re.compile(r"lib(?:mkl_|acml|iomp5|ifcore|ifport|imf\.|svml\.|intlc\.|irc\.)")
_SYSTEM = re.compile(r"ld-|lib(?:c|m|mvec|dl|rt|pthread|gcc_s|stdc\+\+|gfortran|quadmath|gomp)\.so")
# Each of NAG's routines that can fail brings in the one that prints this.
_FAILURE_MESSAGE = b"ABNORMAL EXIT from NAG Library"


class Link(Enum):
    """How a compiled file gets NAG's routines."""

    DYNAMIC = "dynamic"  # from the loader
    STATIC = "static"  # it has copies of its own
    OURS = "nag_compat"  # those copies are ours
    UNLINKED = "unlinked"  # from the linker, which has yet to run
    UNKNOWN = "unknown"  # it is stripped, and shows no sign of them
    NONE = "none"


@dataclass
class Binary:
    """A compiled file. The names of routines are in lower case, with no final underscore."""

    path: Path
    elf: Elf
    link: Link
    #: The routines that it leaves to a library, and those that it has itself.
    needs: set[str] = field(default_factory=set)
    holds: set[str] = field(default_factory=set)

    @property
    def libraries(self) -> list[str]:
        """The names by which it asks the loader for NAG's library."""
        return [name for name in self._loaded if _NAGS_LIBRARY.fullmatch(Path(name).name)]

    @property
    def bundled_libraries(self) -> list[str]:
        """Those of the other libraries that it loads which come in NAG's folders."""
        return list(filter(_BUNDLED.match, self._loaded))

    @property
    def other_libraries(self) -> list[str]:
        """Those that could call NAG's routines in their turn."""
        known = self.libraries + self.bundled_libraries
        return [name for name in self._loaded if name not in known and not _SYSTEM.match(name)]

    @property
    def may_call_others(self) -> bool:
        """Whether it may call MKL or Intel's OpenMP. The system's libraries give versions."""
        return any(not _routines([s]) and not s.startswith("for_") for s in self.elf.unversioned)

    @property
    def ilp64(self) -> bool | None:
        """Whether its integers have 64 bits. Only the names of folders and of MKL can tell."""
        text = " ".join(value for values in self.elf.dynamic.values() for value in values)
        widths = set(re.findall(r"(?<![a-z])(i?lp64)\b", text))
        return "ilp64" in widths if len(widths) == 1 else None

    @property
    def held_from_nag(self) -> set[str]:
        """The routines in it that NAG documents, as opposed to their auxiliaries."""
        return {
            name
            for name in self.holds
            if is_short_name(name) and (name[-1] in "acf" or name in PROVIDED or name in NEEDS)
        }

    @property
    def concerns_nag(self) -> bool:
        """Whether a report must tell of it. What is linked with nag_compat needs no change."""
        if self.link is Link.UNLINKED:
            return any(map(is_short_name, self.needs | self.holds))
        return self.link in (Link.DYNAMIC, Link.STATIC)

    def mentions(self) -> list[Mention]:
        """Say what a source file would. A linked file's own routines serve no other file."""
        found = [Mention(name, Role.CALLED, NO_LINE) for name in self.needs]
        if self.link is Link.UNLINKED:
            found += [Mention(name, Role.DEFINED, NO_LINE) for name in self.holds]
        return found

    @property
    def _loaded(self) -> list[str]:
        return self.elf.dynamic.get("NEEDED", [])


def is_vendors(path: Path) -> bool:
    """Say whether a file is NAG's library, MKL or ours, and so no part of a program's own code."""
    return bool(_NAGS_LIBRARY.fullmatch(path.name) or _OURS_OR_MKL.fullmatch(path.name))


def read_binary(path: Path, sources: Container[str]) -> Binary:
    """Read a file, less the objects that were compiled from sources with the stems given."""
    elf = read_elf(path)
    is_linked = elf.kind in (Kind.PROGRAM, Kind.SHARED)
    symbols = Symbols()
    for name, member in elf.members.items():
        if is_linked or stem(Path(name)) not in sources:
            symbols.undefined |= member.undefined
            symbols.defined |= member.defined
    holds = _routines(symbols.defined)
    binary = Binary(path, elf, Link.UNLINKED, _routines(symbols.undefined) - holds, holds)
    if is_linked:
        binary.link = _link(binary, symbols)
        # With no library of NAG's to load, these come from LAPACK or from the code's own libraries.
        if not binary.libraries:
            binary.needs = set(filter(is_short_name, binary.needs))
    return binary


def stem(path: Path) -> str:
    """Give what a source file's name shares with its object's, which may be model.f90.o."""
    return path.name.partition(".")[0].lower()


def _routines(symbols: Iterable[str]) -> set[str]:
    fortran = {s[:-1] for s in symbols if s.endswith("_") and is_fortran_name(s[:-1])}
    in_c = {s for s in symbols if (is_short_name(s) and s.endswith("c")) or is_c_library_name(s)}
    # A module's procedure is nag_library_mp_name_ to Intel's compiler.
    return fortran | {name for name in in_c if not name.endswith("_")}


def _link(binary: Binary, symbols: Symbols) -> Link:
    if binary.libraries:
        return Link.DYNAMIC
    if any(re.match(r"_*(QM)?nag_compat_", name) for name in symbols.defined):
        return Link.OURS
    if any(map(is_short_name, binary.needs)):
        return Link.DYNAMIC
    if binary.held_from_nag:
        return Link.STATIC
    if not binary.elf.stripped:
        return Link.NONE
    with binary.path.open("rb") as file, mmap.mmap(file.fileno(), 0, prot=mmap.PROT_READ) as data:
        return Link.STATIC if data.find(_FAILURE_MESSAGE) >= 0 else Link.UNKNOWN
