"""The names that a Python file takes from NAG's package, each in full and in lower case.

The text is searched, not parsed, so that Python 2, a notebook's magics and syntax newer than this
interpreter's are all read.
"""

import re
from bisect import bisect
from collections.abc import Iterator

from ...naginterfaces.base import utils
from ...naginterfaces.library import glopt, opt
from .mentions import Findings, Mention, Role
from .names import PYTHON_FUNCTIONS, PYTHON_PACKAGE
from .replacements import known_python_functions

_NOT_CODE = re.compile(
    r"""
      \#[^\n]*
    | (?P<format>\b(?:[fF][rR]?|[rR][fF]))?
      (?: (?P<long>'''|\"\"\")(?:\\.|[^\\])*?(?:(?P=long)|\\?\Z)
        | (?P<short>['"])(?:\\.|[^\\\n])*?(?P=short) )
    """,
    re.VERBOSE | re.DOTALL,
)
_NOT_FIELD = re.compile(r"(\{[^{}]*\})|\{\{|[^\n]")
_BLANK = r"(?:[ \t]|\\\n)"
_IMPORT = re.compile(
    rf"(?:\bfrom{_BLANK}+(?P<module>[\w.]+){_BLANK}+)?"
    r"\bimport\b[ \t]*(?P<items>\([^()]*\)|(?:\\\n|[^\n;])*)"
)
_ITEM = re.compile(r"([\w.]+|\*)(?:[\s\\]+as[\s\\]+(\w+))?")
_ALIAS = re.compile(r"^[ \t]*(\w+)[ \t]*=[ \t]*([\w.]+)[ \t]*$", re.MULTILINE)
_DOTTED = re.compile(r"(?<![\w.])\w+(?:\.\w+)*")
_OURS = f"nag_compat.{PYTHON_PACKAGE}"
#: A function's name has the package, the layer, the chapter and its own part.
_DEPTH = 4
#: The classes that are provided, which are not routines.
_CLASSES = {
    f"{module.__name__.removeprefix('nag_compat.')}.{name}"
    for module in (glopt, opt, utils)
    for name in module.__all__
} - set(PYTHON_FUNCTIONS)


def read_python(lines: list[str]) -> Findings:
    """Find the functions imported or used, and the imports that still name NAG's own package."""
    text = "\n".join(lines)
    if PYTHON_PACKAGE not in text:
        return Findings()
    text = _NOT_CODE.sub(_blank, text)
    imports = list(_imports(text))
    found = [(PYTHON_PACKAGE, Role.MODULE, at) for _, full, at in imports if _is_nags(full)]
    found += [(_function(full), Role.IMPORTED, at) for _, full, at in imports]
    text = _IMPORT.sub(lambda match: re.sub(r"[^\n]", " ", match[0]), text)
    meanings = _meanings(imports, text)
    for dotted in _DOTTED.finditer(text):
        found.append((_function(_resolve(dotted[0], meanings)), Role.CALLED, dotted.start()))
    ends = [end.start() for end in re.finditer("\n", text)]
    return Findings([Mention(name, role, 1 + bisect(ends, at)) for name, role, at in found if name])


def _meanings(imports: list[tuple[str, str, int]], text: str) -> dict[str, str]:
    """Say what the file's names stand for, by its imports and by plain assignments from those."""
    meanings: dict[str, str] = {}
    own = set(re.findall(r"\bdef\s+(\w+)", text))
    for local, full, _ in imports:
        if local == "*":
            exports = _exports(_without_our_prefix(full))
            meanings.update(export for export in exports if export[0] not in own)
        elif full == "nag_compat" or _is_nags(_without_our_prefix(full)):
            meanings[local] = full
    for local, value in _ALIAS.findall(text):
        if (full := _resolve(value, meanings)) and full.count(".") < _DEPTH - 1:
            meanings.setdefault(local, full)
    return meanings


def _blank(match: re.Match[str]) -> str:
    """Remove a comment or a string, but for its line breaks and the fields of an f-string."""
    if match["format"]:
        return _NOT_FIELD.sub(lambda part: part[1] or " ", match[0])
    return " " + "\n" * match[0].count("\n")


def _imports(text: str) -> Iterator[tuple[str, str, int]]:
    """Yield each name that an import binds, or a star, with its meaning and offset."""
    for statement in _IMPORT.finditer(text):
        module = statement["module"]
        for item in _ITEM.finditer(text, *statement.span("items")):
            name, local = item.groups()
            if name == "*":
                yield name, module or "", item.start()
            elif module:
                yield local or name, f"{module}.{name}", item.start()
            else:
                top = name.partition(".")[0]
                yield local or top, name if local else top, item.start()


def _exports(module: str) -> Iterator[tuple[str, str]]:
    """Yield those of the names that a star imports from a module which we know of."""
    for function in (*PYTHON_FUNCTIONS, *known_python_functions()):
        if function.startswith(f"{module}."):
            name = function.removeprefix(f"{module}.").partition(".")[0]
            yield name, f"{module}.{name}"


def _resolve(dotted: str, meanings: dict[str, str]) -> str:
    first, dot, rest = dotted.partition(".")
    return meanings[first] + dot + rest if first in meanings else ""


def _is_nags(full: str) -> bool:
    return full.partition(".")[0] == PYTHON_PACKAGE


def _without_our_prefix(full: str) -> str:
    return full.removeprefix("nag_compat.") if full.startswith(_OURS) else full


def _function(full: str) -> str:
    """Return the function that a dotted name is, or is an attribute of, or else nothing."""
    parts = _without_our_prefix(full).split(".")[:_DEPTH]
    if parts[0] != PYTHON_PACKAGE or len(parts) < _DEPTH or parts[-1].startswith("_"):
        return ""
    name = ".".join(parts)
    return "" if name in _CLASSES else name.lower()
