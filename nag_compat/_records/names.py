"""The files that the recorder makes from one name, as recorder/choice.c chooses them."""

import os
import re
from pathlib import Path

_RANK_VARIABLES = ("OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMI_ID", "PMIX_RANK", "SLURM_PROCID")
_COUNT_VARIABLES = ("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS")


def family(path: Path) -> dict[Path, int]:
    """List the files that have this name, those of further runs and ranks too, with their ranks."""
    pattern = re.compile(re.escape(path.name) + r"(?:\.rank(\d+))?(?:\.run\d+)?")
    try:
        matches = {other: pattern.fullmatch(other.name) for other in sorted(path.parent.iterdir())}
    except OSError:
        return {}
    return {other: int(match[1] or 0) for other, match in matches.items() if match}


def own_name(path: Path) -> Path:
    """Give the first name that this process's rank records in."""
    rank = _first_set(_RANK_VARIABLES)
    return path.with_name(f"{path.name}.rank{rank}") if rank else path


def own_files(path: Path) -> list[Path]:
    """List the files of a name, but not those of other ranks that were launched with this process.

    Slurm gives a batch script the rank 0, though it is alone and may launch the ranks itself.
    """
    rank, count = _first_set(_RANK_VARIABLES) or 0, _first_set(_COUNT_VARIABLES)
    if count is None and _first_set(_RANK_VARIABLES[:-1]) is None:
        count = 1
    return [
        other
        for other, owner in family(path).items()
        if owner == rank or (rank == 0 and count is not None and owner >= count)
    ]


def _first_set(names: tuple[str, ...]) -> int | None:
    value = next((os.environ[name] for name in names if name in os.environ), "")
    return int(value) if value.isdecimal() else None
