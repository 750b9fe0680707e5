"""The report, for people and for programs."""

import json

from .build import Build
from .mentions import Place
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
        lines.append(f"{routine.name}: {_VERDICTS[routine.status]}{needs}{advice}")
        lines += _listed(routine.uses)
    totals = [
        f"{count} {verdict}"
        for status, verdict in _VERDICTS.items()
        if (count := sum(routine.status is status for routine in routines))
    ]
    files = f"{len(survey.files)} file{'' if len(survey.files) == 1 else 's'}"
    lines.append(f"NAG routines in {files}: {', '.join(totals) or 'none'}.")
    return "\n".join(lines + _build_lines(build, survey))


def _listed(places: list[Place]) -> list[str]:
    return [f"    {path}:{line}" for path, line in places]


def _build_lines(build: Build, survey: Survey) -> list[str]:
    lines = []
    if build.python_imports:
        lines.append("Import nag_compat.naginterfaces in place of naginterfaces:")
        lines += _listed(build.python_imports)
    if (build.flags or build.layout) and (wide := survey.build_files.wide_integers):
        lines += ["This line asks for 64-bit integers:", *_listed([wide])]
    if build.flags:
        lines += ["Build with these flags, after the sources:", f"    {build.flags}"]
    if place := survey.build_files.nags_files:
        how = "with no edit" if survey.build_files.root else "on this folder in place of NAG's"
        lines += [
            f"{place[0]}:{place[1]} names NAG's files. To build {how}:",
            f"    {build.layout}",
        ]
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
        "layout": build.layout,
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
    }


def _as_objects(places: list[Place]) -> list[dict[str, str | int]]:
    return [{"file": str(path), "line": line} for path, line in places]


def printable(text: str, encoding: str | None) -> str:
    """Escape the characters, in file names, that a stream cannot encode."""
    encoding = encoding or "utf-8"
    return text.encode(encoding, "backslashreplace").decode(encoding)
