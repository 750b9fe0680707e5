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


def _build(command: list[str], folder: Path) -> None:
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    environment = os.environ | {"PATH": path}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    if done.returncode != 0:
        raise RuntimeError(f"{folder.name} could not be built:\n{done.stdout}{done.stderr}")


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
