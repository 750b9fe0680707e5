"""The role of each NAG-like name in a Fortran file."""

import re
from collections.abc import Iterator

from .fortran_statements import Statement, fixed_statements, free_statements
from .mentions import Findings, Mention, Role
from .names import MODULES_AND_KINDS, is_fortran_name, is_nag_module, may_hold_name
from .preprocessor import preprocess

_NAME = r"[a-z][\w$]*"
_TOKEN = re.compile(r"(?<![\w$%])" + _NAME)
# These patterns apply to an outline, in which the inside of each parenthesis is dots.
_TYPE = (
    r"(?:(?:real|integer|logical|complex|character|doubleprecision|doublecomplex|byte)"
    r"(?:\*\d+|\*?\(\.*\))?|(?:type|class)\(\.*\))"
)
_PREFIX = rf"(?:recursive|non_recursive|pure|impure|elemental|module|{_TYPE})*"
_HEADER = re.compile(rf"{_PREFIX}(?:subroutine|function(?={_NAME}\()|entry)({_NAME})")
_DECLARATION = re.compile(
    rf"(?:({_TYPE})|(external|procedure(?:\(\.*\))?)"
    r"|dimension|common|parameter|data|save|namelist|equivalence|allocatable|pointer|target)"
    r"([^:]*::)?"
)
_ACCESS = re.compile(r"(?:public|private)(?:::)?")
_GUARD = re.compile(r"(?:if|where|forall)\(\.*\)(?=[a-z])")
_ASSIGNMENT = re.compile(rf"{_NAME}(?:\(\.*\)|\[\.*\]|%{_NAME})*=")
_CALL = re.compile(rf"call({_NAME})(?:\(|$)")
_USE = re.compile(rf"use(?:,\w+::|::)?({_NAME})(?:,only:|,|$)")
_USE_ITEM = re.compile(rf"(?:({_NAME})=>)?({_NAME})(?:\(.*?\))?")
_UNIT = re.compile(rf"(?:module(?!procedure)|program)({_NAME})$")
_INTERFACE = re.compile(rf"(end|abstract)?interface({_NAME})?(?:\(.*\))?$")
_INCLUDE = re.compile(r"""[\s\d]*include\s*['"]([^'"]+)['"]""", re.IGNORECASE)
_BRACKET = re.compile(r"[][()]")


def read_fortran(lines: list[str], fixed: bool) -> Findings:
    """Find the mentions and the included files."""
    source = preprocess(lines)
    reader = _Reader()
    for statement in (fixed_statements if fixed else free_statements)(source.lines):
        reader.read(statement)
    for macro in source.macros:
        body = re.sub(r"/\*.*?\*/", " ", macro.body).replace("\n", "&\n")
        for statement in free_statements(body.split("\n"), macro.line):
            # A macro that stands for a name is there to be called.
            reader.read(statement, Role.APPLIED if statement.text.isidentifier() else Role.BARE)
    includes = [
        (match[1], number)
        for number, line in enumerate(source.lines, 1)
        if (match := _INCLUDE.match(line))
    ]
    return Findings(reader.mentions, source.includes + includes)


class _Reader:
    """Reads the statements of one file in order."""

    def __init__(self) -> None:
        self.mentions: list[Mention] = []
        self._renamed: dict[str, str] = {}  # a local name: the name that it has in its module
        self._open_interfaces = 0

    def read(self, statement: Statement, bare: Role = Role.BARE) -> None:
        """Note the mentions in a statement."""
        for name, role, offset in self._roles(statement.text):
            role = bare if role is Role.BARE else role
            self.mentions.append(Mention(name, role, statement.line_at(offset)))

    def _roles(self, text: str) -> Iterator[tuple[str, Role, int]]:
        if use := _USE.match(text):
            yield from self._use_roles(use)
        elif unit := _UNIT.match(text):
            yield unit[1], Role.DEFINED, 0
        elif interface := _INTERFACE.match(text):
            step = -1 if interface[1] == "end" else 1
            self._open_interfaces = max(self._open_interfaces + step, 0)
            if interface[2] and is_fortran_name(interface[2]):
                yield interface[2], Role.DEFINED, 0
        elif may_hold_name(text) or any(local in text for local in self._renamed):
            for name, role, offset in _statement_roles(text, self._open_interfaces > 0):
                if name not in self._renamed:
                    if is_fortran_name(name):
                        yield name, role, offset
                elif role in (Role.DATA, Role.TYPED, Role.DEFINED):  # another scope's own name
                    del self._renamed[name]
                elif is_fortran_name(self._renamed[name]):
                    yield self._renamed[name], role, offset

    def _use_roles(self, use: re.Match[str]) -> Iterator[tuple[str, Role, int]]:
        if is_nag_module(use[1]):
            yield use[1], Role.MODULE, use.start(1)
        for item in _USE_ITEM.finditer(use.string, use.end()):
            local, name = item[1] or item[2], item[2]
            self._renamed.pop(local, None)
            if local != name and (is_fortran_name(local) or is_fortran_name(name)):
                self._renamed[local] = name
            if use[1] in MODULES_AND_KINDS and not item[0].endswith(")"):
                yield name, Role.IMPORTED, item.start(2)
            elif is_fortran_name(name):
                yield name, Role.LISTED, item.start(2)


def _statement_roles(text: str, in_interface: bool) -> Iterator[tuple[str, Role, int]]:
    """Yield each name in a statement, with its role and offset."""
    outline = _outline(text)
    start = guard.end() if (guard := _GUARD.match(outline)) else 0
    if _ASSIGNMENT.match(outline, start):
        yield from _expression_roles(text, 0, {start: Role.DATA})
    elif call := _CALL.match(outline, start):
        yield call[1], Role.CALLED, call.start(1)
        yield from _expression_roles(text, 0, {})
    elif access := _ACCESS.match(outline):
        for name, _, offset in _expression_roles(text, access.end(), {}):
            yield name, Role.LISTED, offset
    elif header := _HEADER.match(outline):
        yield header[1], Role.PROTOTYPE if in_interface else Role.DEFINED, header.start(1)
        for dummy in _TOKEN.finditer(text, header.end()):
            yield dummy[0], Role.DATA, dummy.start()
    elif declaration := _DECLARATION.match(outline):
        yield from _declaration_roles(text, declaration)
    else:
        yield from _expression_roles(text, 0, {})


def _declaration_roles(text: str, declaration: re.Match[str]) -> Iterator[tuple[str, Role, int]]:
    typed, external, attributes = declaration.groups("")
    outline, start = declaration.string, declaration.end()
    if text.startswith("parameter("):
        outline = text
    roles = {}
    for entity in _TOKEN.finditer(" " * start + outline[start:]):
        if outline.endswith(("=", "=>"), 0, entity.start()):
            continue
        if external or ",external" in attributes:
            # A PROCEDURE statement with no interface binds the routine to another name.
            role = Role.CALLED if external == "procedure" else Role.EXTERNAL
            role = Role.DATA if ",pointer" in attributes else role
        elif (
            typed and not attributes.strip(":") and not outline.startswith(("(", "="), entity.end())
        ):
            role = Role.TYPED
        else:
            role = Role.DATA
        roles[entity.start()] = role
    yield from _expression_roles(text, start, roles)


def _expression_roles(
    text: str, start: int, known: dict[int, Role]
) -> Iterator[tuple[str, Role, int]]:
    """Yield the names from `start` on. Those at the offsets in `known` have the roles given."""
    for token in _TOKEN.finditer(" " * start + text[start:]):
        following = text[token.end() : token.end() + 2]
        if token.start() in known:
            role = known[token.start()]
        elif following.startswith("("):
            role = Role.DATA if _is_section(text, token.end()) else Role.APPLIED
        elif following.startswith(("%", "=")) and following != "==":
            role = Role.DATA
        else:
            role = Role.BARE
        yield token[0], role, token.start()


def _is_section(text: str, opening: int) -> bool:
    """Say whether the parenthesis at an offset holds a colon of its own, as no call's does."""
    depth = 0
    for index in range(opening, len(text)):
        depth += (text[index] in "([") - (text[index] in ")]")
        if depth == 0 or (depth == 1 and text[index] == ":"):
            return depth == 1
    return False


def _outline(text: str) -> str:
    """Replace whatever is inside parentheses or square brackets by as many dots."""
    parts = []
    depth = done = 0
    for bracket in _BRACKET.finditer(text):
        if bracket[0] in "([":
            depth += 1
            if depth == 1:
                parts.append(text[done : bracket.end()])
                done = bracket.end()
        elif depth:
            depth -= 1
            if depth == 0:
                parts.append("." * (bracket.start() - done))
                done = bracket.start()
    parts.append("." * (len(text) - done) if depth else text[done:])
    return "".join(parts)
