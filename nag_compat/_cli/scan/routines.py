"""Weighing the mentions of each name, to tell library routines from a code base's own names."""

from collections import defaultdict
from collections.abc import Container
from dataclasses import dataclass
from enum import Enum
from pathlib import Path

from .extras import C_SHORT_NAMES, COMPANION_SHORT_NAMES, NEEDS, STANDARD_NAMES
from .mentions import Mention, Role
from .names import (
    MODULES_AND_KINDS,
    PROVIDED,
    PYTHON_FUNCTIONS,
    PYTHON_PACKAGE,
    SHORT_NAMES,
    is_short_name,
    may_be_function,
)
from .replacements import MODULE_REPLACEMENT, replacement

_Places = dict[Path, list[Mention]]


class Status(Enum):
    """Where a routine will come from once NAG's library is gone."""

    MISSING = "missing"
    PROVIDED = "provided"
    DEFINED = "defined"


@dataclass
class Routine:
    """A NAG routine or module that is used, with the file and line of each use."""

    name: str
    status: Status
    replacement: str | None
    uses: list[tuple[Path, int]]
    #: The option of ``nag-compat config`` without which it is not there.
    needs: str | None = None


def find_routines(files: _Places) -> list[Routine]:
    """List the routines that are used, the missing ones first."""
    by_name = _by_name(files)
    importers = {
        path
        for path, mentions in files.items()
        if any(m.role is Role.MODULE and m.name != PYTHON_PACKAGE for m in mentions)
    }
    own_library = any(
        Role.DEFINED in _roles(mentions) for mentions in by_name.get("nag_library", {}).values()
    )
    routines = []
    for name, places in by_name.items():
        if name in MODULES_AND_KINDS or name == PYTHON_PACKAGE:
            continue
        # A code base's own nag_library may export anything.
        if own_library and not _looks_like_nag(name):
            continue
        if name in STANDARD_NAMES and not _comes_from_module(places, importers):
            continue
        if routine := _routine(name, places, importers):
            routines.append(routine)
    return sorted(routines, key=lambda routine: (list(Status).index(routine.status), routine.name))


def calls_external(files: _Places, names: Container[str]) -> bool:
    """Say whether the code uses one of some routines, and does not define it."""
    return any(
        name in names and _users(name, places, set()) and Role.DEFINED not in _all_roles(places)
        for name, places in _by_name(files).items()
    )


def _by_name(files: _Places) -> dict[str, _Places]:
    """Gather the mentions of each routine that is provided under its short name."""
    own = {m.name for mentions in files.values() for m in mentions if m.role is Role.DEFINED}
    aliases = {long: short for long, short in C_SHORT_NAMES.items() if long not in own}
    aliases |= SHORT_NAMES | COMPANION_SHORT_NAMES | PYTHON_FUNCTIONS
    by_name: defaultdict[str, _Places] = defaultdict(dict)
    for path, mentions in files.items():
        for mention in mentions:
            by_name[aliases.get(mention.name, mention.name)].setdefault(path, []).append(mention)
    return by_name


def _comes_from_module(places: _Places, importers: set[Path]) -> bool:
    """Say whether a BLAS or LAPACK name needs nag_library, and not just the system's libraries."""
    everywhere = _all_roles(places)
    # A function that has no type of its own gets one from a USE, here or by way of another module.
    untyped = any(_roles(mentions) == {Role.APPLIED} for mentions in places.values())
    declared = everywhere & {Role.DEFINED, Role.PROTOTYPE}
    return Role.IMPORTED in everywhere or (untyped and bool(importers) and not declared)


def _all_roles(places: _Places) -> set[Role]:
    return {mention.role for mentions in places.values() for mention in mentions}


def _roles(mentions: list[Mention]) -> set[Role]:
    return {mention.role for mention in mentions}


def _looks_like_nag(name: str) -> bool:
    return is_short_name(name) or name.startswith("nag")


def _routine(name: str, places: _Places, importers: set[Path]) -> Routine | None:
    everywhere = _all_roles(places)
    users = _users(name, places, importers)
    defined = Role.DEFINED in everywhere
    if not users or (defined and not is_short_name(name) and name not in STANDARD_NAMES):
        return None
    uses = {
        (path, mention.line)
        for path, mentions in places.items()
        for mention in mentions
        if mention.role is Role.PROTOTYPE or (path in users and mention.role is not Role.DATA)
    }
    shown = name.upper() if is_short_name(name) else name
    if defined:
        needs = NEEDS.get(name) if Role.IMPORTED in everywhere else None
        return Routine(shown, Status.DEFINED, None, sorted(uses), needs)
    if name in PROVIDED or name in NEEDS:
        return Routine(shown, Status.PROVIDED, None, sorted(uses), NEEDS.get(name))
    advice = MODULE_REPLACEMENT if Role.MODULE in everywhere else replacement(name)
    return Routine(shown, Status.MISSING, advice, sorted(uses))


def _users(name: str, places: _Places, importers: set[Path]) -> list[Path]:
    everywhere = _all_roles(places)
    return [
        path
        for path, mentions in places.items()
        if _is_used(name, _roles(mentions), everywhere, path in importers)
    ]


def _is_used(name: str, here: set[Role], everywhere: set[Role], imports_nag: bool) -> bool:
    """Say whether a file uses a name as a routine, given its roles there and in all the files."""
    if here & {Role.PROCEDURE, Role.IMPORTED, Role.MODULE}:
        return True
    if Role.DATA in here:
        return False
    # An array or a variable may have been declared in a module or an include file.
    if Role.APPLIED in here:
        is_data = Role.DATA in everywhere and Role.DEFINED not in everywhere
        return may_be_function(name) and (Role.TYPED in here or not is_data)
    if Role.BARE not in here or Role.TYPED in here:
        return False
    if everywhere & {Role.PROCEDURE, Role.IMPORTED, Role.PROTOTYPE}:
        return True
    is_ours = name in PROVIDED or (name in NEEDS and name not in STANDARD_NAMES)
    return (imports_nag or is_ours) and not everywhere & {Role.DATA, Role.TYPED}
