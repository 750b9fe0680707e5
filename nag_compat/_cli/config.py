"""``nag-compat config``: the flags that build a Fortran or C program with this library."""

import argparse
from pathlib import Path

from .. import _fortran

#: The installed package, which also holds the library, its module files and the examples.
PACKAGE = Path(str(_fortran.__file__)).parent

_INCLUDE = [f"-I{PACKAGE / 'include'}"]

#: The library is static: a program then needs no search path, outlives this package, and shares
#: its own Fortran run-time library, and so its units, with the routines.
FLAGS = {
    "fflags": _INCLUDE,
    "cflags": _INCLUDE,
    "libs": [f"-L{PACKAGE / 'lib'}", "-lnag_compat", "-lgfortran", "-lm"],
}
_PURPOSES = {
    "fflags": "compile Fortran",
    "cflags": "compile C",
    "libs": "link Fortran or C; put them after the sources",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's options."""
    for name, purpose in _PURPOSES.items():
        parser.add_argument(f"--{name}", action="store_true", help=f"flags to {purpose}")


def run(args: argparse.Namespace) -> int:
    """Print the flags that were asked for on one line or, if none were, all with their names."""
    wanted = [name for name in FLAGS if getattr(args, name)]
    if wanted:
        print(*(flag for name in wanted for flag in FLAGS[name]))
    else:
        for name, flags in FLAGS.items():
            print(f"--{name:<7}", *flags)
    return 0
