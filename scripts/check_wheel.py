"""Check that the installed wheel solves problems without the system's Fortran libraries.

The machine that built the wheel has those libraries, so it is not enough that the wheel loads.
"""

import sys
from pathlib import Path

from nag_compat.optimize import bobyqa, mcs


def fortran_libraries() -> set[Path]:
    """Return the files of gfortran's run-time library that this process has loaded."""
    mappings = Path("/proc/self/maps").read_text().splitlines()
    files = {Path(line.split(maxsplit=5)[-1]) for line in mappings}
    return {file for file in files if file.name.startswith(("libgfortran", "libquadmath"))}


def main() -> None:
    """Exit with a message at the first fault."""
    for result in (bobyqa(lambda x: x @ x, [1, 2]), mcs(lambda x: x @ x, [(-1, 2)] * 2)):
        if not (result.success and result.fun < 1e-10):
            sys.exit(f"The wheel did not find the minimum of a sphere:\n{result}")
    libraries = fortran_libraries()
    for library in libraries:
        if not library.is_relative_to(Path(sys.prefix).resolve()):
            sys.exit(f"The wheel needs the system's {library}.")
    if not any(library.parent.name == "nag_compat.libs" for library in libraries):
        sys.exit("The wheel does not carry gfortran's run-time library.")


if __name__ == "__main__":
    main()
