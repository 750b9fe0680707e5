"""Programs and shared libraries that are built with one of the choices of `nag-compat config`."""

import ctypes

from building import compile_once

from nag_compat._cli.config import PACKAGE, flags

SYSTEM_LIBRARIES = {"c_library": [], "companions": ["-lcminpack", "-llapack", "-lblas"]}


def build_with(build_once, choice, command):
    """Finish a command that names a compiler and its sources, and return what it makes."""
    chosen = flags(**{choice: True})
    compiling = chosen["fflags" if command[0] == "gfortran" else "cflags"]
    linking = chosen["libs"] + SYSTEM_LIBRARIES[choice]
    return compile_once(build_once, [*command, *compiling, *linking])


def load(build_once, choice):
    """The whole library of a choice, for tests to call through ctypes."""
    archive = PACKAGE / f"lib/libnag_compat_{choice}.a"
    command = ["cc", "-shared", "-Wl,--whole-archive", archive, "-Wl,--no-whole-archive"]
    return ctypes.CDLL(build_with(build_once, choice, command))
