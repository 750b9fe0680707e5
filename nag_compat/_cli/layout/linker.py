"""Scripts for the linker. Unlike an archive, a script can bring in other libraries."""

import os
import shlex
import tempfile
from dataclasses import dataclass
from pathlib import Path

from ..toolchain import Toolchain

EMPTY_ARCHIVE = b"!<arch>\n"


@dataclass(frozen=True)
class Linker:
    """What the linker of FC and LDFLAGS can do with a script, and where it finds libraries."""

    #: It finds a file beside the script, as GNU ld does from 2.35. The layout may then be moved.
    looks_beside: bool
    takes_search_dir: bool
    #: Whether those are guesses, for want of a compiler.
    is_unknown: bool
    #: Folders that the program's own line may not name.
    folders: list[Path]

    def script(self, folder: Path, archives: list[str], flags: list[str]) -> bytes:
        """Write a script that lies in the folder, with its archives, and adds these libraries."""
        inputs = [f'"{name if self.looks_beside else folder / name}"' for name in archives]
        inputs += [f"AS_NEEDED({self._located(flag)})" for flag in flags if flag.startswith("-l")]
        commands = [search_dir(folder)] * self.is_unknown
        return script(*commands, f"GROUP({' '.join(inputs)})")

    def _located(self, flag: str) -> str:
        names = [flag[3:]] if flag[2] == ":" else [f"lib{flag[2:]}.{kind}" for kind in ("so", "a")]
        paths = (folder / name for folder in self.folders for name in names)
        return next((f'"{path}"' for path in paths if path.exists()), flag)


def survey_linker(tools: Toolchain) -> Linker:
    """Try the linker on two scripts."""
    with tempfile.TemporaryDirectory() as work:

        def takes(command: str) -> bool:
            Path(work, "libscript.a").write_bytes(script(command))
            return tools.links([*given_flags(), Path(work, "libscript.a")])

        Path(work, "libbeside.a").write_bytes(EMPTY_ARCHIVE)
        abilities = takes('GROUP("libbeside.a")'), takes(search_dir(Path(work)))
    # Any gfortran or cc finds a run-time library that serves, wherever it has been installed.
    private = [] if tools.family == "gfortran" else _folders(tools.runtime)
    return Linker(*abilities, not tools.is_present, given_folders() + private)


def script(*commands: str) -> bytes:
    """Give the file that holds these commands."""
    title = "/* A script for the linker, made by nag-compat layout. */"
    return os.fsencode("\n".join([title, *commands, ""]))


def search_dir(folder: Path) -> str:
    """Give the command that puts a folder last on the search path. Only GNU ld and lld heed it."""
    return f'SEARCH_DIR("{folder}")'


def given_flags() -> list[str]:
    """Give LDFLAGS, as they can be used from any folder."""
    flags = shlex.split(os.environ.get("LDFLAGS", "").replace("-L ", "-L"))
    return [f"-L{Path(flag[2:]).absolute()}" if flag.startswith("-L") else flag for flag in flags]


def given_folders() -> list[Path]:
    """Give the folders that LDFLAGS names."""
    return _folders(given_flags())


def _folders(flags: list[str]) -> list[Path]:
    return [Path(flag[2:]) for flag in flags if flag.startswith("-L")]
