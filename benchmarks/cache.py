"""The results of peers, kept on disk, since they do not change when this project does.

A file's name tells a changed problem, but not a changed peer: then delete that peer's folder.
"""

import argparse
import hashlib
import json
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

FOLDER = Path(__file__).resolve().parents[1] / "build/bench"


def add_option(parser: argparse.ArgumentParser) -> None:
    """Add the flag that names the folder."""
    parser.add_argument(
        "--cache",
        type=Path,
        default=FOLDER,
        help="where peers, their results and data are kept (default: build/bench)",
    )


def fingerprint(*arrays: ArrayLike) -> str:
    """Digest the leading digits of numbers that would change if a problem did."""
    digits = " ".join(f"{number:.5e}" for array in arrays for number in np.ravel(array))
    return hashlib.sha256(digits.encode()).hexdigest()[:12]


def cached(path: Path, compute: Callable[[], Any]) -> Any:
    """Return what this JSON file holds, after computing it if there is no such file."""
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_suffix(f".{os.getpid()}")
        draft.write_text(json.dumps(compute()))
        draft.replace(path)
    return json.loads(path.read_text())
