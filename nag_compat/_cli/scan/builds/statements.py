"""What every kind of build file comes down to: assignments and commands, made of words."""

import contextlib
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import islice
from pathlib import Path

from ..decoding import LimitError, read_lines
from ..mentions import Place

#: Marks the name of a variable that CMake takes from the environment.
ENVIRONMENT = "ENV:"
_REFERENCE = r"\$\$?(?:\(\w+\)|(?:ENV)?\{\w+(?::?[-=?][^{}]*)?\}|\w+)"
REFERENCE = re.compile(_REFERENCE)
WORD = re.compile(rf"(?:(-[IL])\s*)?((?:{_REFERENCE}|[\w./+~@-])+)")
# A variable may have a value in each branch of a conditional, and so may those that it refers to.
_MOST_VALUES, _DEEPEST = 16, 12


class Tool(Enum):
    """What carries out a build file."""

    SHELL = auto()
    MESON = auto()
    CMAKE = auto()
    MAKE = auto()


@dataclass(frozen=True)
class Statement:
    """A command, or the value that is given to a variable."""

    path: Path
    first: int
    last: int
    text: str
    variable: str | None = None
    #: The command that starts the build can give the variable a value in place of this one.
    settable: bool = False
    #: It certainly adds to the variable's earlier value.
    appends: bool = False
    #: It is in a branch that is not taken, unless the user asks for it.
    ruled_out: bool = False

    @property
    def place(self) -> Place:
        """Where it starts."""
        return self.path, self.first

    @property
    def words(self) -> list[tuple[str, str]]:
        """Each word or path, after its flag if that is -I or -L."""
        return WORD.findall(self.text)

    @property
    def is_one_word(self) -> bool:
        """Whether it can be part of a path. A list or the result of a function cannot."""
        return bool(WORD.fullmatch(self.text)) and " " not in self.text


@dataclass(eq=False)
class Project:
    """A build file that a user starts, with the statements of all the files that it reads."""

    tool: Tool
    top: Path
    statements: list[Statement] = field(default_factory=list)
    files: set[Path] = field(default_factory=set)

    def lines(self, path: Path) -> list[str]:
        """Read one more file, once. One that cannot be read only costs some advice."""
        with contextlib.suppress(OSError, LimitError, RuntimeError, ValueError):
            if path.is_file() and path.resolve() not in self.files:
                self.files.add(path.resolve())
                return read_lines(path) or []
        return []


class Variables:
    """The assignments among some statements."""

    def __init__(self, statements: list[Statement]) -> None:
        self.assignments: dict[str, list[Statement]] = {}
        self._expanded: dict[str, list[str]] = {}
        for statement in statements:
            if statement.variable:
                self.assignments.setdefault(statement.variable, []).append(statement)

    def values(self, name: str) -> list[Statement]:
        """Give a variable's values that can be part of a path, and do not refer to itself."""
        return [
            value
            for value in self.assignments.get(name, [])
            if value.is_one_word and name not in map(name_in, REFERENCE.findall(value.text))
        ]

    def expand(self, word: str, depth: int = 0) -> list[str]:
        """Give each text that a word may stand for. What is not known is left as ${NAME}."""
        texts, done = [""], 0
        for reference in REFERENCE.finditer(word):
            values = self._value_texts(name_in(reference[0]), depth)
            literal, done = word[done : reference.start()], reference.end()
            texts = list(islice((t + literal + v for t in texts for v in values), _MOST_VALUES))
        return [text + word[done:] for text in texts]

    def _value_texts(self, name: str, depth: int) -> list[str]:
        if name not in self._expanded:
            self._expanded[name] = [unknown(name)]
            values = self.values(name) if depth < _DEEPEST else []
            texts = dict.fromkeys(t for value in values for t in self.expand(value.text, depth + 1))
            self._expanded[name] = [t for t in texts if len(t) < 4096] or [unknown(name)]
        return self._expanded[name]


class Branches:
    """The conditionals that are open. A condition is None if it cannot be decided."""

    def __init__(self) -> None:
        self._open: list[list[bool | None]] = []

    def enter(self, condition: bool | None) -> None:
        """Start a conditional."""
        self._open.append([condition])

    def otherwise(self, condition: bool | None = True) -> None:
        """Go on to its next branch."""
        if self._open:
            self._open[-1].append(condition)

    def leave(self) -> None:
        """End it."""
        del self._open[-1:]

    @property
    def ruled_out(self) -> bool:
        """Whether the present statement is certainly passed over."""
        return any(this is False or True in earlier for *earlier, this in self._open)

    @property
    def certain(self) -> bool:
        """Whether it is certainly carried out."""
        return not self.ruled_out and not any(None in chain for chain in self._open)


def name_in(reference: str) -> str:
    """Give the name of the variable in a reference to it."""
    name: str = re.findall(r"\w+", reference.replace("$ENV{", "${"))[0]
    return ENVIRONMENT + name if reference.startswith("$ENV{") else name


def unknown(name: str) -> str:
    """Give what stands for a variable whose value is not known."""
    return "$ENV{" + name.removeprefix(ENVIRONMENT) + "}" if ":" in name else "${" + name + "}"


def joined_lines(lines: list[str]) -> Iterator[tuple[int, int, str]]:
    """Give the first line, last line and text of each statement of make or the shell."""
    parts: list[str] = []
    for number, line in enumerate([*lines, ""], 1):
        parts.append((line.lstrip() if parts else line).removesuffix("\\").rstrip())
        if not line.endswith("\\"):
            yield number + 1 - len(parts), number, " ".join(parts)
            parts = []


def find_file(word: str, folder: Path, project: Project, known: list[Path]) -> Path | None:
    """Find a file that is included, by its path or, if that is not all known, by its name."""
    text = Variables([s for s in project.statements if not s.ruled_out]).expand(word)[-1]
    if "$" not in text:
        return folder / text
    namesakes = [path for path in known if path.name == Path(text).name]
    return next((path for path in namesakes if folder.is_relative_to(path.parent)), None) or next(
        iter(namesakes), None
    )
