"""``nag-compat config``: the flags that build a Fortran or C program with this library."""

import argparse
import json
import os
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from .. import _fortran
from .._records.linking import link_flags

#: The installed package, which also holds the library, its module files and the examples.
PACKAGE = Path(str(_fortran.__file__)).parent

_COMPILER = json.loads((PACKAGE / "lib/compiler.json").read_text())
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


class _SystemLibrary(NamedTuple):
    flags: list[str]
    users: str
    debian_packages: str


def flags(
    *, c_library: bool = False, companions: bool = False, ilp64: bool = False
) -> dict[str, list[str]]:
    """Give ``fflags``, ``cflags`` and ``libs``, less the system's libraries for the companions.

    The libraries are static: a program then needs no search path, outlives this package, and
    shares its own Fortran run-time library, and so its units, with the routines.
    """
    prefix = PACKAGE / "ilp64" if ilp64 else PACKAGE
    include = prefix / "include"
    fflags, cflags, names = [f"-I{include}"], [f"-I{include}"], ["nag_compat"]
    if c_library:
        cflags.insert(0, f"-I{include / 'c_library'}")
        names.insert(0, "nag_compat_c_library")
    if companions:
        fflags.insert(0, f"-I{include / 'companions'}")
        names.insert(0, "nag_compat_companions")
    if ilp64:
        fflags += _COMPILER["ilp64"].split()
        cflags.append("-DNAG_COMPAT_ILP64")
        # By path, since an earlier -L could lead to the 32-bit libraries of the same names.
        libs = [str(prefix / "lib" / f"lib{name}.a") for name in names]
    else:
        libs = [f"-L{prefix / 'lib'}", *(f"-l{name}" for name in names)]
    return {"fflags": fflags, "cflags": cflags, "libs": libs + _COMPILER["runtime"].split()}


#: The flags with nothing chosen.
FLAGS = flags()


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
    shown = wanted or list(FLAGS)
    if args.ilp64 and shown != ["record"] and not (PACKAGE / "ilp64").exists():
        _warn("this package was built without the 64-bit libraries (bundle_ilp64).")
        return 1
    found = flags(c_library=args.c_library, companions=args.companions, ilp64=args.ilp64)
    if args.record:
        found["record"] = link_flags(PACKAGE, args.ilp64)
        if args.c_library:
            _warn("the recorder sees E04JCF and E05JBF, but not e04jcc or e05jbc.")
    if args.companions and "libs" in shown:
        at = len(found["libs"]) - len(_COMPILER["runtime"].split())
        found["libs"][at:at] = _system_flags(args.ilp64)
    if wanted:
        print(*(flag for name in wanted for flag in found[name]))
    else:
        for name in shown:
            print(f"--{name:<7}", *found[name])
    return 0


def _system_flags(ilp64: bool) -> list[str]:
    """Leave out what is not installed, so that a program which does not call it still links."""
    width = "64" if ilp64 else ""
    libraries = [
        _SystemLibrary(["-lcminpack"], "C05QBF or C05NBF", "libcminpack-dev"),
        _SystemLibrary(
            [f"-llapack{width}", f"-lblas{width}"],
            "the BLAS or LAPACK",
            f"liblapack{width}-dev libblas{width}-dev",
        ),
    ]
    found = []
    for library in libraries:
        if _linker_finds(library.flags):
            found += library.flags
        else:
            _warn(
                f"the linker cannot find {' '.join(library.flags)}, which a program needs if it "
                f"calls {library.users}. On Debian or Ubuntu: apt install {library.debian_packages}"
            )
    return found


def _linker_finds(libraries: list[str]) -> bool:
    """Link an empty program as make would. With no compiler to ask, assume the best."""
    compiler = shlex.split(os.environ.get("FC") or "gfortran")
    search = shlex.split(os.environ.get("LDFLAGS", ""))
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "probe.f90")
        source.write_text("end\n")
        command = [*compiler, str(source), *search, *libraries, "-o", str(Path(folder, "probe"))]
        try:
            return subprocess.run(command, capture_output=True).returncode == 0
        except OSError:
            return True


def _warn(message: str) -> None:
    print(f"nag-compat config: {message}", file=sys.stderr)
