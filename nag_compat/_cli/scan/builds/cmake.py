"""Reading a CMake project. Its commands are put as the flags that they lead to."""

import re
from collections.abc import Iterator
from pathlib import Path

from ..names import LIBRARY
from .statements import Branches, Project, Statement, find_file

_TOKEN = re.compile(r'#\[(=*)\[.*?\]\1\]|#[^\n]*|"(?:\\.|[^"\\])*"|[()]|[^\s()"#]+', re.S)
_FALSE = {"", "0", "OFF", "NO", "FALSE", "N"}
_FLAGS = {"include_directories": "-I", "link_directories": "-L"}
_LIBRARY = re.compile(rf"(?:lib)?({LIBRARY})(?:\.a|\.so)?")
#: Stands for wherever a search would find NAG's installation.
FOUND = "@found@"


def read_cmake(project: Project, known: list[Path]) -> None:
    """Fill a project from its top file."""
    _Reader(project, known).read(project.top)


class _Reader:
    def __init__(self, project: Project, known: list[Path]) -> None:
        self._project = project
        self._known = [path for path in known if path.is_relative_to(project.top.parent)]
        self._branches = Branches()
        self._switches: dict[str, bool] = {}
        self._targets: set[str] = set()
        #: The variables that are given a default by an `if(NOT ...)`.
        self._guarded: set[str] = set()

    def read(self, path: Path) -> None:
        for first, last, command, words in _commands(self._project.lines(path)):
            if command in ("if", "elseif"):
                enter = self._branches.enter if command == "if" else self._branches.otherwise
                enter(self._holds(words))
            elif command == "else":
                self._branches.otherwise()
            elif command == "endif":
                self._branches.leave()
            elif words and command != "message":
                ruled_out = self._branches.ruled_out
                self._project.statements += [
                    Statement(path, first, last, text, name, settable, ruled_out=ruled_out)
                    for text, name, settable in self._meaning(command, words)
                ]
                for included in self._included(path.parent, command, words[0]):
                    self.read(included)

    def _holds(self, words: list[str]) -> bool | None:
        match words:
            case [name]:
                return self._switches.get(name)
            case ["NOT", name] if name in self._switches:
                return not self._switches[name]
            case ["NOT", name] | ["NOT", "DEFINED", name]:
                self._guarded.add(name)
        return None

    def _meaning(self, command: str, words: list[str]) -> Iterator[tuple[str, str | None, bool]]:
        """Give the text, the variable and whether -D can set it, for each resulting statement."""
        name, *rest = words
        if command == "add_library":
            self._targets.add(name)
        elif command == "option":
            self._switches[name] = len(rest) > 1 and rest[1].upper() not in _FALSE
        elif command == "set":
            value = " ".join(rest[: rest.index("CACHE")] if "CACHE" in rest else rest)
            cached = "CACHE" in rest and "FORCE" not in rest
            if not self._branches.ruled_out:
                self._switches.pop(name, None)
            if self._branches.certain and value.upper() in {"ON", "TRUE", "1"} | _FALSE - {""}:
                self._switches[name] = value.upper() not in _FALSE
            yield value, name, cached or name in self._guarded
        elif command in ("find_library", "find_path", "find_file"):
            if found := _sought(command, rest):
                yield FOUND + found, name, True
            hints = re.sub(r"\bENV (\w+)", r"$ENV{\1}", " ".join(rest))
            yield " ".join(w for w in hints.split() if not _LIBRARY.fullmatch(w)), None, False
        elif flag := _FLAGS.get(command.removeprefix("target_")):
            yield " ".join(flag + word for word in words if "/" in word or "$" in word), None, False
        elif command.endswith("link_libraries"):
            by_name = {w for w in words if re.fullmatch(LIBRARY, w)} - self._targets
            yield " ".join("-l" * (word in by_name) + word for word in words), None, False
        else:
            yield " ".join(words), None, False

    def _included(self, folder: Path, command: str, word: str) -> list[Path]:
        if command == "add_subdirectory":
            return [folder / word / "CMakeLists.txt"]
        if command == "include" and word.endswith(".cmake"):
            return list(filter(None, [find_file(word, folder, self._project, self._known)]))
        module = {"include": f"{word}.cmake", "find_package": f"Find{word}.cmake"}.get(command)
        return [path for path in self._known if path.name == module]


def _sought(command: str, words: list[str]) -> str | None:
    """Say what a search for a file of NAG's would give, from the root of the installation."""
    for word in words:
        if (library := _LIBRARY.fullmatch(word)) and (word != "nag" or command == "find_library"):
            folder, name = "/lib", f"lib{library[1]}.a"
        elif re.fullmatch(r"nag_\w+\.mod", word):
            folder, name = "/nag_interface_blocks", word
        elif re.fullmatch(r"nag\w*\.h", word):
            folder, name = "/include", word
        else:
            continue
        return folder if command == "find_path" else f"{folder}/{name}"
    return None


def _commands(lines: list[str]) -> Iterator[tuple[int, int, str, list[str]]]:
    """Give the first line, last line, name and arguments of each command."""
    text = "\n".join(lines)
    words: list[str] = []
    command, depth, first, line, counted = "", 0, 1, 1, 0
    for token in _TOKEN.finditer(text):
        line, counted = line + text.count("\n", counted, token.start()), token.start()
        if token[0] == "(":
            depth += 1
        elif token[0] == ")":
            depth = max(depth - 1, 0)
            if depth == 0:
                yield first, line, command, words
        elif token[0].startswith("#"):
            continue
        elif depth:
            words.append(token[0].strip('"'))
        else:
            command, first, words = token[0].lower(), line, []
