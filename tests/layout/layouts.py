"""The layouts that the tests share, and a mock of the old library with a program linked to it."""

import shutil
from pathlib import Path

from users import shell

HERE = Path(__file__).parent
#: gfortran's flag for each folder's integers.
WIDTHS = {"lp64": "", "ilp64": "-fdefault-integer-8"}
#: What solves.f90 prints, given the number of bits in an integer and a Static Limit.
SOLVED = "0 1.0000 2.0000\n0 1.0000 2.0000\n{} {}\n"


def shared_layout(build_once, *choices, **variables):
    """Make a layout once in a run. No test may change it."""
    name = "-".join(["layout", *choices, *(Path(value).name for value in variables.values())])
    command = f"nag-compat layout nag {' '.join(choices)}"
    return build_once(name, lambda folder: shell(command, folder, **variables)) / "nag"


def solved(width="lp64", limit=6):
    return SOLVED.format(64 if width == "ilp64" else 32, limit)


def old_binary(compiler, folder, soname, more=""):
    """Build solves.f90 as `prog`, against a shared library that is then lost."""
    (folder / "old").mkdir()
    shell(f"{compiler} -shared -fPIC {HERE}/mock.f90 -Wl,-soname,{soname} -o old/{soname}", folder)
    shell(f"{compiler} {HERE}/solves.f90 old/{soname} {more} -o prog", folder)
    assert "mock" in shell("! ./prog 2>&1", folder, LD_LIBRARY_PATH="old")
    shutil.rmtree(folder / "old")
    (folder / "options").write_text("Begin\nStatic Limit = 8\nEnd\n")
