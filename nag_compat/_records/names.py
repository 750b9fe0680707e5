"""The files that the recorder makes from one name, as fortran/recorder/choice.c chooses them."""

import os
import re
from pathlib import Path

_RANK_VARIABLES = ("OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "SLURM_PROCID")


def rank_suffix() -> str | None:
    """Give what this process's MPI rank adds to the name, or None if it has no rank."""
    rank = next((os.environ[name] for name in _RANK_VARIABLES if name in os.environ), None)
    if rank is None:
        return None
    return f".rank{int(rank)}" if rank.isdecimal() and int(rank) else ""


def family(path: Path, *, ranks: bool = True) -> list[Path]:
    """List the files that have this name, and those of further runs and of other ranks."""
    pattern = re.escape(path.name) + (r"(\.rank\d+)?" if ranks else "") + r"(\.run\d+)?"
    try:
        return sorted(other for other in path.parent.iterdir() if re.fullmatch(pattern, other.name))
    except OSError:
        return []
