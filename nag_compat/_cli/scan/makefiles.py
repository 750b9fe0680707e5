"""What the files of make, CMake and Meson say about how a program is built."""

import re
from dataclasses import dataclass
from pathlib import Path

from .mentions import Place

_NAME = re.compile(
    r"(gnu)?makefile([._-].*)?|make\.(inc|defs)|.*\.(mk|mak|make|makefile|cmake)|cmakelists\.txt"
    r"|meson\.build"
)
_WIDE_INTEGERS = re.compile(r"(?<![\w-])-(fdefault-integer-8|i8|integer-size[ =]64)\b")
_LIBRARY = r"nagc?(?:_nag|_mkl)?"
_NAGS_FILES = re.compile(rf"nag_interface_blocks|\blib{_LIBRARY}\.(?:a|so)\b|-l{_LIBRARY}\b")
_IN_NAGS_FOLDER = re.compile(
    r"\$[({](?P<variable>\w+)[)}](?P<width>/i?lp64)?/"
    rf"(?:nag_interface_blocks|lib/lib{_LIBRARY}\.|lib/?\s+-l{_LIBRARY}\b)"
)


def is_build_file(path: Path) -> bool:
    """Say whether a file is one of make, CMake or Meson."""
    return bool(_NAME.fullmatch(path.name.lower()))


@dataclass
class BuildFiles:
    """The first line, if any, that shows each of these things."""

    #: Fortran's integers have 64 bits.
    wide_integers: Place | None = None
    #: The build names a library or a folder of NAG's.
    nags_files: Place | None = None
    #: The variable that leads to those, and the folder for one width of integer after it.
    root: tuple[str, str] | None = None

    def read(self, path: Path, lines: list[str]) -> None:
        """Note what one more file shows."""
        for number, line in enumerate(lines, 1):
            code = line.partition("#")[0]
            if not self.wide_integers and _WIDE_INTEGERS.search(code):
                self.wide_integers = path, number
            if not self.nags_files and _NAGS_FILES.search(code):
                self.nags_files = path, number
            if not self.root and (found := _IN_NAGS_FOLDER.search(code)):
                self.root = found["variable"], found["width"] or ""
