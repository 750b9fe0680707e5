"""The report, for people and for programs."""

import json

from .routines import Routine, Status
from .survey import Survey

_FORMAT = 1
_VERDICTS = {
    Status.MISSING: "not provided",
    Status.PROVIDED: "provided",
    Status.DEFINED: "defined in this code",
}


def as_text(routines: list[Routine], survey: Survey) -> str:
    """List each routine with its uses, and end with the totals."""
    lines = []
    for routine in routines:
        advice = f"; use {routine.replacement}" if routine.replacement else ""
        lines.append(f"{routine.name}: {_VERDICTS[routine.status]}{advice}")
        lines += [f"    {path}:{line}" for path, line in routine.uses]
    totals = [
        f"{count} {verdict}"
        for status, verdict in _VERDICTS.items()
        if (count := sum(routine.status is status for routine in routines))
    ]
    files = f"{len(survey.files)} file{'' if len(survey.files) == 1 else 's'}"
    lines.append(f"NAG routines in {files}: {', '.join(totals) or 'none'}.")
    return "\n".join(lines)


def as_json(routines: list[Routine], survey: Survey) -> str:
    """Give the same facts as one JSON object."""
    entries = [
        {
            "name": routine.name,
            "status": routine.status.value,
            "replacement": routine.replacement,
            "uses": [{"file": str(path), "line": line} for path, line in routine.uses],
        }
        for routine in routines
    ]
    report = {
        "format": _FORMAT,
        "files": len(survey.files),
        "routines": entries,
        "warnings": survey.warnings,
        "errors": survey.errors,
    }
    return json.dumps(report, indent=2)


def printable(text: str, encoding: str | None) -> str:
    """Escape the characters, in file names, that a stream cannot encode."""
    encoding = encoding or "utf-8"
    return text.encode(encoding, "backslashreplace").decode(encoding)
