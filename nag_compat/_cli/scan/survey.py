"""Finding and reading the files of a code base."""

import os
import stat
from collections.abc import Iterable
from pathlib import Path

from ..layout import MANIFEST
from .binaries import Binary, Link, is_vendors, read_binary, stem
from .builds.projects import tool_of
from .builds.statements import Tool
from .c import read_c
from .decoding import LimitError, read_lines
from .elf import ElfError, Kind, is_compiled
from .extras import C_HEADERS
from .fortran import read_fortran
from .languages import (
    Language,
    detect_language,
    is_installed,
    is_notebook,
    is_source,
    suffix_language,
)
from .layouts import files_of_layout
from .loading import doubt
from .mentions import NO_LINE, Findings, Mention, Role
from .names import is_short_name
from .notebooks import read_notebook
from .python import read_python


class Survey:
    """The mentions in every source and compiled file under some paths, and in included files.

    Attributes
    ----------
    files : dict
        The mentions in each file that was read.
    languages : dict
        The language in which each source was read.
    binaries : list of Binary
        The compiled files. Those that have nothing to do with NAG are not among the files.
    build_files : dict
        The files of make, CMake, Meson and the shell, each with its tool.
    errors : list of str
        What could not be read, so that the survey is incomplete.
    warnings : list of str
        What was passed over, and probably does not matter.
    """

    def __init__(self, paths: Iterable[str]) -> None:
        self.files: dict[Path, list[Mention]] = {}
        self.languages: dict[Path, Language] = {}
        self.binaries: list[Binary] = []
        self.build_files: dict[Path, Tool] = {}
        self.errors: list[str] = []
        self.warnings: list[str] = []
        self._compiled: dict[Path, None] = {}
        self._seen: set[str] = set()
        self._by_name: dict[str, list[Path]] = {}
        self._named = dict.fromkeys(Path(path) for path in paths)

        sources = [source for path in self._named for source in self._sources_at(path)]
        # An include file is best read in the language of a file that includes it.
        for path in sorted(sources, key=lambda path: suffix_language(path) is None):
            self._read_with_includes(path)
        self._read_compiled()
        if not self.files and not self.errors:
            where = ", ".join(map(str, self._named))
            self.errors.append(
                f"{where}: no Fortran, C or C++ files were found, no Python, and no compiled "
                "file that uses NAG"
            )

    def _sources_at(self, top: Path) -> list[Path]:
        """Give the sources, and set aside the build files and the compiled ones."""
        if not os.path.isdir(top):  # noqa: PTH112 (Path.is_dir can raise)
            is_source_too = not self._set_aside(top) or (top in self.build_files and is_source(top))
            return [top] if is_source_too else []
        sources = []
        ours: set[Path] = set()
        for folder, folders, names in os.walk(top, onerror=self._note_error, followlinks=True):
            if not self._is_new(Path(folder)):
                folders.clear()
                continue
            ours |= files_of_layout(Path(folder)) if MANIFEST in names else set()
            folders[:] = sorted(n for n in folders if not n.startswith(".") and n != "CMakeFiles")
            for path in (Path(folder, name) for name in sorted(names) if not name.startswith(".")):
                if path in ours:
                    continue
                self._by_name.setdefault(path.name.lower(), []).append(path)
                if not is_installed(path.relative_to(top)) and not is_vendors(path):
                    self._set_aside(path)
                if is_source(path.relative_to(top)) and path not in self._compiled:
                    sources.append(path)
        return sources

    def _set_aside(self, path: Path) -> bool:
        """Note a compiled file or a build file, and say whether it is either."""
        if is_compiled(path):
            self._compiled[path] = None
        elif tool := tool_of(path):
            self.build_files[path] = tool
        else:
            return False
        return True

    def _read_compiled(self) -> None:
        """Read the compiled files. In a folder, only those that have to do with NAG are listed."""
        stems = set(map(stem, self.files))
        for path in sorted(self._compiled, key=lambda path: path not in self._named):
            is_named = path in self._named
            if not self._is_new(path):
                continue
            if is_vendors(path):
                self.warnings.append(f"{path}: a library of NAG's, MKL's or ours, so not read")
                continue
            try:
                binary = read_binary(path, set() if is_named else stems)
            except (ElfError, OSError) as error:
                self._passed_over(path, str(error))
                continue
            self.binaries.append(binary)
            if is_named or binary.concerns_nag:
                self.files[path] = binary.mentions()
            # Nearly every shared library of a system is stripped.
            if (reason := doubt(binary)) and (
                path in self.files or binary.elf.kind is Kind.PROGRAM
            ):
                self._passed_over(path, reason)
        self._count_held_routines()

    def _count_held_routines(self) -> None:
        """Take a static link's routines as uses, unless sources say which are called directly."""
        linked = {binary.path for binary in self.binaries if binary.link is not Link.UNLINKED}
        is_told = any(
            mention.role is Role.CALLED and is_short_name(mention.name)
            for path in self.files.keys() - linked
            for mention in self.files[path]
        )
        for binary in self.binaries:
            if binary.link is Link.STATIC and (binary.path in self._named or not is_told):
                held = sorted(binary.held_from_nag)
                self.files[binary.path] += [Mention(name, Role.CALLED, NO_LINE) for name in held]

    def _is_new(self, path: Path) -> bool:
        """Say whether this is the first visit to a place, by whatever links it was reached."""
        place = os.path.realpath(path)
        new = place not in self._seen
        self._seen.add(place)
        return new

    def _note_error(self, error: OSError) -> None:
        self.errors.append(f"{error.filename}: {error.strerror}")

    def _read_with_includes(self, first: Path) -> None:
        pending = [(first, suffix_language(first))]
        while pending:
            path, expected = pending.pop()
            lines = self._lines(path) if self._is_new(path) else None
            if lines is None:
                continue
            language = detect_language(lines, expected)
            findings = self._findings(path, lines, language)
            self.files[path], self.languages[path] = findings.mentions, language
            for name, line in findings.includes:
                found = self._locate(name, path)
                pending += [(each, suffix_language(each) or language) for each in found]
                if not found and language is not Language.C:
                    self.warnings.append(f"{path}:{line}: the include file {name} was not found")

    def _findings(self, path: Path, lines: list[str], language: Language) -> Findings:
        if is_notebook(path):
            if (findings := read_notebook(lines)) is None:
                self._passed_over(path, "not a notebook that can be read")
            return findings or Findings()
        if language is Language.PYTHON:
            return read_python(lines)
        if language is not Language.C:
            return read_fortran(lines, fixed=language is Language.FIXED)
        findings = read_c(lines)
        self.warnings += [
            f"{path}:{line}: the header {name} is not provided; nag.h declares all that is"
            for name, role, line in findings.mentions
            if role is Role.HEADER and name not in C_HEADERS
        ]
        return findings

    def _passed_over(self, path: Path, reason: str) -> None:
        (self.errors if path in self._named else self.warnings).append(f"{path}: {reason}")

    def _lines(self, path: Path) -> list[str] | None:
        try:
            # A pipe is read only on request, since it may never end.
            if path not in self._named and not stat.S_ISREG(path.stat().st_mode):
                return None
            lines = read_lines(path, any_width=is_notebook(path))
        except LimitError as error:
            self.errors.append(f"{path}: not read, since {error}")
            return None
        except OSError as error:
            # A stray script must not fail the scan of a compiled program.
            if suffix_language(path) is Language.PYTHON:
                self._passed_over(path, str(error.strerror))
            else:
                self.errors.append(f"{path}: {error.strerror}")
            return None
        if lines is None:
            self._passed_over(path, "a binary file, but neither ELF nor an archive")
        return lines

    def _locate(self, name: str, includer: Path) -> list[Path]:
        """Look beside the including file, and then for that name, in any case, in the folders."""
        relative = Path(name.replace("\\", "/"))
        beside = includer.parent / relative
        if os.path.isfile(beside):  # noqa: PTH113 (Path.is_file can raise)
            return [beside]
        return self._by_name.get(relative.name.lower(), [])
