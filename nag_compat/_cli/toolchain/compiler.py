"""A Fortran compiler: which it is, which flags it needs, and how to run it."""

import os
import re
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from .installed import BUILT_WITH, PACKAGE

_BANNERS = {
    "gfortran": r"GNU Fortran \(.*\) (\d[\d.]*)",
    "intel": r"\((?:IFX|IFORT)\) (\d[\d.]*)",
    "flang": r"flang(?:-new)? version (\d[\d.]*)",
    "nagfor": r"NAG Fortran Compiler Release (\d[\d.]*)",
}
_TABLE = [line.split() for line in (PACKAGE / "source/flags.txt").read_text().splitlines()]

Words = Sequence[str | Path]


class ToolchainError(RuntimeError):
    """The library cannot be had for this compiler. The message says what to do."""


class _SystemLibrary(NamedTuple):
    flags: list[str]
    users: str
    debian_packages: str


@dataclass(frozen=True)
class Compiler:
    """A compiler's command, and the width of integer for which it is to compile."""

    command: list[str]
    family: str
    version: str
    ilp64: bool

    def rows(self, purpose: str) -> list[list[str]]:
        """Give this family's rows of ``flags.txt``."""
        return [row[2:] for row in _TABLE if row[:2] == [self.family, purpose]]

    def flags(self, purpose: str) -> list[str]:
        """Give those rows as one list."""
        return [flag for row in self.rows(purpose) for flag in row]

    @property
    def integer_flags(self) -> list[str]:
        """What gives default integers their width."""
        return (self.flags("ilp64") or BUILT_WITH["ilp64"].split()) if self.ilp64 else []

    @property
    def exact_flags(self) -> list[str]:
        """What keeps the compiler from fusing or reordering arithmetic."""
        return self.flags("exact")

    @cached_property
    def runtime(self) -> list[str]:
        """What a C compiler needs to link the Fortran run-time library, wherever that lies."""
        folders = _link_folders([*self.command, "-v"], "probe.f90", "end\n")
        if not folders:
            return list(BUILT_WITH["runtime"].split()) if self.is_like_the_packages else []
        usual = _link_folders([*c_compiler(), "-v"], "probe.c", "int main(void) { return 0; }\n")
        search: list[str] = []
        libraries = []
        for flag in self.flags("runtime"):
            found = _find_library(flag, folders)
            if found is None:
                continue
            libraries.append(flag)
            # The C library's parts are the system's, even if the compiler has a copy.
            is_private = flag not in ("-lm", "-ldl", "-lpthread") and found.parent not in usual
            if is_private and usual and f"-L{found.parent}" not in search:
                search += [f"-L{found.parent}", f"-Wl,-rpath,{found.resolve().parent}"]
        return search + libraries

    @property
    def is_like_the_packages(self) -> bool:
        """Whether it reads the package's module files, and has the same run-time library."""
        theirs = BUILT_WITH["family"], BUILT_WITH["version"].partition(".")[0]
        return (self.family, self.version.partition(".")[0]) == theirs

    def compile(
        self, sources: Sequence[Path], folder: Path, include: Iterable[Path] = (), flags: Words = ()
    ) -> list[Path]:
        """Compile Fortran or C sources in order. Objects and module files go into the folder."""
        objects = [folder / f"{source.name}.o" for source in sources]
        search = [f"-I{path.absolute()}" for path in (folder, *include)]
        for source, target in zip(sources, objects, strict=True):
            run_tool([*self.words_for(source, folder), *search, *flags, "-c", source, "-o", target])
        return objects

    def words_for(self, source: Path, modules: Path) -> list[str | Path]:
        """Begin the command that compiles one of the library's sources."""
        if source.suffix == ".c":
            width = ["-DNAG_COMPAT_ILP64"] * self.ilp64
            exact = "-ffp-contract=off"
            return [*c_compiler(), "-O2", "-fPIC", "-std=c11", exact, *width, *self.flags("c")]
        required = [*self.exact_flags, *self.flags("library"), *self.integer_flags]
        return [*self.command, "-O3", "-fPIC", *required, *self.flags("modules"), modules]

    def links(self, flags: Words, program: str = "end\n") -> bool:
        """Say whether a program builds with these flags. With no compiler to ask, assume so."""
        done = _build_probe(self.command, "probe.f90", program, flags)
        return done is None or done.returncode == 0

    def system_libraries(self) -> list[str]:
        """Give the flags of what the companions call, and warn of what is not installed.

        That is left out, so that a program which does not call it still links.
        """
        width = "64" if self.ilp64 else ""
        # A static LAPACK would call the ZDOTC that complex_dots.c has for Intel's programs.
        form = "-l:lib{}.so" if self.family == "intel" else "-l{}"
        libraries = [
            _SystemLibrary(["-lcminpack"], "C05QBF or C05NBF", "libcminpack-dev"),
            _SystemLibrary(
                [form.format(f"lapack{width}"), form.format(f"blas{width}")],
                "the BLAS or LAPACK",
                f"liblapack{width}-dev libblas{width}-dev",
            ),
        ]
        found = []
        for flags, users, packages in libraries:
            if self.links([*shlex.split(os.environ.get("LDFLAGS", "")), *flags]):
                found += flags
            else:
                tell(
                    f"the linker cannot find {' '.join(flags)}, which a program needs if it "
                    f"calls {users}. On Debian or Ubuntu: apt install {packages}"
                )
        return found


def identify(command: list[str]) -> tuple[str, str] | None:
    """Give a compiler's family and version, which are empty if unknown, or None if it is absent."""
    for flag in "--version", "-V":
        try:
            done = _capture([*command, flag])
        except OSError:
            return None
        for family, banner in _BANNERS.items():
            if match := re.search(banner, done.stdout):
                return family, match[1]
    return "", ""


def c_compiler() -> list[str]:
    """Give the command that make would use."""
    return shlex.split(os.environ.get("CC") or "cc")


def archive(objects: Iterable[Path], path: Path) -> None:
    """Make a static library."""
    path.unlink(missing_ok=True)
    run_tool([*shlex.split(os.environ.get("AR") or "ar"), "qcs", path, *objects])


def run_tool(command: Words) -> None:
    """Run one step of a build."""
    try:
        done = _capture(command)
    except OSError as error:
        raise ToolchainError(f"cannot run {command[0]}: {error.strerror}.") from error
    if done.returncode != 0:
        raise ToolchainError(f"this failed:\n{shlex.join(map(str, command))}\n{done.stdout}")


def tell(message: str) -> None:
    """Write to standard error, since a shell may be reading flags from standard output."""
    print(f"nag-compat: {message}", file=sys.stderr)


def _capture(command: Words, folder: str | None = None) -> subprocess.CompletedProcess[str]:
    """Run a tool in an empty folder, since a compiler reads any module file where it runs."""
    with tempfile.TemporaryDirectory() as empty:
        # The compiler may have been named by a relative path.
        tool = Path(command[0]).absolute() if os.sep in str(command[0]) else command[0]
        return subprocess.run(
            [tool, *(word.absolute() if isinstance(word, Path) else word for word in command[1:])],
            cwd=folder or empty,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
        )


def _build_probe(
    command: Words, name: str, program: str, flags: Words = ()
) -> subprocess.CompletedProcess[str] | None:
    # LDFLAGS may name a folder by a relative path.
    flags = [f"-L{Path(f[2:]).absolute()}" if f[:2] == "-L" != f else f for f in map(str, flags)]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, name).write_text(program)
        try:
            return _capture([*command, name, *flags, "-o", "probe"], folder)
        except OSError:
            return None


def _link_folders(verbose_command: Words, name: str, program: str) -> list[Path]:
    """Give the folders in which a compiler has its linker look for libraries."""
    done = _build_probe(verbose_command, name, program)
    folders = re.findall(r'(?<=[\s"])-L(/[^\s"]+)', done.stdout) if done else []
    return [Path(folder).resolve() for folder in folders]


def _find_library(flag: str, folders: list[Path]) -> Path | None:
    names = [flag[3:]] if flag[2] == ":" else [f"lib{flag[2:]}.{kind}" for kind in ("so", "a")]
    return next((f / name for f in folders for name in names if (f / name).exists()), None)
