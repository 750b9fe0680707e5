"""Build a benchmark's C program against the installed library, for the compiler that FC names."""

import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from nag_compat._cli.config import flags


@contextmanager
def c_program(name: str) -> Iterator[Path]:
    """Give the path of the program made from the C file of this name, while it exists."""
    source = Path(__file__).with_name(f"{name}.c")
    chosen = flags()
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder) / name
        compiler = ["cc", "-O2", "-ffp-contract=off", *chosen["cflags"]]
        libraries = [*chosen["libs"], "-l:libnlopt.so.0"]
        subprocess.run([*compiler, source, *libraries, "-o", program], check=True)
        yield program
