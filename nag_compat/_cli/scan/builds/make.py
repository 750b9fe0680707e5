"""Reading a Makefile."""

import os
import re
from pathlib import Path

from .statements import REFERENCE, Branches, Project, Statement, find_file, joined_lines, name_in

_ASSIGNMENT = re.compile(r" *((?:(?:export|override)\s+)*)(\w+)\s*(:{0,3}|[+?!])=\s*(.*)")
_INCLUDE = re.compile(r" *[-s]?include\s+(.*)")
_CONDITIONAL = re.compile(r" *(else\b)?\s*(?:if(n?)(eq|def)\b\s*(.*))?")
_OPERANDS = re.compile(r"""\((.*?),\s*(.*)\)|["'](.*)["']\s+["'](.*)["']""")
_DEEPEST = 12


def read_makefile(project: Project, known: list[Path]) -> None:
    """Fill a project from its top file, with the variables that make would have by itself."""
    _Reader(project, known).read(project.top)


class _Reader:
    def __init__(self, project: Project, known: list[Path]) -> None:
        self._project = project
        self._known = known
        self._branches = Branches()
        #: The present value of each variable, or None if it depends on what cannot be decided.
        self._values: dict[str, str | None] = {"FC": "f77", "CC": "cc"}

    def read(self, path: Path) -> None:
        in_rule = False
        for first, last, line in joined_lines(self._project.lines(path)):
            text = line.partition("#")[0].rstrip()
            is_command = in_rule and text.startswith("\t")
            text = text.strip()
            if not text or (not is_command and self._is_directive(text)):
                continue
            if not is_command and (assignment := _ASSIGNMENT.fullmatch(text)):
                self._assign(path, first, last, assignment)
                in_rule = False
            else:
                ruled_out = self._branches.ruled_out
                self._project.statements.append(
                    Statement(path, first, last, text, ruled_out=ruled_out)
                )
                in_rule = True

    def _is_directive(self, text: str) -> bool:
        """Carry out a conditional or an include, if that is what the text is."""
        if text == "endif":
            self._branches.leave()
        elif conditional := _CONDITIONAL.fullmatch(text):
            is_else, negated, test, operands = conditional.groups()
            holds = self._holds(test, operands) if test else True
            holds = None if holds is None else holds != bool(negated)
            (self._branches.otherwise if is_else else self._branches.enter)(holds)
        elif include := _INCLUDE.fullmatch(text):
            for word in include[1].split():
                if path := find_file(word, self._project.top.parent, self._project, self._known):
                    self.read(path)
        else:
            return False
        return True

    def _assign(self, path: Path, first: int, last: int, assignment: re.Match[str]) -> None:
        modifiers, name, operator, text = assignment.groups()
        if operator == "!":
            text = f"$(shell {text})"
        certain, earlier = self._branches.certain, self._values.get(name, "")
        ruled_out = self._branches.ruled_out or (operator == "?" and name in self._values)
        self._project.statements.append(
            Statement(
                *(path, first, last, text, name),
                settable="override" not in modifiers,
                appends=operator == "+" and certain,
                ruled_out=ruled_out,
            )
        )
        if ruled_out:
            return
        if operator == "+":
            self._values[name] = f"{earlier} {text}".strip() if certain and earlier else None
        else:
            self._values[name] = text if certain else None

    def _holds(self, test: str, operands: str) -> bool | None:
        if test == "def":
            operands = f"($({operands}),)"
        if not (pair := _OPERANDS.fullmatch(operands)):
            return None
        left, right = (self._value(text) for text in pair.groups() if text is not None)
        return None if left is None or right is None else (left == right) == (test == "eq")

    def _value(self, text: str) -> str | None:
        def look_up(reference: re.Match[str]) -> str:
            name = name_in(reference[0])
            # The line that is printed may itself set a variable that is named after NAG.
            outside = None if "NAG" in name.upper() else os.environ.get(name, "")
            value = self._values.get(name, outside)
            return "$" if value is None else value

        text = re.sub(r"^\$\(strip (.*)\)$", r"\1", text.strip())
        for _ in range(_DEEPEST):
            text = REFERENCE.sub(look_up, text[:4096] + "$" * (len(text) > 4096))
        return None if "$" in text else text.strip()
