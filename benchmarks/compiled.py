"""Build a benchmark's C program against the installed library, and releases to compare with."""

import os
import subprocess
import sysconfig
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from nag_compat._cli.config import FLAGS

PROJECT = Path(__file__).resolve().parents[1]


@contextmanager
def c_program(name: str) -> Iterator[Path]:
    """Give the path of the program made from the C file of this name, while it exists."""
    source = Path(__file__).with_name(f"{name}.c")
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder) / name
        compiler = ["cc", "-O2", "-ffp-contract=off", *FLAGS["cflags"]]
        libraries = [*FLAGS["libs"], "-l:libnlopt.so.0", "-ldl"]
        subprocess.run([*compiler, source, *libraries, "-o", program], check=True)
        yield program


def released_library(commit: str) -> Path:
    """Give the shared library of this commit. The first call builds it from the git history."""
    folder = PROJECT / "build/bench" / commit
    library = folder / "build/fortran/libnag_compat.so"
    if library.exists():
        return library
    folder.mkdir(parents=True, exist_ok=True)
    archive = subprocess.check_output(["git", "archive", commit], cwd=PROJECT)
    subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    # With -Bsymbolic its calls of itself are direct, as they are in the static library.
    environment = os.environ | {"PATH": path, "LDFLAGS": "-Wl,-Bsymbolic"}
    for command in (["meson", "setup", "build"], ["meson", "compile", "-C", "build"]):
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
        if done.returncode != 0:
            raise RuntimeError(f"{commit} could not be built:\n{done.stdout}{done.stderr}")
    return library
