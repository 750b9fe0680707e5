"""What it takes to build or run a code base with nag_compat."""

from collections.abc import Container
from dataclasses import dataclass

from .extras import C_HEADERS
from .languages import Language
from .mentions import Place, Role
from .names import MODULES_AND_KINDS, PYTHON_PACKAGE
from .routines import Inventory, Status
from .survey import Survey


@dataclass
class Build:
    """Two ways to build the compiled sources, as a shell takes them, and the imports to change."""

    flags: str | None
    #: The command that makes NAG's folders, if a build file names them.
    layout: str | None
    python_imports: list[Place]


def plan_build(inventory: Inventory, survey: Survey) -> Build:
    """Work out how to build all the files as one program."""
    linked = [r for r in inventory.routines if r.status is Status.PROVIDED or r.needs]
    headers = _places(survey, C_HEADERS, Role.HEADER)
    places = headers + _places(survey, MODULES_AND_KINDS, Role.MODULE)
    places += [use for routine in linked for use in routine.uses]
    languages = {survey.languages[path] for path, _ in places} - {Language.PYTHON}
    needs = {routine.needs for routine in linked}
    choices = {
        "--c-library": "--c-library" in needs or bool(headers),
        "--companions": "--companions" in needs,
        "--ilp64": bool(survey.build_files.wide_integers),
    }
    return Build(
        _flags(languages, choices, inventory.calls_lapack),
        _layout(survey, choices, inventory.calls_lapack),
        _places(survey, {PYTHON_PACKAGE}, Role.MODULE),
    )


def _flags(languages: set[Language], choices: dict[str, bool], calls_lapack: bool) -> str | None:
    flags = []
    if languages:
        wanted = {"--fflags": languages != {Language.C}, "--cflags": Language.C in languages}
        flags.append(f"$(nag-compat config{_chosen(wanted)} --libs{_chosen(choices)})")
    # NAG's library holds the BLAS and LAPACK too, and --companions already links them.
    if calls_lapack and not choices["--companions"]:
        flags.append("-llapack64 -lblas64" if choices["--ilp64"] else "-llapack -lblas")
    return " ".join(flags) or None


def _layout(survey: Survey, choices: dict[str, bool], calls_lapack: bool) -> str | None:
    if not survey.build_files.nags_files:
        return None
    options = _chosen(choices | {"--companions": choices["--companions"] or calls_lapack})
    if not survey.build_files.root:
        return f"nag-compat layout nag{options}"
    variable, width = survey.build_files.root
    return f"nag-compat layout nag{width}{options} && make {variable}=$PWD/nag"


def _chosen(options: dict[str, bool]) -> str:
    return "".join(f" {option}" for option, is_chosen in options.items() if is_chosen)


def _places(survey: Survey, names: Container[str], role: Role) -> list[Place]:
    return sorted(
        {
            (path, mention.line)
            for path, mentions in survey.files.items()
            for mention in mentions
            if mention.role is role and mention.name in names
        }
    )
