"""One line for each project that names NAG's files, which builds it on a layout instead."""

import os
import shlex
import shutil
from pathlib import Path

from ...toolchain.installed import BUILT_WITH
from ..binaries import Binary, Link
from ..layouts import Layout, Layouts, Recipe
from .changes import plan_changes
from .commands import BACKUP, edit_commands, first_on_path, start_commands
from .naming import LAYOUT
from .projects import has_rules, runs_make, runs_other_makefiles
from .references import HEADERS, MODULES, References
from .settings import IntegerSize, compiler, integer_size
from .statements import Project, Statement, Tool


class Builds:
    """The projects of a code base. `includes` is the folder of NAG's that its sources need."""

    def __init__(self, projects: list[Project], includes: str | None) -> None:
        self._projects = projects
        self._includes = includes
        includes = includes or MODULES
        found = [(project, _references(project, includes)) for project in projects]
        found = [(project, references) for project, references in found if references.place]
        # A file of settings that no Makefile includes is most often for another machine.
        whole = [(p, r) for p, r in found if p.tool is not Tool.MAKE or has_rules(p)]
        self._with_nag = whole or found

    def wide_integers(self) -> IntegerSize | None:
        """Find a line that asks for 64-bit integers, in whatever compiles Fortran or uses NAG."""
        others = [p for p in self._projects if p.tool is not Tool.SHELL or compiler(p)]
        sizes = map(integer_size, [project for project, _ in self._with_nag] or others)
        return next((size for size in sizes if size and size.ilp64), None)

    def recipes(
        self, layouts: Layouts, binaries: list[Binary], warnings: list[str]
    ) -> list[Recipe]:
        """Give the lines, and add to the warnings whatever would stop one here."""
        recipes = []
        for project, references in self._with_nag:
            group = [project, *self._partners(project, references)]
            size = next(filter(None, map(integer_size, group)), None)
            ilp64 = bool(size and size.ilp64)
            name = next(filter(None, map(compiler, group)), None)
            if name and not shutil.which(name):
                warnings.append(f"{project.top}: its compiler, {name}, is not on the PATH")
            is_usual = name == "gfortran" == BUILT_WITH["family"]
            layout = layouts.get(ilp64=ilp64, compiler=None if is_usual else name)

            searched = dict.fromkeys(sorted(references.searched), "lib")
            # A site's module may have served C, and Intel's Fortran, with no -I.
            reads_cpath = self._includes == HEADERS or (name or "").endswith(("ifort", "ifx"))
            if self._includes and reads_cpath and not references.finds_includes:
                searched["CPATH"] = self._includes
            uses_make = project.tool is Tool.MAKE or runs_make(project)
            afresh = uses_make and _has_old_products(project.top.parent, binaries)
            recipe = _recipe(project, references, layout, searched, afresh=afresh)
            recipe.wide_integers = size.place if size and ilp64 else None
            recipes.append(recipe)
        return recipes

    def _partners(self, project: Project, references: References) -> list[Project]:
        """Find the scripts that run nagvars.sh for a build, or the builds that a script starts."""
        is_script = project.tool is Tool.SHELL
        if not (references.needs_nagvars or (is_script and runs_make(project))):
            return []
        others = [p for p, _ in self._with_nag if (p.tool is Tool.SHELL) != is_script]
        return [
            other
            for other in others
            if self._is_nearest(*((other, project) if is_script else (project, other)))
        ]

    def _is_nearest(self, build: Project, script: Project) -> bool:
        def nearness(project: Project) -> int:
            return len(os.path.commonpath([project.top.absolute(), script.top.absolute()]))

        return nearness(build) == max(
            nearness(p) for p, _ in self._with_nag if p.tool != Tool.SHELL
        )


def _references(project: Project, includes: str) -> References:
    """Read the branches that are taken or, if NAG is in none of those, them all."""
    taken = References([s for s in project.statements if not s.ruled_out], includes)
    return taken if taken.place else References(project.statements, includes)


def _has_old_products(folder: Path, binaries: list[Binary]) -> bool:
    """Say whether make could keep what was built for NAG's library."""
    links = {binary.link for binary in binaries if binary.path.is_relative_to(folder)}
    return bool(links & {Link.DYNAMIC, Link.STATIC} or (links and Link.OURS not in links))


def _recipe(
    project: Project,
    references: References,
    layout: Layout,
    searched: dict[str, str],
    *,
    afresh: bool,
) -> Recipe:
    """Give the line. `searched` has the folder of the layout that each search path must have."""
    assert references.place
    # A value on make's command line holds in every Makefile below it too.
    is_one_make = project.tool is Tool.MAKE and not runs_other_makefiles(project)
    changes = plan_changes(references, whole_values=is_one_make)
    folder = layout.folder
    edits = _still_to_make(changes.edits, folder)
    if not all(_can_edit(project, s, old) for s, texts in edits.items() for old in texts):
        return Recipe(
            references.place, "make a folder to name there in their place", layout.command
        )

    environment = [first_on_path(name, f"$PWD/{folder}/{part}") for name, part in searched.items()]
    start = start_commands(project, changes, environment, folder, afresh=afresh)
    if references.needs_nagvars:
        nagvars = f". {folder}/scripts/nagvars.sh -quiet int{64 if layout.ilp64 else 32} nag static"
        start = [f"bash -c {shlex.quote(' && '.join([nagvars, *start]))}"]

    edited = list(dict.fromkeys(statement.path for statement in edits))
    verb = "run it" if project.tool is Tool.SHELL else "build"
    purpose = f"{verb} with no edit"
    if edited:
        purpose = f"edit {', '.join(map(str, edited))}, keep the old text in *{BACKUP}, and {verb}"
    line = " && ".join([layout.command, *edit_commands(edits, folder), *start])
    return Recipe(references.place, purpose, line, edited)


def _still_to_make(
    edits: dict[Statement, dict[str, str]], layout: str
) -> dict[Statement, dict[str, str]]:
    """Leave out the edits that an earlier line has made, which would change nothing."""

    def is_done(old: str, new: str) -> bool:
        return os.path.realpath(old) == os.path.realpath(new.replace(LAYOUT, layout))

    left = {
        statement: {old: new for old, new in replacements.items() if not is_done(old, new)}
        for statement, replacements in edits.items()
    }
    return {statement: replacements for statement, replacements in left.items() if replacements}


def _can_edit(project: Project, statement: Statement, text: str) -> bool:
    """Say whether the file is the user's, and has a text that may be only our way of putting it."""
    path = statement.path.resolve()
    if not any(map(path.is_relative_to, [Path.cwd(), project.top.parent.resolve()])):
        return False
    lines = statement.path.read_bytes().split(b"\n")[statement.first - 1 : statement.last]
    return bool(text) and any(text.encode() in line for line in lines)
