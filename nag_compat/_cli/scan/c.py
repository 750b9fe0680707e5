"""The role of each NAG-like name in a C or C++ file."""

import re
from collections.abc import Iterator

from .extras import STANDARD_NAMES
from .mentions import Findings, Mention, Role
from .names import is_c_library_name, is_short_name, may_be_function
from .preprocessor import preprocess

_NOT_CODE = re.compile(
    r"""
      //(?:\\\n|[^\n])*
    | /\*.*?(?:\*/|\Z)
    | ^[ \t]*\#[ \t]*include[ \t]*"[^"\n]*"(?P<keep>)
    | \b(?:u8|[uUL])?R"(?P<tag>[^\s()\\]{0,16})\(.*?\)(?P=tag)"
    | "(?:\\.|[^"\\\n])*"
    | (?<![0-9a-fA-F])'(?:\\.|[^'\\\n])*'
    """,
    re.VERBOSE | re.DOTALL | re.MULTILINE,
)
_SPLIT_WORD = re.compile(r"\b(?:\w+\\\n)+\w*")
_CANDIDATE = re.compile(
    r"\b(?:nagcpp(?:::\w+)+|nag_\w+|[a-z]\d\d[a-z]{3}_{0,2}|[diz][a-z0-9]{3,9}_)\b", re.IGNORECASE
)
_HEADER = re.compile(r"nag(|[a-z]\d\d|s|mk\d\d|_stdlib|_stddef|_string|_types|_errlist|_names)\.h")
_NEXT = re.compile(r"\s*(==|.?)", re.DOTALL)
_AFTER_TYPE = re.compile(r"\b(?!(?:return|else|do|case|throw|co_return)\b)\w+\s+$")
_AFTER_POINTER_TYPE = re.compile(r"\b(?:void|char|int|long|float|double|Integer)\s*\*+\s*$")
_IN_MANGLING_MACRO = re.compile(r"\b(?:F77|FC|F90|FORTRAN|FortranCInterface)\w*\(\s*$")
_BODY = re.compile(r"\s*(?:(?:const|noexcept)\s*)*\{|\s*(?!__)\w+[\s*]+\w[^(){}]*;\s*\{")
_CONTEXT = 80


def read_c(lines: list[str]) -> Findings:
    """Find the mentions and the included files."""
    text = _SPLIT_WORD.sub(_join_word, "\n".join(lines))
    source = preprocess(_NOT_CODE.sub(_blank, text).split("\n"))
    mentions = list(_mentions("\n".join(source.lines), 1))
    for header, line in source.includes + source.system_includes:
        if _HEADER.fullmatch(header):
            mentions.append(Mention(header, Role.HEADER, line))
    for macro in source.macros:
        if macro.name.startswith("nag_"):
            mentions.append(Mention(macro.name.lower(), Role.DEFINED, macro.line))
        # A macro that stands for a name is there to be called.
        body = macro.body + "()" if macro.body.strip().isidentifier() else macro.body
        mentions += _mentions(body, macro.line)
    return Findings(mentions, source.includes)


def _join_word(match: re.Match[str]) -> str:
    return match[0].replace("\\\n", "") + " \\\n" * match[0].count("\n")


def _blank(match: re.Match[str]) -> str:
    """Remove a comment or a literal, and keep the numbering of the lines."""
    return match[0] if match["keep"] is not None else " " + "\\\n" * match[0].count("\n")


def _mentions(text: str, line: int) -> Iterator[Mention]:
    text = text.replace("\\\n", " \n")
    counted = 0
    for token in _CANDIDATE.finditer(text):
        name = token[0].lower().rstrip("_")
        known = is_short_name(name) or name in STANDARD_NAMES or is_c_library_name(token[0])
        if known and (role := _role(name, token)):
            line += text.count("\n", counted, token.start())
            counted = token.start()
            yield Mention(name, role, line)


def _role(name: str, token: re.Match[str]) -> Role | None:
    text = token.string
    before = text[max(token.start() - _CONTEXT, 0) : token.start()]
    after = _NEXT.match(text, token.end())
    if after is None or before.rstrip().endswith((".", "->")):
        return None
    declared = bool(_AFTER_TYPE.search(before) or _AFTER_POINTER_TYPE.search(before))
    if after[1] == "(":
        if _BODY.match(text, _closing(text, after.end())):
            return Role.DEFINED
        return Role.PROTOTYPE if declared else Role.CALLED
    if declared or after[1] in ("=", "["):
        return Role.DATA
    if _IN_MANGLING_MACRO.search(before):
        return Role.CALLED
    # Fortran's symbols are passed as callbacks, and the C Library's constants are macros.
    symbol = token[0].endswith("_") and may_be_function(name)
    return Role.APPLIED if symbol or re.fullmatch(r"X0[12][A-Z]{2}C", token[0]) else Role.BARE


def _closing(text: str, start: int) -> int:
    """Return the offset just past the parenthesis that closes the one before `start`."""
    depth = 1
    for index in range(start, len(text)):
        depth += (text[index] == "(") - (text[index] == ")")
        if depth == 0 or text[index] == ";":
            return index + 1
    return len(text)
