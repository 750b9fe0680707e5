"""Weighing the mentions of each name, to tell library routines from a code base's own names."""

from collections import defaultdict
from dataclasses import dataclass
from enum import Enum
from pathlib import Path
from typing import NamedTuple

from .extras import C_SHORT_NAMES, COMPANION_SHORT_NAMES, NEEDS, STANDARD_NAMES
from .mentions import Mention, Place, Role
from .names import (
    LAYOUT_ROUTINES,
    LAYOUT_SHORT_NAMES,
    MODULES_AND_KINDS,
    PROVIDED,
    PYTHON_FUNCTIONS,
    PYTHON_PACKAGE,
    SHORT_NAMES,
    is_short_name,
    may_be_function,
)
from .replacements import MODULE_REPLACEMENT, replacement

_Files = dict[Path, list[Mention]]


class Status(Enum):
    """Where a routine will come from once NAG's library is gone."""

    MISSING = "missing"
    PROVIDED = "provided"
    DEFINED = "defined"
    UNCALLED = "uncalled"  # not provided, but only declared, so the linker will not ask for it


@dataclass
class Routine:
    """A NAG routine or module that is used, with the file and line of each use."""

    name: str
    status: Status
    uses: list[Place]
    replacement: str | None = None
    #: The option of ``nag-compat config`` without which it is not there.
    needs: str | None = None
    #: It is only in the libraries that ``nag-compat layout`` makes.
    needs_layout: bool = False


class Inventory(NamedTuple):
    """What a code base takes from NAG's library."""

    #: The missing ones come first.
    routines: list[Routine]
    #: Whether it calls the BLAS or LAPACK by their standard names, and does not define them.
    calls_lapack: bool


def take_inventory(files: _Files) -> Inventory:
    """Judge every name that the files mention."""
    importers = {
        path
        for path, mentions in files.items()
        if any(m.role is Role.MODULE and m.name != PYTHON_PACKAGE for m in mentions)
    }
    own = {m.name for mentions in files.values() for m in mentions if m.role is Role.DEFINED}
    names = [
        _Name(name, places, importers, "nag_library" in own)
        for name, places in _by_name(files, own).items()
    ]
    routines = [found for name in names if name.may_come_from_nag() and (found := name.routine())]
    return Inventory(
        sorted(routines, key=lambda routine: (list(Status).index(routine.status), routine.name)),
        any(name.callers for name in names if name.name in STANDARD_NAMES and name.name not in own),
    )


def _by_name(files: _Files, own: set[str]) -> dict[str, _Files]:
    """Gather the mentions of each routine that is provided under its short name."""
    aliases = {long: short for long, short in C_SHORT_NAMES.items() if long not in own}
    aliases |= SHORT_NAMES | COMPANION_SHORT_NAMES | LAYOUT_SHORT_NAMES | PYTHON_FUNCTIONS
    by_name: defaultdict[str, _Files] = defaultdict(dict)
    for path, mentions in files.items():
        for mention in mentions:
            by_name[aliases.get(mention.name, mention.name)].setdefault(path, []).append(mention)
    return by_name


class _Name:
    """All the mentions of one name. The importers are the files that use a module of NAG's."""

    def __init__(self, name: str, places: _Files, importers: set[Path], own_library: bool) -> None:
        self.name = name
        self._places = places
        self._importers = importers
        self._own_library = own_library
        self._roles = {path: {m.role for m in mentions} for path, mentions in places.items()}
        self._everywhere: set[Role] = set().union(*self._roles.values())
        self.callers = {path for path in places if self._is_needed_by(path)}

    def may_come_from_nag(self) -> bool:
        """Rule out our modules, and what comes from LAPACK or the code's own nag_library."""
        if self.name in MODULES_AND_KINDS or self.name == PYTHON_PACKAGE:
            return False
        if self._own_library:
            return is_short_name(self.name) or self.name.startswith("nag")
        if self.name not in STANDARD_NAMES or Role.IMPORTED in self._everywhere:
            return True
        # A function that has no type of its own gets one from a USE, here or in another module.
        declared = self._everywhere & {Role.DEFINED, Role.PROTOTYPE}
        return {Role.APPLIED} in self._roles.values() and bool(self._importers) and not declared

    def routine(self) -> Routine | None:
        """Give the entry for the report, if the name is that of a routine."""
        name = self.name
        shown = name.upper() if is_short_name(name) else name
        users = self.callers | {path for path, here in self._roles.items() if Role.EXTERNAL in here}
        if not users:
            return None
        mentions = [
            (path, mention)
            for path, mentions in self._places.items()
            for mention in mentions
            if mention.role is Role.PROTOTYPE or (path in users and mention.role is not Role.DATA)
        ]
        uses = sorted({(path, mention.line) for path, mention in mentions})
        is_compiled = any(mention.name not in PYTHON_FUNCTIONS for _, mention in mentions)
        needs = NEEDS.get(name) if is_compiled else None
        if Role.DEFINED in self._everywhere:
            if not is_short_name(name) and name not in STANDARD_NAMES:
                return None
            is_imported = Role.IMPORTED in self._everywhere
            return Routine(shown, Status.DEFINED, uses, needs=needs if is_imported else None)
        if name in PROVIDED or name in NEEDS:
            return Routine(shown, Status.PROVIDED, uses, needs=needs)
        if name in LAYOUT_ROUTINES and self.callers:
            return Routine(shown, Status.PROVIDED, uses, needs_layout=True)
        if not self.callers:
            return Routine(shown, Status.UNCALLED, uses)
        advice = MODULE_REPLACEMENT if Role.MODULE in self._everywhere else replacement(name)
        return Routine(shown, Status.MISSING, uses, advice)

    def _is_needed_by(self, path: Path) -> bool:
        """Say whether a file would fail to compile or link without a routine of this name."""
        here, everywhere = self._roles[path], self._everywhere
        is_declared = bool(everywhere & {Role.EXTERNAL, Role.PROTOTYPE})
        if here & {Role.CALLED, Role.MODULE}:
            return True
        if Role.IMPORTED in here and not (self._own_library and is_declared):
            return True
        if Role.DATA in here and Role.EXTERNAL not in here:
            return False
        if Role.EXTERNAL in everywhere:
            return bool(here & {Role.APPLIED, Role.BARE})
        # An array or a variable may have been declared in a module or an include file.
        if Role.APPLIED in here:
            is_data = Role.DATA in everywhere and Role.DEFINED not in everywhere
            return may_be_function(self.name) and (Role.TYPED in here or not is_data)
        if is_declared:
            return Role.BARE in here and Role.TYPED not in here
        if not here & {Role.BARE, Role.LISTED} or Role.TYPED in here:
            return False
        if everywhere & {Role.CALLED, Role.IMPORTED}:
            return True
        if self.name in STANDARD_NAMES or everywhere & {Role.DATA, Role.TYPED}:
            return False
        return path in self._importers or self.name in PROVIDED or self.name in NEEDS
