"""The shell's words for starting a build on a layout."""

import os
import re
import shlex
from pathlib import Path

from .changes import Changes
from .meson import OPTION
from .naming import LAYOUT
from .projects import MAKEFILES, has_rules
from .statements import ENVIRONMENT, REFERENCE, Project, Statement, Tool, name_in

# A folder of its own, since an old one remembers where NAG's library was found.
_BUILD_FOLDER = "build-nag"
#: Ends the name under which an edited file is kept as it was.
BACKUP = ".orig"


def quoted(text: str, layout: str) -> str:
    """Make one word of a text, with the layout's absolute path where it has LAYOUT."""
    if not re.fullmatch(rf"[\w./+=:,@{LAYOUT}-]+", text):
        text = '"' + re.sub(r'[\\"$`]', r"\\\g<0>", text) + '"'
    return text.replace(LAYOUT, f"$PWD/{layout}")


def first_on_path(variable: str, folder: str) -> str:
    """Put a folder first on one of the environment's search paths, and keep the rest."""
    return f"{variable}={folder}${{{variable}:+:${variable}}}"


def path_word(path: Path) -> str:
    """Make one word of a path, which no command can take for an option."""
    return shlex.quote(f"./{path}" if str(path).startswith("-") else str(path))


def edit_commands(edits: dict[Statement, dict[str, str]], layout: str) -> list[str]:
    """Give the commands that copy each file, and then edit it."""
    scripts: dict[Path, dict[str, None]] = {}
    for statement, replacements in edits.items():
        lines = ",".join(map(str, sorted({statement.first, statement.last})))
        for old, new in replacements.items():
            pattern = re.sub(r"[][\\.*^$|]", r"\\\g<0>", old) + r"\b" * old[-1].isalnum()
            text = re.sub(r"[\\&|]", r"\\\g<0>", new)
            scripts.setdefault(statement.path, {})[f"{lines}s|{pattern}|{text}|g"] = None
    commands = []
    for path, script in scripts.items():
        # With sed's own backup, a second line for the same file would overwrite the first's.
        commands.append(f"cp --backup=numbered {path_word(path)} {path_word(path)}{BACKUP}")
        commands.append(f"sed -i {quoted('; '.join(script), layout)} {path_word(path)}")
    return commands


def start_commands(
    project: Project, changes: Changes, environment: list[str], layout: str, *, afresh: bool
) -> list[str]:
    """Give the commands that build. `afresh` is for when make would think that all is done."""
    outside = [*environment]
    given: list[str] = []
    for name, value in changes.values.items():
        setting = f"{name.removeprefix(ENVIRONMENT).removeprefix(OPTION)}={quoted(value, layout)}"
        is_outside = project.tool is Tool.SHELL or name.startswith(ENVIRONMENT)
        (outside if is_outside else given).append(setting)
    folder = project.top.parent
    build = path_word(folder / _BUILD_FOLDER)
    defined = [f"-D{setting}" for setting in given]
    match project.tool:
        case Tool.MAKE:
            commands = [["make", *["-B"] * afresh, *_makefile(project), *given]]
        case Tool.CMAKE:
            commands = [
                ["cmake", "-S", path_word(folder), "-B", build, *defined],
                ["cmake", "--build", build],
            ]
        case Tool.MESON:
            commands = [
                ["meson", "setup", build, path_word(folder), *defined],
                ["meson", "compile", "-C", build],
            ]
        case Tool.SHELL:
            outside += ["MAKEFLAGS=-B"] * afresh
            outside += _own_folder(project, "SLURM_SUBMIT_DIR", "PBS_O_WORKDIR", "SGE_O_WORKDIR")
            commands = [_script(project.top)]
    return [" ".join(outside + command) for command in commands]


def _makefile(project: Project) -> list[str]:
    folder, name = project.top.parent, project.top.name
    words = []
    if not _is_here(folder):
        # With -C, make leaves PWD as it was.
        words += ["-C", path_word(folder), *_own_folder(project, "PWD")]
    default = next((name for name in MAKEFILES if os.path.lexists(folder / name)), None)
    if name != default and has_rules(project):
        words += ["-f", shlex.quote(name)]
    return words


def _own_folder(project: Project, *variables: str) -> list[str]:
    """Give the project's folder to whichever of some variables it uses."""
    used = {name_in(found) for s in project.statements for found in REFERENCE.findall(s.text)}
    folder = shlex.quote(str(project.top.parent.absolute()))
    return [f"{name}={folder}" for name in variables if name in used]


def _script(path: Path) -> list[str]:
    """Run a script in its own folder, where a queue would most often start it."""
    with path.open("rb") as file:
        named = re.match(rb"#!.*\b(t?csh|ksh|zsh)\b", file.readline())
    shell = named[1].decode() if named else "csh" if path.suffix.endswith("csh") else "bash"
    move = [] if _is_here(path.parent) else ["env", "-C", path_word(path.parent)]
    return [*move, shell, path_word(Path(path.name))]


def _is_here(folder: Path) -> bool:
    return folder.resolve() == Path.cwd()
