"""The report, for people and for programs."""

import json

from .binaries import Binary
from .build import Build
from .layouts import Recipe
from .loading import describe, doubt
from .mentions import NO_LINE, Place
from .routines import Routine, Status
from .survey import Survey

_FORMAT = 1
_VERDICTS = {
    Status.MISSING: "not provided",
    Status.PROVIDED: "provided",
    Status.DEFINED: "defined in this code",
    Status.UNCALLED: "declared but never called",
}


def as_text(routines: list[Routine], build: Build, survey: Survey) -> str:
    """List each routine with its uses, then the totals, and end with how to build the program."""
    lines = []
    for routine in routines:
        advice = f"; use {routine.replacement}" if routine.replacement else ""
        needs = f" with {routine.needs}" * bool(routine.needs and routine.status is Status.PROVIDED)
        needs += " in a layout" * routine.needs_layout
        lines.append(f"{routine.name}: {_VERDICTS[routine.status]}{needs}{advice}")
        lines += _listed(routine.uses)
    totals = [
        f"{count} {verdict}"
        for status, verdict in _VERDICTS.items()
        if (count := sum(routine.status is status for routine in routines))
    ]
    files = f"{len(survey.files)} file{'' if len(survey.files) == 1 else 's'}"
    described = [binary for binary in survey.binaries if binary.path in survey.files]
    none = "none that can be seen" if any(map(doubt, described)) else "none"
    lines.append(f"NAG routines in {files}: {', '.join(totals) or none}.")
    lines += [line for binary in described for line in describe(binary)]
    return "\n".join(lines + _build_lines(build))


def _listed(places: list[Place]) -> list[str]:
    return [f"    {_shown(place)}" for place in places]


def _shown(place: Place) -> str:
    path, line = place
    return str(path) if line == NO_LINE else f"{path}:{line}"


def _build_lines(build: Build) -> list[str]:
    lines = _recipe_lines(build.runs)
    if build.python_imports:
        lines.append("Import nag_compat.naginterfaces in place of naginterfaces:")
        lines += _listed(build.python_imports)
    asking = [build.wide_integers if build.flags else None]
    asking += [recipe.wide_integers for recipe in build.recipes]
    if wide := sorted(set(filter(None, asking))):
        lines.append(f"{'These lines ask' if wide[1:] else 'This line asks'} for 64-bit integers:")
        lines += _listed(wide)
    if build.flags:
        lines += ["Build with these flags, after the sources:", f"    {build.flags}"]
    return lines + _recipe_lines(build.recipes)


def _recipe_lines(recipes: list[Recipe]) -> list[str]:
    lines = []
    for recipe in recipes:
        lines.append(f"{_shown(recipe.place)} names NAG's files. To {recipe.purpose}:")
        lines.append(f"    {recipe.line}")
    return lines


def as_json(routines: list[Routine], build: Build, survey: Survey) -> str:
    """Give the same facts as one JSON object."""
    report = {
        "format": _FORMAT,
        "files": len(survey.files),
        "routines": [_entry(r) for r in routines if r.status is not Status.UNCALLED],
        # Readers of format 1 know three statuses, so the fourth has a key of its own.
        "uncalled": [_entry(r) for r in routines if r.status is Status.UNCALLED],
        "warnings": survey.warnings,
        "errors": survey.errors,
        "flags": build.flags,
        "layout": build.recipes[-1].line if build.recipes else None,
        "commands": list(map(_command, build.runs + build.recipes)),
        "binaries": [_binary(b) for b in survey.binaries if b.path in survey.files],
        "python_imports": _as_objects(build.python_imports),
    }
    return json.dumps(report, indent=2)


def _entry(routine: Routine) -> dict[str, object]:
    return {
        "name": routine.name,
        "status": routine.status.value,
        "replacement": routine.replacement,
        "uses": _as_objects(routine.uses),
        "needs": routine.needs,
        "needs_layout": routine.needs_layout,
    }


def _command(recipe: Recipe) -> dict[str, object]:
    edits = list(map(str, recipe.edits))
    return {**_as_objects([recipe.place])[0], "command": recipe.line, "edits": edits}


def _binary(binary: Binary) -> dict[str, object]:
    return {
        "file": str(binary.path),
        "kind": binary.elf.kind.value,
        "link": binary.link.value,
        "libraries": binary.libraries,
        "stripped": binary.elf.stripped,
    }


def _as_objects(places: list[Place]) -> list[dict[str, str | int]]:
    return [{"file": str(path), "line": line} for path, line in places]


def printable(text: str, encoding: str | None) -> str:
    """Escape the characters, in file names, that a stream cannot encode."""
    encoding = encoding or "utf-8"
    return text.encode(encoding, "backslashreplace").decode(encoding)
