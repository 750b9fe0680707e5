"""Earlier releases to compare with. The first use of each builds it from the git history."""

import os
import subprocess
import sys
import sysconfig
from pathlib import Path

from cache import FOLDER

PROJECT = Path(__file__).resolve().parents[1]


def _unpack(commit: str, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    archive = subprocess.check_output(["git", "archive", commit], cwd=PROJECT)
    subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)


def _build(command: list[str], folder: Path, **variables: str) -> None:
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    environment = os.environ | {"PATH": path} | variables
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    if done.returncode != 0:
        raise RuntimeError(f"{folder.name} could not be built:\n{done.stdout}{done.stderr}")


def released_library(commit: str) -> Path:
    """Give the shared library of this commit."""
    folder = FOLDER / commit
    library = folder / "build/fortran/libnag_compat.so"
    if not library.exists():
        _unpack(commit, folder)
        for command in (["meson", "setup", "build"], ["meson", "compile", "-C", "build"]):
            # With -Bsymbolic its calls of itself are direct, as they are in the static library.
            _build(command, folder, LDFLAGS="-Wl,-Bsymbolic")
    return library


def released_package(commit: str, cache: Path = FOLDER) -> Path:
    """Give a folder for PYTHONPATH that holds the Python package of this commit."""
    folder = cache.resolve() / commit
    site = folder / "site"
    if not (site / "nag_compat").exists():
        _unpack(commit, folder)
        pip = [sys.executable, "-m", "pip", "install", "--no-build-isolation", "--no-deps"]
        if "bundle_ilp64" in (folder / "meson_options.txt").read_text():
            pip.append("-Csetup-args=-Dbundle_ilp64=false")
        _build([*pip, "--target", str(site), "."], folder)
    return site
