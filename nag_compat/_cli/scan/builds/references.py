"""Which words of a project lead to NAG's installation, and their counterparts in a layout."""

import re
from typing import NamedTuple

from ..mentions import Place
from ..names import LIBRARY
from . import naming
from .cmake import FOUND
from .naming import LAYOUT, is_named_after_nag
from .statements import REFERENCE, Statement, Variables, name_in

#: The folders of an installation that a compiler is given.
MODULES, HEADERS = "nag_interface_blocks", "include"
_FILE = rf"lib{LIBRARY}\.(?:a|so)[.\d]*"
_WIDTH = r"(?:/i?lp64)?"
_IN_PLACE = re.compile(
    rf"(.+?)({_WIDTH}/(?:nag_interface_blocks(?:/.*)?|scripts/nagvars\.c?sh|lib/({_FILE})))"
)
_LIBRARY_ELSEWHERE = re.compile(rf"(?:(.*)/)?({_FILE})")
_SEARCHED = re.compile(rf"(.+?)({_WIDTH}(?:/lib|/include|/c_headers)?)/?")
_LINK = re.compile(rf"-l{LIBRARY}")
_BUNDLED = re.compile(r"mkl|acml|/rtl", re.IGNORECASE)
_IN_INSTALLATION = re.compile(
    rf"{_WIDTH}(/lib/?|(/lib)?/{_FILE}|/(nag_interface_blocks|include|c_headers|scripts|rtl|mkl"
    r"|acml|licen[cs]e|bin|doc|examples|\$).*|/?)"
)
_MODULE_LOAD = re.compile(r"\b(module\s+(?:load|add)|ml)\s([^;&|]*)")


class Word(NamedTuple):
    """A word as it is written, and one text that it may stand for."""

    statement: Statement
    flag: str
    written: str
    text: str

    @property
    def is_named(self) -> bool:
        """Whether it is named after NAG, in either form."""
        return is_named_after_nag(self.written) or is_named_after_nag(self.text)


class References:
    """What some statements expect of NAG's installation.

    `includes` is the folder of an installation that the sources need, for modules or for headers.

    Attributes
    ----------
    moves : dict
        Each start of a word that must change, with what takes its place.
    searched : set of str
        The environment's search paths on which the layout must be put.
    module_loads : list of tuple
        Each statement that loads a site's module for NAG, with that command and one that does not.
    needs_nagvars : bool
        It uses the variables of nagvars.sh, and does not run that itself.
    place : Place or None
        The line that shows best that NAG is used, if any does.
    """

    def __init__(self, statements: list[Statement], includes: str) -> None:
        self.variables = Variables(statements)
        self.words = [
            Word(statement, flag, written, text)
            for statement in statements
            for flag, written in statement.words
            for text in self.variables.expand(written)
        ]
        self.moves: dict[str, str] = {}
        self.searched: set[str] = set()
        self.module_loads: list[tuple[Statement, str, str]] = []
        self.place: Place | None = None
        self._includes = includes

        # The surest evidence comes first, and what it settles is not judged again.
        for follow in self._follow_file, self._follow_link, self._follow_name:
            for word in self.words:
                if not self.move_of(word.text) and not self._is_from_nagvars(word):
                    follow(word)
        for statement in statements:
            self._note_module_loads(statement)
        user = next(filter(self._is_from_nagvars, self.words), None)
        self.needs_nagvars = bool(user) and not any("nagvars." in w.text for w in self.words)
        if user:
            self._note(user.statement)

    def move_of(self, text: str) -> str | None:
        """Give the start of a text that must change, if one must."""
        starts = [old for old in self.moves if f"{text}/".startswith(f"{old}/")]
        return min(starts, key=len, default=None)

    @property
    def finds_includes(self) -> bool:
        """Whether the compiler is told where the layout's modules or headers are."""
        if any(new.startswith("-I") for new in self.moves.values()):
            return True
        return any(
            self._is_from_nagvars(word) or (word.flag == "-I" and self.move_of(word.text))
            for word in self.words
        )

    def _move(self, word: Word, old: str, new: str) -> None:
        self.moves[old] = new
        self._note(word.statement)

    def _note(self, statement: Statement) -> None:
        self.place = self.place or statement.place

    def _unset_variable(self, text: str) -> str:
        """Name the variable that a text starts with, if the project leaves it to the user."""
        start = REFERENCE.match(text)
        name = name_in(start[0]) if start else ""
        return "" if name in self.variables.assignments else name

    def _is_from_nagvars(self, word: Word) -> bool:
        return naming.is_of_nagvars(self._unset_variable(word.text))

    def _follow_file(self, word: Word) -> None:
        """Move a whole installation if it has a folder to itself, and else only NAG's file."""
        if word.text.startswith(FOUND):
            self._move(word, FOUND, LAYOUT)
        elif path := _IN_PLACE.fullmatch(word.text):
            root, tail, library = path.groups()
            if root.endswith("/.."):
                self._move(word, root.removesuffix("/.."), f"{LAYOUT}/lib")
            elif not library or self._is_only_nags(root):
                self._move(word, root, LAYOUT)
            else:
                self._move(word, word.text, LAYOUT + tail)
        elif path := _LIBRARY_ELSEWHERE.fullmatch(word.text):
            folder, library = path.groups()
            if folder and self._is_only_nags(folder):
                self._move(word, folder, f"{LAYOUT}/lib")
            else:
                self._move(word, word.text, f"{LAYOUT}/lib/{library}")
        elif re.fullmatch(r"nagvars\.c?sh", word.text):
            self._move(word, word.text, f"{LAYOUT}/scripts/{word.text}")

    def _follow_link(self, link: Word) -> None:
        """Let -lnag_nag or its like find the layout, and never a copy of NAG's library."""
        if not _LINK.fullmatch(link.text):
            return
        self._note(link.statement)
        folders = [w for w in self.words if w.flag == "-L" and not _BUNDLED.search(w.text)]
        if not folders:
            self.searched.add("LIBRARY_PATH")
        if not folders or any(self.move_of(w.text) or self._is_from_nagvars(w) for w in folders):
            return
        beside = [word for word in folders if word.statement == link.statement]
        for word in [word for word in folders if word.is_named] + beside[-1:]:
            root, tail = _split(word.text)
            if self._is_only_nags(root):
                self._move(word, root, LAYOUT if tail else f"{LAYOUT}/lib")
                return
        self._move(link, link.text, f"{LAYOUT}/lib/lib{link.text.removeprefix('-l')}.a")

    def _follow_name(self, word: Word) -> None:
        """Judge by its name a folder, or a variable that a site's module would have set."""
        variable = word.statement.variable or ""
        root, tail = _split(word.text)
        is_root = naming.is_root_variable(variable) and word.statement.is_one_word
        is_searched = bool(word.flag or variable.endswith("PATH"))
        start = word.text.partition("/")[0]
        if (is_root and "/" in word.text) or (tail and is_searched and word.is_named):
            if self._is_only_nags(root):
                self._move(word, root, LAYOUT)
        elif word.flag == "-I" and word.is_named and not _BUNDLED.search(word.text):
            if self._is_only_nags(root) and not self.finds_includes:
                self._move(word, root, f"{LAYOUT}/{self._includes}")
        elif REFERENCE.fullmatch(start):
            name = self._unset_variable(start)
            if start != word.text:
                value = LAYOUT if naming.is_root_variable(name) else None
            else:
                value = None if word.flag else naming.implied_value(name, self._includes)
            if value and self._is_only_nags(start):
                self._move(word, start, value)

    def _is_only_nags(self, folder: str) -> bool:
        """Judge by its name, or by its being left unset, and by what else is taken from it."""
        rests = (w.text.removeprefix(folder) for w in self.words if w.text.startswith(f"{folder}/"))
        if not all(map(_IN_INSTALLATION.fullmatch, rests)):
            return False
        if is_named_after_nag("/".join(folder.split("/")[-2:])):
            return True
        if REFERENCE.fullmatch(folder):
            return not naming.is_general_variable(name_in(folder))
        names = filter(naming.is_nags_variable, self.variables.assignments)
        values = (text for name in names for text in self.variables.expand(f"$({name})"))
        return any(folder in (text, _split(text)[0]) for text in values)

    def _note_module_loads(self, statement: Statement) -> None:
        for load in _MODULE_LOAD.finditer(statement.text):
            names = load[2].split()
            # NAG makes a compiler too.
            kept = [name for name in names if not is_named_after_nag(name) or "compiler" in name]
            if kept != names:
                without = " ".join([load[1], *kept]) if kept else ":"
                self.module_loads.append((statement, load[0].strip(), without))
                self.searched |= {"LIBRARY_PATH", "LD_LIBRARY_PATH"}
                self._note(statement)


def _split(folder: str) -> tuple[str, str]:
    """Part the root of an installation from the folder in it that is searched."""
    match = _SEARCHED.fullmatch(folder)
    return (match[1], match[2]) if match else (folder, "")
