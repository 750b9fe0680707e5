"""What one file says about names that could be NAG's."""

from dataclasses import dataclass, field
from enum import Enum, auto
from pathlib import Path
from typing import NamedTuple

#: A file, and a line in it.
Place = tuple[Path, int]
#: The line of whatever is in a compiled file.
NO_LINE = 0


class Role(Enum):
    """How a name appears, which is the evidence for or against its being a library routine."""

    CALLED = auto()  # called, or used in Python
    EXTERNAL = auto()  # in an EXTERNAL or PROCEDURE statement, which alone needs no library
    LISTED = auto()  # in a PUBLIC or PRIVATE statement, or the ONLY list of another module
    IMPORTED = auto()  # in the ONLY list of nag_library, or in a Python import
    MODULE = auto()  # the NAG module of a USE statement, or its package in a Python import
    HEADER = auto()  # a header of NAG's that is included
    APPLIED = auto()  # before a parenthesis: a function or an array
    BARE = auto()  # by itself: a variable, or a routine that is passed as an argument
    TYPED = auto()  # given a type: a variable or a function
    PROTOTYPE = auto()  # in an interface body or a C prototype, which alone needs no library
    DATA = auto()  # assigned to, dimensioned, or a dummy argument
    DEFINED = auto()  # the code base's own routine or module


class Mention(NamedTuple):
    """One appearance of a name, which is in lower case."""

    name: str
    role: Role
    line: int


@dataclass
class Findings:
    """The mentions in one file, and the files that it includes, with the line of each."""

    mentions: list[Mention] = field(default_factory=list)
    includes: list[tuple[str, int]] = field(default_factory=list)
