"""From lines of fixed or free form to statements.

A statement comes out in lower case with no blanks, label or comment, and each of its strings is
cut to one quote. Blanks mean nothing in fixed form, so one parser then serves both forms.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

_LAST_COLUMN = 72
_SPECIAL = re.compile(r"""['"!]""")
_SPECIAL_OR_HOLLERITH = re.compile(r"""['"!]|(?:^|[(,/=]|\d\*) *(\d{1,4})[hH]""")
_STATEMENT = re.compile(r"\d*([^;]*)")
_OPENMP_SENTINEL = re.compile(r"^(?:\s*!|[cC*])\$(?=[\s&\d])")
_TAB_FORM = re.compile(r"[ \d]{0,5}\t([1-9])?")
_SEQUENCE_FIELD = re.compile(r"[\w .$#/-]{1,8}|&")
_SEQUENCE_NUMBER = re.compile(r"[\w ]{5}\d{3}")
_UNFINISHED = re.compile(r"(^|[-+*/,(=]|^\s*if\s*\(.*\))\s*$", re.IGNORECASE)


class Statement(NamedTuple):
    """A statement's text, which starts somewhere in joined lines that have the given offsets."""

    text: str
    offsets: list[int]
    lines: list[int]
    start: int

    def line_at(self, offset: int) -> int:
        """Return the number of the line that holds a character."""
        return self.lines[bisect_right(self.offsets, self.start + offset) - 1]


class _Joiner:
    """Gathers the lines of one statement. A string may run on from one to the next."""

    def __init__(self, special: re.Pattern[str]) -> None:
        self._special = special
        self._parts: list[str] = []
        self._lines: list[int] = []
        self._quote = ""
        self._hollerith = 0

    def add(self, text: str, line: int) -> bool:
        """Add a line, and say whether it ends in an ampersand."""
        code = "".join(self._strip(text).split()).lower()
        self._parts.append(code.removesuffix("&"))
        self._lines.append(line)
        return (text.rstrip() if self._quote else code).endswith("&")

    def finish(self) -> Iterator[Statement]:
        """Yield what has been gathered, split at semicolons, and start afresh."""
        offsets = list(accumulate(map(len, self._parts[:-1]), initial=0))
        for match in _STATEMENT.finditer("".join(self._parts)):
            if match[1]:
                yield Statement(match[1], offsets, self._lines, match.start(1))
        self._parts, self._lines, self._quote, self._hollerith = [], [], "", 0

    def _strip(self, text: str) -> str:
        code, at = [], 0
        while at < len(text):
            if self._hollerith:
                # A short line counts as padded, so a constant runs on only from a full one.
                at += self._hollerith
                self._hollerith = max(at - len(text), 0)
            elif self._quote:
                if not (at := text.find(self._quote, at) + 1):
                    break
                self._quote = ""
            elif not (match := self._special.search(text, at)) or match[0] == "!":
                code.append(text[at : match.start() if match else None])
                break
            elif match.lastindex:
                code.append(text[at : match.start(1)] + "'")
                at, self._hollerith = match.end(), int(match[1])
            else:
                code.append(text[at : match.start()] + "'")
                at, self._quote = match.end(), match[0]
        return "".join(code)


def free_statements(lines: list[str], first: int = 1) -> Iterator[Statement]:
    """Yield the statements of free-form lines, of which the first has the given number."""
    joiner = _Joiner(_SPECIAL)
    for number, line in enumerate(lines, first):
        text = _OPENMP_SENTINEL.sub("", line).lstrip()
        if text and text[0] != "!" and not joiner.add(text.removeprefix("&"), number):
            yield from joiner.finish()
    yield from joiner.finish()


def fixed_statements(lines: list[str]) -> Iterator[Statement]:
    """Yield the statements of fixed-form lines."""
    cards = [(number, card) for number, line in enumerate(lines, 1) if (card := _card(line))]
    wide = any(_runs_past_last_column(card) for _, card in cards if len(card) > _LAST_COLUMN)
    joiner = _Joiner(_SPECIAL_OR_HOLLERITH)
    for number, card in cards:
        if not wide or _SEQUENCE_NUMBER.fullmatch(card, _LAST_COLUMN):
            card = card[:_LAST_COLUMN]
        card = card.ljust(_LAST_COLUMN)
        if card.isspace():
            continue
        if card[5] in " 0":
            yield from joiner.finish()
        joiner.add(card[6:], number)
    yield from joiner.finish()


def _card(line: str) -> str:
    """Put a line's fields in their standard columns, or return nothing for a comment."""
    line = _OPENMP_SENTINEL.sub("  ", line.rstrip())
    if line.startswith(("d", "D")):  # a debugging line, which some builds compile
        line = " " + line[1:]
    if tab := _TAB_FORM.match(line):
        line = "     " + (tab[1] or " ") + line[tab.end() :]
    elif line.startswith("&"):
        line = "     " + line
    if line[:5].strip(" 0123456789") or (line[5:6] != "!" and line.lstrip().startswith("!")):
        return ""
    return line


def _runs_past_last_column(card: str) -> bool:
    """Say whether what follows column 72 is more code, as in a file compiled with long lines."""
    head, tail = card[6:_LAST_COLUMN], card[_LAST_COLUMN:].partition("!")[0].strip()
    if not tail or "!" in head or _SEQUENCE_FIELD.fullmatch(tail):
        return False
    return (
        " " not in card[_LAST_COLUMN - 1 : _LAST_COLUMN + 1]
        or tail[0] in "-+*/,()=."
        or head.count("(") > head.count(")")
        or bool(_UNFINISHED.search(head))
    )
