"""Weighing the mentions of each name, to tell library routines from a code base's own names."""

from collections import defaultdict
from dataclasses import dataclass
from enum import Enum
from pathlib import Path

from .mentions import Mention, Role
from .names import MODULES_AND_KINDS, PROVIDED, SHORT_NAMES, is_short_name, may_be_function
from .replacements import MODULE_REPLACEMENT, replacement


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


def find_routines(files: dict[Path, list[Mention]]) -> list[Routine]:
    """List the routines that are used, the missing ones first."""
    by_name: defaultdict[str, dict[Path, list[Mention]]] = defaultdict(dict)
    for path, mentions in files.items():
        for mention in mentions:
            by_name[SHORT_NAMES.get(mention.name, mention.name)].setdefault(path, []).append(
                mention
            )
    importers = {path for path, mentions in files.items() if Role.MODULE in _roles(mentions)}
    own_library = any(
        Role.DEFINED in _roles(mentions) for mentions in by_name.get("nag_library", {}).values()
    )
    routines = []
    for name, places in by_name.items():
        # A code base's own nag_library may export anything.
        if name in MODULES_AND_KINDS or (own_library and not _looks_like_nag(name)):
            continue
        if routine := _routine(name, places, importers):
            routines.append(routine)
    return sorted(routines, key=lambda routine: (list(Status).index(routine.status), routine.name))


def _roles(mentions: list[Mention]) -> set[Role]:
    return {mention.role for mention in mentions}


def _looks_like_nag(name: str) -> bool:
    return is_short_name(name) or name.startswith("nag")


def _routine(name: str, places: dict[Path, list[Mention]], importers: set[Path]) -> Routine | None:
    roles = {path: _roles(mentions) for path, mentions in places.items()}
    everywhere = set().union(*roles.values())
    users = [path for path in places if _is_used(name, roles[path], everywhere, path in importers)]
    defined = Role.DEFINED in everywhere
    if not users or (defined and not is_short_name(name)):
        return None
    uses = {
        (path, mention.line)
        for path, mentions in places.items()
        for mention in mentions
        if mention.role is Role.PROTOTYPE or (path in users and mention.role is not Role.DATA)
    }
    shown = name.upper() if is_short_name(name) else name
    if defined or name in PROVIDED:
        return Routine(shown, Status.DEFINED if defined else Status.PROVIDED, None, sorted(uses))
    advice = MODULE_REPLACEMENT if Role.MODULE in everywhere else replacement(name)
    return Routine(shown, Status.MISSING, advice, sorted(uses))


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
    return (imports_nag or name in PROVIDED) and not everywhere & {Role.DATA, Role.TYPED}
