"""The layouts that a report's lines make: one for each compiler and size of integer."""

import os
import shlex
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import NamedTuple

from ..layout import MANIFEST
from .mentions import Place


class Layout(NamedTuple):
    """A folder in the current one, and the command that fills it."""

    folder: str
    command: str
    ilp64: bool


@dataclass
class Recipe:
    """A line for the shell that puts one build, job or binary on a layout."""

    #: Where NAG's files are named.
    place: Place
    #: What the line does, in words that can follow "To".
    purpose: str
    line: str
    #: The files that it changes.
    edits: list[Path] = field(default_factory=list)
    #: The line of a build file that asks for 64-bit integers, if one does.
    wide_integers: Place | None = None


class Layouts:
    """Gives out layouts, so that no line of a report spoils what another has made."""

    def __init__(self, options: str) -> None:
        self._options = options
        self._folders: dict[tuple[bool, str | None], str] = {}
        names = (f"nag{number}" if number > 1 else "nag" for number in count(1))
        self._free = (n for n in names if not os.path.lexists(n) or Path(n, MANIFEST).is_file())

    def get(self, *, ilp64: bool, compiler: str | None = None) -> Layout:
        """Give the layout for a size of integer, and for a compiler other than the usual one."""
        if (ilp64, compiler) not in self._folders:
            self._folders[ilp64, compiler] = next(self._free)
        folder = self._folders[ilp64, compiler]
        command = f"nag-compat layout {folder}{self._options}{' --ilp64' * ilp64}"
        if compiler:
            command = f"FC={shlex.quote(compiler)} {command}"
        return Layout(folder, command, ilp64)


def files_of_layout(folder: Path) -> set[Path]:
    """List what ``nag-compat layout`` has put in a folder, which is not the program's own."""
    try:
        entries = (folder / MANIFEST).read_text(errors="replace").splitlines()
    except OSError:
        return set()
    return {folder / entry.partition("  ")[2] for entry in entries}
