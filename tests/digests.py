"""Digests of every point that the solvers evaluate. `make digests` stores them in digests.txt."""

import tempfile

from exits import FUZZ_BASE, TRAPS
from users import ROOT, shell

STORED = ROOT / "tests/digests.txt"
PROGRAMS = ROOT / "tests/programs"
#: A hostile problem may overflow in BOBYQA, so only the others run with traps.
RUNS = [
    ("bobyqa", TRAPS, "1 1000 ordinary"),
    ("bobyqa", [], "1 1000 hostile"),
    ("mcs", TRAPS, "1 300 ordinary"),
    ("mcs", TRAPS, "1 300 hostile"),
    ("strong", TRAPS, "1 60"),
]


def digests(folder, libs="$(nag-compat config --libs)"):
    """Run the fuzzing programs with a library from any compiler.

    The programs themselves are always gfortran's, since other compilers may evaluate their
    expressions in another order, and so draw other problems.
    """
    compiler = "gfortran -ffp-contract=off $(nag-compat config --fflags)"
    base = " ".join(str(PROGRAMS / name) for name in [*FUZZ_BASE, "fuzz_global.f90"])
    script = [f'compiler="{compiler}"; libs="{libs}"', f"$compiler -c {base}"]
    for solver, flags, arguments in RUNS:
        script += [
            f"$compiler {' '.join(flags)} {PROGRAMS}/{solver}_fuzz.f90 *.o $libs",
            f"echo {solver} {arguments}: $(./a.out {arguments})",
        ]
    return shell("\n".join(script), folder)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        STORED.write_text(digests(scratch))
