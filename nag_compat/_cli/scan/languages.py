"""Which language and source form a file is in."""

import re
from enum import Enum, auto
from pathlib import Path


class Language(Enum):
    """The ways to read a file."""

    FIXED = auto()
    FREE = auto()
    C = auto()
    PYTHON = auto()


_SUFFIXES = {
    **dict.fromkeys((".f", ".for", ".ftn", ".fpp", ".f77", ".f66"), Language.FIXED),
    **dict.fromkeys((".f90", ".f95", ".f03", ".f08", ".f18", ".f23"), Language.FREE),
    **dict.fromkeys((".fypp", ".cuf"), Language.FREE),
    **dict.fromkeys((".c", ".cc", ".cpp", ".cxx", ".c++", ".cu"), Language.C),
    **dict.fromkeys((".hh", ".hpp", ".hxx", ".h++", ".tpp", ".ipp"), Language.C),
    **dict.fromkeys((".py", ".pyw", ".pyx", ".ipynb"), Language.PYTHON),
}
_INCLUDE_SUFFIXES = {".h", ".inc", ".ins", ".fi", ".fh", ".i90"}
_PACKAGE_FOLDERS = {"site-packages", "dist-packages"}

_PYTHON_LINE = re.compile(r"#!.*python|\s*from [\w.]+ import |import naginterfaces")
_C_LINE = re.compile(r"\s*(/\*|// |#\s*include\s*<)|[^!]*[;{}]\s*(//.*|/\*.*)?$")
_FORTRAN_LINE = re.compile(
    r"c\s|\s*!|[\s\d]*(call|common|data|double\s*precision|end|external|include|integer|parameter"
    r"|real|use)\b[^;]*$",
    re.IGNORECASE,
)
_FIXED_COMMENT = re.compile(r"\*|c(?![\w%]|\s*[=(])|c{3}", re.IGNORECASE)
_FIXED_CONTINUATION = re.compile(r" {5}[^\sa-zA-Z0!#]|\t[1-9]")
_FREE_STATEMENT = re.compile(r"[abe-z]|call\s+\w+\s*\(|contains\s*$| {1,4}[a-z]", re.IGNORECASE)


def suffix_language(path: Path) -> Language | None:
    """Return the language that a file's name implies, if it implies one."""
    return _SUFFIXES.get(_suffix(path))


def is_source(path: Path) -> bool:
    """Say whether a file should be read, given its path from a folder that is being scanned."""
    if suffix_language(path) is Language.PYTHON:
        return not is_installed(path)
    return _suffix(path) in _SUFFIXES or _suffix(path) in _INCLUDE_SUFFIXES


def is_installed(path: Path) -> bool:
    """Say whether a file is in one of Python's packages, among which may be NAG's own."""
    return not _PACKAGE_FOLDERS.isdisjoint(path.parts)


def is_notebook(path: Path) -> bool:
    """Say whether a file's Python is in the cells of a Jupyter notebook."""
    return _suffix(path) == ".ipynb"


def _suffix(path: Path) -> str:
    """Return the suffix without a VMS version, as in ``MODEL.FOR;3``."""
    return path.suffix.lower().partition(";")[0]


def detect_language(lines: list[str], expected: Language | None) -> Language:
    """Choose how to read a file. Compiler flags can change the form, so its layout comes first."""
    if expected in (Language.C, Language.PYTHON):
        return expected
    if expected is None and any(_PYTHON_LINE.match(line) for line in lines):
        return Language.PYTHON
    lines = [line for line in lines if line.strip()]
    if expected is None and _count(_C_LINE, lines) > _count(_FORTRAN_LINE, lines):
        return Language.C
    votes = _votes_for_fixed_form(lines)
    if votes == 0:
        return expected or Language.FIXED
    return Language.FIXED if votes > 0 else Language.FREE


def _count(pattern: re.Pattern[str], lines: list[str]) -> int:
    return sum(bool(pattern.match(line)) for line in lines)


def _votes_for_fixed_form(lines: list[str]) -> int:
    """Count the lines that suit only fixed form, less those that suit only free form."""
    votes = 0
    continued = False
    for line in lines:
        if line.lstrip().startswith(("!", "#")):
            continue
        if continued:
            votes -= not _FIXED_CONTINUATION.match(line)
        elif _FIXED_COMMENT.match(line):
            votes += 1
            continue
        elif _FIXED_CONTINUATION.match(line):
            votes += 1
        elif _FREE_STATEMENT.match(line):
            votes -= 1
        elif line[0] in "cC":  # a comment or a statement
            continue
        continued = line.partition("!")[0].rstrip().endswith("&")
    return votes
