"""What it takes to build or run a code base with nag_compat."""

from collections.abc import Container
from dataclasses import dataclass
from pathlib import Path

from .binaries import Link
from .builds.projects import read_projects
from .builds.recipes import Builds
from .builds.references import HEADERS, MODULES
from .extras import C_HEADERS
from .languages import Language
from .layouts import Layout, Layouts, Recipe
from .loading import run_recipe
from .mentions import Place, Role
from .names import COMPANION_MODULES, LAYOUT_MODULES, MODULES_AND_KINDS, PYTHON_PACKAGE
from .routines import Inventory, Status
from .survey import Survey


@dataclass
class Build:
    """The lines that build or run the code, as a shell takes them, and the imports to change."""

    #: For all the sources and objects as one program.
    flags: str | None
    #: The line of a build file that makes those flags ask for 64-bit integers.
    wide_integers: Place | None
    #: For each binary that loads NAG's library.
    runs: list[Recipe]
    #: For each build or job that names NAG's files.
    recipes: list[Recipe]
    python_imports: list[Place]


def plan_build(inventory: Inventory, survey: Survey) -> Build:
    """Work out the lines. Any doubt of them is added to the survey's warnings."""
    linked = [r for r in inventory.routines if r.status is Status.PROVIDED or r.needs]
    headers = _places(survey, C_HEADERS, Role.HEADER)
    imports = headers + _places(survey, MODULES_AND_KINDS, Role.MODULE)
    users = {path for path, _ in imports + [use for routine in linked for use in routine.uses]}
    needs = {routine.needs for routine in linked}
    chapters = _places(survey, COMPANION_MODULES, Role.MODULE)
    choices = {
        "--c-library": "--c-library" in needs or bool(headers),
        "--companions": "--companions" in needs or bool(chapters),
    }
    # NAG's library holds the BLAS and LAPACK too, and --companions links them.
    lapack_apart = inventory.calls_lapack and not choices["--companions"]
    layouts = Layouts(_chosen(choices | {"--companions": choices["--companions"] or lapack_apart}))

    includes = None if not imports else HEADERS if headers == imports else MODULES
    builds = Builds(read_projects(survey.build_files), includes)
    recipes = builds.recipes(layouts, survey.binaries, survey.warnings)
    loaders = [binary for binary in survey.binaries if binary.link is Link.DYNAMIC]
    runs = [run_recipe(binary, layouts) for binary in loaders]

    size = builds.wide_integers()
    wanted = _wanted_flags(users, survey)
    if not wanted["--libs"]:
        flags = []
    elif _places(survey, LAYOUT_MODULES, Role.MODULE) or any(r.needs_layout for r in linked):
        flags = _flags_of_layout(layouts.get(ilp64=bool(size)), wanted)
        lapack_apart = False
    else:
        flags = [f"$(nag-compat config{_chosen(wanted | choices | {'--ilp64': bool(size)})})"]
    if lapack_apart and _can_be_linked(set(survey.files), survey):
        flags.append("-llapack64 -lblas64" if size else "-llapack -lblas")
    python_imports = _places(survey, {PYTHON_PACKAGE}, Role.MODULE)
    wide_integers = size.place if size else None
    return Build(" ".join(flags) or None, wide_integers, runs, recipes, python_imports)


def _wanted_flags(users: set[Path], survey: Survey) -> dict[str, bool]:
    languages = {survey.languages[path] for path in users if path in survey.languages}
    return {
        "--fflags": bool(languages & {Language.FIXED, Language.FREE}),
        "--cflags": Language.C in languages,
        "--libs": _can_be_linked(users, survey),
    }


def _can_be_linked(paths: set[Path], survey: Survey) -> bool:
    """Say whether any of some files is an object, an archive or a source for a compiler."""
    unlinked = {binary.path for binary in survey.binaries if binary.link is Link.UNLINKED}
    sources = {path for path, language in survey.languages.items() if language != Language.PYTHON}
    return not paths.isdisjoint(unlinked | sources)


def _flags_of_layout(layout: Layout, wanted: dict[str, bool]) -> list[str]:
    """Give flags that make the layout as the shell expands them, and so stand by themselves."""
    folder = layout.folder
    flags = [f"$({layout.command} > /dev/null)"]
    flags += [f"-I{folder}/{MODULES}"] * wanted["--fflags"]
    flags += [f"-I{folder}/{HEADERS}"] * wanted["--cflags"]
    flags += ["$(nag-compat config --fflags --ilp64)"] * (wanted["--fflags"] and layout.ilp64)
    return [*flags, f"{folder}/lib/libnag_nag.a"]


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
