"""``nag-compat config``: the flags that build a Fortran or C program with this library."""

import argparse
import sys

from .._records.linking import link_flags
from .toolchain import PACKAGE, Toolchain, ToolchainError, toolchain

__all__ = ["PACKAGE", "add_arguments", "flags", "flags_for", "run"]

_PURPOSES = {
    "fflags": "compile Fortran",
    "cflags": "compile C or C++",
    "record": "link the recorder; put them before the solvers' library",
    "libs": "link Fortran or C; put them after the sources",
}
_CHOICES = {
    "c-library": "NAG's C interface: nag.h, e04jcc, e05jbc and the rest",
    "companions": "C05QBF, C05NBF, E04ABF, E04ABA, E04JYF, X01AAF, the BLAS and LAPACK",
    "ilp64": "64-bit integers, as with -fdefault-integer-8",
}


def flags(
    *, c_library: bool = False, companions: bool = False, ilp64: bool = False
) -> dict[str, list[str]]:
    """Give ``fflags``, ``cflags`` and ``libs`` for FC, less the companions' system libraries."""
    return flags_for(toolchain(ilp64=ilp64), c_library=c_library, companions=companions)


def flags_for(
    tools: Toolchain, *, c_library: bool = False, companions: bool = False
) -> dict[str, list[str]]:
    """Give the same for a compiler that has been chosen.

    The libraries are static: a program then needs no search path, outlives this package, and
    shares its own Fortran run-time library, and so its units, with the routines.
    """
    include = tools.prefix / "include"
    fflags, cflags, names = [f"-I{include}", *tools.integer_flags], [f"-I{include}"], ["nag_compat"]
    if c_library:
        cflags.insert(0, f"-I{include / 'c_library'}")
        names.insert(0, "nag_compat_c_library")
    if companions:
        fflags = [f"-I{include / 'companions'}", *fflags, *tools.flags("callers")]
        names.insert(0, "nag_compat_companions")
    if tools.ilp64:
        cflags.append("-DNAG_COMPAT_ILP64")
    if tools.prefix == PACKAGE:
        libs = [f"-L{PACKAGE / 'lib'}", *(f"-l{name}" for name in names)]
    else:
        # By path, since an earlier -L could lead to other libraries of the same names.
        libs = [str(tools.prefix / "lib" / f"lib{name}.a") for name in names]
    return {"fflags": fflags, "cflags": cflags, "libs": libs + tools.runtime}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's options."""
    for name, purpose in _PURPOSES.items():
        parser.add_argument(f"--{name}", action="store_true", help=f"flags to {purpose}")
    group = parser.add_argument_group("choices", "Give the same ones to compile and to link.")
    for name, gain in _CHOICES.items():
        group.add_argument(f"--{name}", action="store_true", help=gain)


def run(args: argparse.Namespace) -> int:
    """Print the flags that were asked for on one line or, if none were, all with their names."""
    wanted = [name for name in _PURPOSES if getattr(args, name)]
    shown = wanted or ["fflags", "cflags", "libs"]
    try:
        # The recorder is C, and serves every compiler and both widths of integer.
        found = {} if shown == ["record"] else _chosen_flags(args, "libs" in shown)
    except ToolchainError as error:
        _warn(str(error))
        return 1
    if args.record:
        found["record"] = link_flags(PACKAGE, args.ilp64)
        if args.c_library:
            _warn("the recorder sees E04JCF and E05JBF, but not e04jcc or e05jbc.")
    if wanted:
        print(*(flag for name in wanted for flag in found[name]))
    else:
        for name in shown:
            print(f"--{name:<7}", *found[name])
    return 0


def _chosen_flags(args: argparse.Namespace, is_linking: bool) -> dict[str, list[str]]:
    tools = toolchain(ilp64=args.ilp64)
    found = flags_for(tools, c_library=args.c_library, companions=args.companions)
    if args.companions and is_linking:
        at = len(found["libs"]) - len(tools.runtime)
        found["libs"][at:at] = tools.system_libraries()
    return found


def _warn(message: str) -> None:
    print(f"nag-compat config: {message}", file=sys.stderr)
