"""Usage: compiler_cache.py CACHE GFORTRAN ARGUMENT...

Compile one Fortran file as meson asks, unless that object is in the folder CACHE already. The
tests install the library in every documented way, and ccache does not take Fortran.

gfortran's front end always runs. It writes the module files, fails if anything is missing, and
lists the files that it read. Only the generation of code, which takes the time, is ever saved.
"""

import fcntl
import hashlib
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

LINE_MARKER = re.compile(rb'^# \d+ ".*"$', re.M)


def fingerprint(command):
    """A hash of all that decides the object but where its inputs lie, or None if it is unknown."""
    scan = subprocess.run([*command, "-cpp", "-M"], capture_output=True, text=True)
    if scan.returncode != 0:
        return None
    inputs = shlex.split(scan.stdout.replace("\\\n", " ").partition(": ")[2])
    source = command[-1]
    has_macros = "-cpp" in command or not source.endswith(".f90")
    ignored = ("-I", "-J") if has_macros else ("-I", "-J", "-D")
    flags = [word for word in command[:-1] if not word.startswith(ignored)]
    contents = [LINE_MARKER.sub(b"", Path(name).read_bytes()) for name in [source, *inputs]]
    return hashlib.sha256(repr((flags, Path(source).name, contents)).encode()).hexdigest()


def main(cache, *command):
    at = command.index("-o")
    output = command[at + 1]
    key = fingerprint(command[:at] + command[at + 2 :])
    if key is None:
        return subprocess.call(command)
    kept = Path(cache, key)
    with kept.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if kept.exists():
            shutil.copyfile(kept, output)
            return 0
        status = subprocess.call(command)
        if status == 0:
            shutil.copyfile(output, kept.with_suffix(".part")).rename(kept)
        return status


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
