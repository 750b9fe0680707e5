"""Reading a job script, of sh or csh."""

import re
from pathlib import Path

from .statements import Project, Statement, find_file, joined_lines

_COMMENT = re.compile(r"(?:^|\s)#.*")
_VALUE = r"""((?:"[^"]*"|'[^']*'|`[^`]*`|\$\([^()]*(?:\([^()]*\)[^()]*)*\)|[^\s;&|"'`])*)"""
_ASSIGNMENT = re.compile(
    rf"(?<![^\s;(])(?:setenv\s+(\w+)\s+|set\s+(\w+)\s*=\s*|(?:-D)?(\w+)=){_VALUE}"
)
_SOURCE = re.compile(r"(?:^|[;&]\s*)(?:source|\.)\s+(\S+)")


def read_script(project: Project, known: list[Path]) -> None:
    """Fill a project from its top file. Every branch is read."""
    _read(project, project.top, known)


def _read(project: Project, path: Path, known: list[Path]) -> None:
    for first, last, line in joined_lines(project.lines(path)):
        text = _COMMENT.sub("", line).strip()
        for *names, value in _ASSIGNMENT.findall(text):
            unquoted = re.sub("[\"']", "", value)
            project.statements.append(Statement(path, first, last, unquoted, "".join(names)))
        if command := _ASSIGNMENT.sub("", text).replace('"', ""):
            project.statements.append(Statement(path, first, last, command))
        for word in _SOURCE.findall(command):
            if "nagvars." not in word and (found := find_file(word, path.parent, project, known)):
                _read(project, found, known)
