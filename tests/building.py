"""How the tests compile their Fortran and C programs, and the environment in which those run."""

import hashlib
import os
import re
import shlex
import subprocess
from pathlib import Path

PROGRAMS = Path(__file__).parent / "programs"
FORTRAN = Path(__file__).parents[1] / "fortran"
# The flags of an instrumented library, which the programs that link to it need as well.
EXTRA_FLAGS = shlex.split(os.environ.get("NAG_COMPAT_TEST_FLAGS", ""))


def program_environment(extra=None):
    """Python's sanitizer settings are not a program's: a program is checked for leaks too."""
    inherited = {k: v for k, v in os.environ.items() if k not in ("LD_PRELOAD", "ASAN_OPTIONS")}
    return inherited | (extra or {})


def compile_once(build_once, command):
    """Run a compiler's command, which lacks only `-o`, once in a run, and return what it makes."""
    command = [command[0], "-ffp-contract=off", *EXTRA_FLAGS, *command[1:], "-o", "program"]

    def compile_in(folder):
        done = subprocess.run(
            command, cwd=folder, env=program_environment(), capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr

    digest = hashlib.sha256(repr(command).encode()).hexdigest()[:16]
    return build_once(f"program-{digest}", compile_in) / "program"


def with_internals(program):
    """A program in tests/programs, after the sources of the internal modules that it uses."""
    homes = {
        name: path
        for path in FORTRAN.rglob("*.f90")
        for name in re.findall(r"^module (\w+)$", path.read_text(), re.M)
    }

    def in_order(path):
        for name in re.findall(r"^ *use (nag_compat_\w+)", path.read_text(), re.M):
            yield from in_order(homes[name])
        yield path

    return list(dict.fromkeys(in_order(PROGRAMS / program)))
