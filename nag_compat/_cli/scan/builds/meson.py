"""Reading a Meson project. Its expressions are put as paths and flags with ${variables} in them."""

import re
from collections.abc import Iterator
from pathlib import Path

from ..names import LIBRARY
from .statements import Project, Statement

#: Starts the name of a variable that stands for one of the project's options.
OPTION = "option__"
_COMMENT = re.compile(r"('[^']*')|#.*")
_ASSIGNMENT = re.compile(r"(\w+)\s*\+?=(?!=)\s*(.*)", re.S)
_TERM = re.compile(
    r"get_option\('(\w+)'\)|'([^']*)'|\s*([+/])\s*|(\w+)\b(?![(.]|\s*:)|[\w.]+|.", re.S
)
_JOIN = re.compile(r"join_paths\(((?:[^()]|\([^()]*\))*)\)")
_DEFAULT = re.compile(r"option\(\s*'(\w+)'.*\bvalue\s*:\s*'([^']*)'", re.S)


def read_meson(project: Project, known: list[Path]) -> None:
    """Fill a project from its top file and all those below it. Every branch is read."""
    folder = project.top.parent
    for path in folder / "meson.options", folder / "meson_options.txt":
        for first, last, text in _statements(project.lines(path)):
            if default := _DEFAULT.match(text):
                option = OPTION + default[1]
                project.statements.append(Statement(path, first, last, default[2], option, True))
    for path in (p for p in known if p.name == project.top.name and p.is_relative_to(folder)):
        for first, last, text in _statements(project.lines(path)):
            assignment = _ASSIGNMENT.fullmatch(text)
            name, value = (assignment[1], assignment[2]) if assignment else (None, text)
            project.statements.append(Statement(path, first, last, _translated(value), name))


def _translated(expression: str) -> str:
    def term(match: re.Match[str]) -> str:
        option, string, operator, name = match.groups()
        if option or name:
            return "${" + (name or OPTION + option) + "}"
        return string if string is not None else {"/": "/", "+": ""}.get(operator, " ")

    expression = _JOIN.sub(lambda join: join[1].replace(",", " /"), expression)
    expression = re.sub(rf"find_library\(\s*'(?={LIBRARY}')", "('-l", expression)
    expression = re.sub(r"\bdirs\s*:\s*\[?", "'-L' + ", expression)
    expression = re.sub(r"\binclude_directories\(", "('-I' + ", expression)
    return _TERM.sub(term, expression)


def _statements(lines: list[str]) -> Iterator[tuple[int, int, str]]:
    """Give the first line, last line and text of each. One goes on while a bracket is open."""
    parts: list[str] = []
    depth = 0
    for number, line in enumerate(lines, 1):
        parts.append(_COMMENT.sub(r"\1", line).strip())
        code = _COMMENT.sub("", line)
        depth += sum(map(code.count, "([{")) - sum(map(code.count, ")]}"))
        if depth <= 0:
            yield number + 1 - len(parts), number, " ".join(parts)
            parts, depth = [], 0
