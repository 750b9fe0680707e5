"""Finding and reading the files of a code base."""

import os
import stat
from collections.abc import Iterable
from pathlib import Path

from .c import read_c
from .decoding import decode_lines
from .fortran import read_fortran
from .languages import Language, detect_language, is_source, suffix_language
from .mentions import Mention


class Survey:
    """The mentions in every source file under some paths, and in the files that those include.

    Attributes
    ----------
    files : dict
        The mentions in each file that was read.
    errors : list of str
        What could not be read, so that the survey is incomplete.
    warnings : list of str
        What was passed over, and probably does not matter.
    """

    def __init__(self, paths: Iterable[str]) -> None:
        self.files: dict[Path, list[Mention]] = {}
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
            self.errors.append(f"{where}: no Fortran, C or C++ files were found")

    def _sources_at(self, top: Path) -> list[Path]:
        if not os.path.isdir(top):  # noqa: PTH112 (Path.is_dir can raise)
            return [top]
        sources = []
        for folder, folders, names in os.walk(top, onerror=self._note_error, followlinks=True):
            if not self._is_new(Path(folder)):
                folders.clear()
                continue
            folders[:] = sorted(name for name in folders if not name.startswith("."))
            for path in (Path(folder, name) for name in sorted(names) if not name.startswith(".")):
                self._by_name.setdefault(path.name.lower(), []).append(path)
                if is_source(path):
                    sources.append(path)
        return sources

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
            if language is Language.C:
                findings = read_c(lines)
            else:
                findings = read_fortran(lines, fixed=language is Language.FIXED)
            self.files[path] = findings.mentions
            for name, line in findings.includes:
                found = self._locate(name, path)
                pending += [(each, suffix_language(each) or language) for each in found]
                if not found and language is not Language.C:
                    self.warnings.append(f"{path}:{line}: the include file {name} was not found")

    def _lines(self, path: Path) -> list[str] | None:
        named = path in self._named
        try:
            # A pipe is read only on request, since it may never end.
            if not named and not stat.S_ISREG(path.stat().st_mode):
                return None
            lines = decode_lines(path.read_bytes())
        except OSError as error:
            self.errors.append(f"{path}: {error.strerror}")
            return None
        if lines is None:
            (self.errors if named else self.warnings).append(f"{path}: a binary file, not source")
        return lines

    def _locate(self, name: str, includer: Path) -> list[Path]:
        """Look beside the including file, and then for that name, in any case, in the folders."""
        relative = Path(name.replace("\\", "/"))
        beside = includer.parent / relative
        if os.path.isfile(beside):  # noqa: PTH113 (Path.is_file can raise)
            return [beside]
        return self._by_name.get(relative.name.lower(), [])
