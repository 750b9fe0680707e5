"""The library for the user's Fortran compiler, whichever compiler built the package.

Module files, Fortran units and the run-time library all belong to one compiler. So for any other,
the library is compiled again from the sources in the package.
"""

import os
import shlex
from dataclasses import dataclass
from pathlib import Path

from .cache import cached_library
from .compiler import Compiler, ToolchainError, archive, c_compiler, identify, run_tool
from .installed import BUILT_WITH, PACKAGE

__all__ = [
    "PACKAGE",
    "Toolchain",
    "ToolchainError",
    "archive",
    "c_compiler",
    "run_tool",
    "toolchain",
]

_USUAL_NAMES = {"intel": "ifx"}


@dataclass(frozen=True)
class Toolchain(Compiler):
    """A compiler, with the folder that holds its ``lib`` and ``include``."""

    prefix: Path
    #: Whether the compiler is on this machine. If not, the library is the package's own.
    is_present: bool


def toolchain(*, ilp64: bool = False) -> Toolchain:
    """Give the compiler that FC names or, without FC, the package's, and the library for it."""
    compiler, is_present = _chosen_compiler(ilp64)
    prefix = PACKAGE / "ilp64" if ilp64 else PACKAGE
    if not (compiler.is_like_the_packages and prefix.is_dir()):
        if not is_present:
            raise ToolchainError(
                "this package was built without the 64-bit libraries (bundle_ilp64), and there is "
                "no Fortran compiler to make them. Set FC to one."
            )
        _check_supported(compiler)
        prefix = cached_library(compiler)
    return Toolchain(compiler.command, compiler.family, compiler.version, ilp64, prefix, is_present)


def _chosen_compiler(ilp64: bool) -> tuple[Compiler, bool]:
    """Give the compiler, and say whether it is on this machine."""
    own = BUILT_WITH["family"], BUILT_WITH["version"]
    try:
        given = shlex.split(os.environ.get("FC", ""))
    except ValueError as error:
        raise ToolchainError(f"FC is not a command: {error}.") from error
    usual = [_USUAL_NAMES.get(own[0], own[0])]
    for command in [given] if given else [BUILT_WITH["command"], usual]:
        if identity := identify(command):
            compiler = Compiler(command, *identity, ilp64)
            if not compiler.family and _reads_our_modules(compiler):
                compiler = Compiler(command, *own, ilp64)
            return compiler, True
    if given:
        raise ToolchainError(f"FC is {shlex.join(given)}, which cannot be run.")
    return Compiler(usual, *own, ilp64), False


def _reads_our_modules(compiler: Compiler) -> bool:
    """Recognise the package's compiler behind a wrapper that does not give its name."""
    return compiler.links([f"-I{PACKAGE / 'include'}"], "use nag_library\nend\n")


def _check_supported(compiler: Compiler) -> None:
    if not compiler.exact_flags:
        command = shlex.join(compiler.command)
        raise ToolchainError(
            f"{command} is not gfortran, ifx, flang or nagfor, so its flags are not known. Set FC "
            f"to one of those, or install the package again from source with this FC."
        )
    for least in compiler.flags("least"):
        if int(compiler.version.partition(".")[0]) < int(least):
            raise ToolchainError(
                f"nag_compat needs {compiler.family} {least} or later, and this is "
                f"{compiler.version}. Set FC to a newer one."
            )
