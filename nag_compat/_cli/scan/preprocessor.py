"""The C preprocessor's lines, in C and in Fortran.

A build's macros are not known, so every branch of a condition is kept unless it is ``#if 0``.
"""

import re
from dataclasses import dataclass, field

_DIRECTIVE = re.compile(r"(?! {5}#(?!\s*(?:if|el|endif|define|include)))\s*#\s*(\w*)(.*)")
_CONSTANT = re.compile(r"\s*\(?([01])\)?\s*(/[*/].*|!.*)?$")
_QUOTED = re.compile(r'\s*"([^"]+)"')
_BRACKETED = re.compile(r"\s*<([^>]+)>")
_DEFINITION = re.compile(r"\s*(\w+)(?:\([^)]*\))?(.*)")


@dataclass
class Macro:
    """A ``#define``, whose body has a line break for each that it had in the file."""

    name: str
    body: str
    line: int


@dataclass
class Preprocessed:
    """A file's lines with directives and dead branches left blank, and what the directives held."""

    lines: list[str] = field(default_factory=list)
    macros: list[Macro] = field(default_factory=list)
    includes: list[tuple[str, int]] = field(default_factory=list)
    system_includes: list[tuple[str, int]] = field(default_factory=list)


def preprocess(lines: list[str]) -> Preprocessed:
    """Take the directives out of a file. A ``#`` in column 6 may be a continuation mark instead."""
    result = Preprocessed()
    branches: list[bool | None] = []  # for each open #if: always, never or maybe compiled
    rest = iter(lines)
    for line in rest:
        directive = _DIRECTIVE.match(line) if "#" in line else None
        if not directive:
            result.lines.append("" if False in branches else line)
            continue
        number = len(result.lines) + 1
        word, text = directive.groups()
        parts = [text]
        while parts[-1].endswith("\\"):
            parts[-1:] = parts[-1][:-1], next(rest, "")
        result.lines += [""] * len(parts)
        _follow_condition(word, text, branches)
        if False in branches:
            continue
        if word == "include" and (quoted := _QUOTED.match(text)):
            result.includes.append((quoted[1], number))
        elif word == "include" and (bracketed := _BRACKETED.match(text)):
            result.system_includes.append((bracketed[1], number))
        elif word == "define" and (definition := _DEFINITION.match(parts[0])):
            body = "\n".join([definition[2], *parts[1:]])
            result.macros.append(Macro(definition[1], body, number))
    return result


def _follow_condition(word: str, text: str, branches: list[bool | None]) -> None:
    if word in ("if", "ifdef", "ifndef"):
        constant = _CONSTANT.match(text) if word == "if" else None
        branches.append(constant[1] == "1" if constant else None)
    elif branches and word.startswith("el"):
        branches[-1] = False if branches[-1] else None
    elif branches and word == "endif":
        branches.pop()
