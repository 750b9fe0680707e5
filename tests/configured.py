"""Programs and shared libraries that are built with one of the choices of `nag-compat config`."""

import ctypes
import hashlib
import subprocess

from conftest import EXTRA_FLAGS, program_environment

from nag_compat._cli.config import PACKAGE, flags

SYSTEM_LIBRARIES = {"c_library": [], "companions": ["-lcminpack", "-llapack", "-lblas"]}


def build_with(build_once, choice, command):
    """Finish a command that names a compiler and its sources, and return what it makes."""
    chosen = flags(**{choice: True})
    command = [*command, "-ffp-contract=off", *EXTRA_FLAGS, "-o", "built"]
    command += chosen["fflags" if command[0] == "gfortran" else "cflags"]
    command += chosen["libs"] + SYSTEM_LIBRARIES[choice]

    def compile_in(folder):
        done = subprocess.run(
            command, cwd=folder, env=program_environment(), capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr

    digest = hashlib.sha256(repr(command).encode()).hexdigest()[:16]
    return build_once(f"{choice}-{digest}", compile_in) / "built"


def load(build_once, choice):
    """The whole library of a choice, for tests to call through ctypes."""
    archive = PACKAGE / f"lib/libnag_compat_{choice}.a"
    command = ["cc", "-shared", "-Wl,--whole-archive", archive, "-Wl,--no-whole-archive"]
    return ctypes.CDLL(build_with(build_once, choice, command))
