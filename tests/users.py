"""What a user's shell and programs do, for the tests of installing and linking."""

import os
import re
import subprocess
import sys
from pathlib import Path

from calls import solve

import nag_compat as nc

ROOT = Path(__file__).parents[1]
CONSUMER = ROOT / "tests/install/consumer"
#: The PYTHONPATH with which another process imports the tests' helpers and problems.
HELPERS = f"{ROOT / 'tests'}{os.pathsep}{ROOT / 'benchmarks'}"
#: The compilers of `make test-compilers`.
COMPILERS = "gfortran-8", "gfortran-newest", "ifx", "flang"
#: Where meson, ninja, cmake and patchelf are.
TOOLS = Path(sys.executable).parent


def shell(command, folder, **variables):
    """Run a shell command that must succeed, and return its output."""
    ours = ("PYTHON", "MAKE", "WERROR")
    environment = {k: v for k, v in os.environ.items() if not k.startswith(ours)}
    environment["PATH"] = f"{TOOLS}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-euo", "pipefail", "-c", command],
        cwd=folder,
        env=environment | {name: str(value) for name, value in variables.items()},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, f"{command}\n{done.stdout}{done.stderr}"
    return done.stdout


def other_gfortran(folder):
    """A compiler that is not the package's. It is quick, since it does not optimise."""
    path = folder / "gfortran-99"
    path.write_text(
        '#!/bin/sh\n[ "$1" != --version ] || exec echo "GNU Fortran (GCC) 99.1.0"\n'
        'exec gfortran "$@" -O0\n'
    )
    path.chmod(0o755)
    return path


def public_symbols(archive):
    """The names that a static library defines, other than those with our prefix."""
    listing = shell(f"nm -g --defined-only {archive}", ROOT)
    names = re.findall(r"^\w+ \w (\S+)$", listing, re.M)
    return sorted(name for name in names if not re.fullmatch(r"(__)?nag_compat_\w+", name))


def check_caller(output):
    """legacy.f and its two translations must print the very numbers that Python gets."""
    local, best = solve(nc.e04jcf), solve(nc.e05jbf)
    expected = [*local.x, local.f, *best.x, best.obj, 2.0**-53, 1]
    assert [float(word) for word in output.split()] == expected
