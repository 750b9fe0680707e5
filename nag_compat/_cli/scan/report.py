"""The report, for people and for programs."""

import json
from pathlib import Path

from .build import Build
from .routines import Routine, Status
from .survey import Survey

_FORMAT = 1
_VERDICTS = {
    Status.MISSING: "not provided",
    Status.PROVIDED: "provided",
    Status.DEFINED: "defined in this code",
}


def as_text(routines: list[Routine], build: Build, survey: Survey) -> str:
    """List each routine with its uses, then the totals, and end with how to build the program."""
    lines = []
    for routine in routines:
        advice = f"; use {routine.replacement}" if routine.replacement else ""
        needs = f" with {routine.needs}" * bool(routine.needs and routine.status is Status.PROVIDED)
        lines.append(f"{routine.name}: {_VERDICTS[routine.status]}{needs}{advice}")
        lines += _listed(routine.uses)
    totals = [
        f"{count} {verdict}"
        for status, verdict in _VERDICTS.items()
        if (count := sum(routine.status is status for routine in routines))
    ]
    files = f"{len(survey.files)} file{'' if len(survey.files) == 1 else 's'}"
    lines.append(f"NAG routines in {files}: {', '.join(totals) or 'none'}.")
    return "\n".join(lines + _build_lines(build))


def _listed(places: list[tuple[Path, int]]) -> list[str]:
    return [f"    {path}:{line}" for path, line in places]


def _build_lines(build: Build) -> list[str]:
    lines = []
    if build.python_imports:
        lines.append("Import nag_compat.naginterfaces in place of naginterfaces:")
        lines += _listed(build.python_imports)
    if build.wide_integers:
        lines += [
            "This line asks for 64-bit integers:",
            *_listed([build.wide_integers]),
        ]
    if build.flags:
        lines += ["Build with these flags, after the sources:", f"    {build.flags}"]
    return lines


def as_json(routines: list[Routine], build: Build, survey: Survey) -> str:
    """Give the same facts as one JSON object."""
    entries = [
        {
            "name": routine.name,
            "status": routine.status.value,
            "replacement": routine.replacement,
            "uses": _as_objects(routine.uses),
            "needs": routine.needs,
        }
        for routine in routines
    ]
    report = {
        "format": _FORMAT,
        "files": len(survey.files),
        "routines": entries,
        "warnings": survey.warnings,
        "errors": survey.errors,
        "flags": build.flags,
        "python_imports": _as_objects(build.python_imports),
    }
    return json.dumps(report, indent=2)


def _as_objects(places: list[tuple[Path, int]]) -> list[dict[str, str | int]]:
    return [{"file": str(path), "line": line} for path, line in places]


def printable(text: str, encoding: str | None) -> str:
    """Escape the characters, in file names, that a stream cannot encode."""
    encoding = encoding or "utf-8"
    return text.encode(encoding, "backslashreplace").decode(encoding)
