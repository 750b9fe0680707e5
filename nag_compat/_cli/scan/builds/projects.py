"""Which files are build files, and which of them belong together."""

import contextlib
import os
import re
from pathlib import Path

from .cmake import read_cmake
from .make import read_makefile
from .meson import read_meson
from .settings import integer_size
from .shell import read_script
from .statements import Project, Tool

#: The names under which make finds a file by itself.
MAKEFILES = "GNUmakefile", "makefile", "Makefile"
_NAMES = {
    Tool.CMAKE: re.compile(r"cmakelists\.txt|.*\.cmake"),
    Tool.MESON: re.compile(r"meson\.build"),
    Tool.SHELL: re.compile(r".*\.((ba|k|z|t?c)?sh|slurm|sbatch|sl|pbs|sge|lsf|qsub|bsub|job|sub)"),
    Tool.MAKE: re.compile(r"(gnu)?makefile([._-].*)?|make\.(inc|defs)|.*\.(mk|mak|make|makefile)"),
}
# Backups, the inputs and outputs of Autotools, and NAG's own scripts.
_NOT_THE_USERS = re.compile(
    r".*(\.(orig|bak|old|in|am)|~)|configure|libtool|ltmain\.sh|nagvars\..*|nagc?_example.*"
)
_SHELL = re.compile(rb"#!.*\b(ba|da|k|z|t?c)?sh\b")
_MAKE = re.compile(r"\$[({]MAKE[)}]|(?<![\w./-])g?make(?![\w./:-])")
_READERS = {
    Tool.MAKE: read_makefile,
    Tool.CMAKE: read_cmake,
    Tool.MESON: read_meson,
    Tool.SHELL: read_script,
}


def tool_of(path: Path) -> Tool | None:
    """Say what kind of build file this is, if it is one."""
    name = path.name.lower()
    if _NOT_THE_USERS.fullmatch(name) or not os.path.isfile(path):  # noqa: PTH113 (can raise)
        return None
    for tool, names in _NAMES.items():
        if names.fullmatch(name):
            is_generated = tool is Tool.MAKE and os.path.lexists(path.parent / "CMakeCache.txt")
            return None if is_generated else tool
    if not path.suffix:
        with contextlib.suppress(OSError), path.open("rb") as file:
            return Tool.SHELL if _SHELL.match(file.read(80)) else None
    return None


def read_projects(files: dict[Path, Tool]) -> list[Project]:
    """Give a project for each file that no other reads. The likeliest to be wanted come last."""
    known = list(files)
    projects: list[Project] = []
    included: set[Path] = set()
    for path in sorted(files, key=lambda path: (len(path.parts), path.name not in MAKEFILES, path)):
        if path.suffix != ".cmake" and path.resolve() not in included:
            projects.append(project := Project(files[path], path))
            _READERS[project.tool](project, known)
            included |= project.files - {path.resolve()}
    projects = [project for project in projects if project.top.resolve() not in included]
    for parent in reversed([project for project in projects if project.tool is Tool.MAKE]):
        for child in _made_by(parent, projects):
            parent.statements += [
                s for s in child.statements if s.path.resolve() not in parent.files
            ]
            parent.files |= child.files
            projects.remove(child)
    return sorted(projects, key=lambda p: (p.tool.value, p.top.name in MAKEFILES, p.top))


def runs_make(project: Project) -> bool:
    """Say whether a project runs make."""
    return any(_MAKE.search(s.text) for s in project.statements if not s.variable)


def runs_other_makefiles(project: Project) -> bool:
    """Say whether the make that a Makefile runs may read another."""
    elsewhere = re.compile(r"\bcd\s|\s(-[Cf]|--directory|--file)")
    commands = (s.text for s in project.statements if not s.variable)
    return any(_MAKE.search(text) and elsewhere.search(text) for text in commands)


def _made_by(parent: Project, projects: list[Project]) -> list[Project]:
    """Find the Makefiles in the folders that another names. One command must suit them all."""
    if not runs_other_makefiles(parent):
        return []
    words = {word.removeprefix("./").rstrip("/") for s in parent.statements for _, word in s.words}
    folders = {parent.top.parent / word for word in words} - {parent.top.parent}
    children = [p for p in projects if p.top.name in MAKEFILES and p.top.parent in folders]
    sizes = {bool(size and size.ilp64) for size in map(integer_size, children)}
    return children if len(sizes) == 1 and all(child is not parent for child in children) else []


def has_rules(project: Project) -> bool:
    """Say whether a Makefile can make anything, or only sets variables for another."""
    return any(":" in statement.text for statement in project.statements if not statement.variable)
