"""Finding and reading the files of a code base."""

import contextlib
import os
import stat
from collections.abc import Iterable
from pathlib import Path

from ..layout import MANIFEST
from .c import read_c
from .decoding import LimitError, read_lines
from .extras import C_HEADERS
from .fortran import read_fortran
from .languages import Language, detect_language, is_notebook, is_source, suffix_language
from .makefiles import BuildFiles, is_build_file
from .mentions import Findings, Mention, Role
from .notebooks import read_notebook
from .python import read_python


class Survey:
    """The mentions in every source file under some paths, and in the files that those include.

    Attributes
    ----------
    files : dict
        The mentions in each file that was read.
    languages : dict
        The language in which each was read.
    build_files : BuildFiles
        What the files of make, CMake and Meson say.
    errors : list of str
        What could not be read, so that the survey is incomplete.
    warnings : list of str
        What was passed over, and probably does not matter.
    """

    def __init__(self, paths: Iterable[str]) -> None:
        self.files: dict[Path, list[Mention]] = {}
        self.languages: dict[Path, Language] = {}
        self.build_files = BuildFiles()
        self.errors: list[str] = []
        self.warnings: list[str] = []
        self._seen: set[str] = set()
        self._by_name: dict[str, list[Path]] = {}
        self._named = dict.fromkeys(Path(path) for path in paths)

        sources = [source for path in self._named for source in self._sources_at(path)]
        # An include file is best read in the language of a file that includes it.
        for path in sorted(sources, key=lambda path: suffix_language(path) is None):
            self._read_with_includes(path)
        if not self.files and not self.errors:
            where = ", ".join(map(str, self._named))
            self.errors.append(f"{where}: no Fortran, C or C++ files were found, and no Python")

    def _sources_at(self, top: Path) -> list[Path]:
        if not os.path.isdir(top):  # noqa: PTH112 (Path.is_dir can raise)
            is_makefile = self._read_if_build_file(top) and not is_source(top)
            return [] if is_makefile else [top]
        sources = []
        for folder, folders, names in os.walk(top, onerror=self._note_error, followlinks=True):
            if not self._is_new(Path(folder)):
                folders.clear()
                continue
            # The headers of a layout are ours, not the program's.
            ours = {"include"} if MANIFEST in names else set()
            folders[:] = sorted(name for name in set(folders) - ours if not name.startswith("."))
            for path in (Path(folder, name) for name in sorted(names) if not name.startswith(".")):
                self._by_name.setdefault(path.name.lower(), []).append(path)
                self._read_if_build_file(path)
                if is_source(path.relative_to(top)):
                    sources.append(path)
        return sources

    def _read_if_build_file(self, path: Path) -> bool:
        """Say whether it was read. One that cannot be only costs some advice."""
        with contextlib.suppress(OSError, LimitError):
            if is_build_file(path) and path.is_file():
                self.build_files.read(path, read_lines(path) or [])
                return True
        return False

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
            self._passed_over(path, "a binary file, not source")
        return lines

    def _locate(self, name: str, includer: Path) -> list[Path]:
        """Look beside the including file, and then for that name, in any case, in the folders."""
        relative = Path(name.replace("\\", "/"))
        beside = includer.parent / relative
        if os.path.isfile(beside):  # noqa: PTH113 (Path.is_file can raise)
            return [beside]
        return self._by_name.get(relative.name.lower(), [])
