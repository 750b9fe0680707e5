"""What it takes to build or run a code base with nag_compat."""

from collections.abc import Container
from dataclasses import dataclass
from pathlib import Path

from .extras import C_HEADERS, STANDARD_NAMES
from .languages import Language
from .mentions import Role
from .names import MODULES_AND_KINDS, PYTHON_PACKAGE
from .routines import Routine, Status, calls_external
from .survey import Survey


@dataclass
class Build:
    """The flags for the compiled sources, as a shell takes them, and the imports to change."""

    flags: str | None
    #: The place in a build file that makes the flags those for 64-bit integers.
    wide_integers: tuple[Path, int] | None
    python_imports: list[tuple[Path, int]]


def plan_build(routines: list[Routine], survey: Survey) -> Build:
    """Work out the flags for all the files as one program."""
    options = _config_options(routines, survey)
    wide = survey.wide_integers if options else None
    flags = [f"$(nag-compat config {' '.join(options + ['--ilp64'] * bool(wide))})"] * bool(options)
    # NAG's library holds the BLAS and LAPACK too, and --companions already links them.
    if "--companions" not in options and calls_external(survey.files, STANDARD_NAMES):
        flags.append("-llapack64 -lblas64" if wide else "-llapack -lblas")
    return Build(" ".join(flags) or None, wide, _places(survey, {PYTHON_PACKAGE}, Role.MODULE))


def _config_options(routines: list[Routine], survey: Survey) -> list[str]:
    linked = [routine for routine in routines if routine.status is Status.PROVIDED or routine.needs]
    headers = _places(survey, C_HEADERS, Role.HEADER)
    places = headers + _places(survey, MODULES_AND_KINDS, Role.MODULE)
    places += [use for routine in linked for use in routine.uses]
    languages = {survey.languages[path] for path, _ in places} - {Language.PYTHON}
    needs = {routine.needs for routine in linked}
    wanted = {
        "--fflags": bool(languages - {Language.C}),
        "--cflags": Language.C in languages,
        "--libs": bool(languages),
        "--c-library": "--c-library" in needs or bool(headers),
        "--companions": "--companions" in needs,
    }
    return [option for option, is_wanted in wanted.items() if is_wanted]


def _places(survey: Survey, names: Container[str], role: Role) -> list[tuple[Path, int]]:
    return sorted(
        {
            (path, mention.line)
            for path, mentions in survey.files.items()
            for mention in mentions
            if mention.role is role and mention.name in names
        }
    )
