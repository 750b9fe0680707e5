"""The size of integer and the compiler that a project uses."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..mentions import Place
from .statements import Project, Statement, Variables

_WIDE_FLAG = re.compile(
    r"(?<![\w-])-(fdefault-integer-8|finteger-4-integer-8|i8|integer-size[ =]64)\b"
)
_FOLDER = re.compile(r"(?:^|/)(i?lp64)(?:/|$)")
_WORD_OF_NAGVARS = re.compile(r"int(32|64)")
_COMPILER = re.compile(
    r"(?:[\w./-]*/)?(?:gfortran(?:-\d+)?|ifort|ifx|flang(?:-new)?(?:-\d+)?|nagfor|nvfortran"
    r"|pgf(?:77|90|95|ortran)|mpi(?:f77|f90|fort|ifort|ifx))"
)
_COMPILER_VARIABLES = {"FC", "F77", "F90", "F95", "CMAKE_Fortran_COMPILER"}


class IntegerSize(NamedTuple):
    """Whether integers have 64 bits, and the line that shows it."""

    ilp64: bool
    place: Place


def integer_size(project: Project) -> IntegerSize | None:
    """Go by the library that is chosen, or else by a flag, which may serve only some target."""
    chosen = {}
    for statement, words in _expanded(project):
        is_nagvars = "nagvars." in statement.text
        for word in words:
            if folder := _FOLDER.search(word):
                chosen[folder[1] == "ilp64"] = statement.place
            elif is_nagvars and (size := _WORD_OF_NAGVARS.fullmatch(word)):
                chosen[size[1] == "64"] = statement.place
    if len(chosen) == 1:
        return IntegerSize(*chosen.popitem())
    flags = (s for s in project.statements if not s.ruled_out and _WIDE_FLAG.search(s.text))
    return next((IntegerSize(True, statement.place) for statement in flags), None)


def compiler(project: Project) -> str | None:
    """Name the Fortran compiler, if the project leaves no doubt of it."""
    named = [
        (statement.variable, word)
        for statement, words in _expanded(project)
        for word in words
        if _COMPILER.fullmatch(word) and not re.match(r"(module|ml|echo)\b", statement.text)
    ]
    usual = {word for variable, word in named if variable in _COMPILER_VARIABLES}
    names = usual or {word for _, word in named}
    return names.pop() if len(names) == 1 else None


def _expanded(project: Project) -> Iterator[tuple[Statement, list[str]]]:
    statements = [statement for statement in project.statements if not statement.ruled_out]
    variables = Variables(statements)
    for statement in statements:
        yield statement, [text for _, word in statement.words for text in variables.expand(word)]
