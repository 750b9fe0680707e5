"""What recording adds to each call of a cheap objective, and what verifying a million costs.

The same program runs with and without NAG_COMPAT_RECORD, by turns, and the fastest run of each
counts. The record goes in the system's temporary folder.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from nag_compat._cli.config import PACKAGE, flags
from nag_compat._records.linking import link_flags

#: The routine, n, and the calls in a run, which repeats the solve.
CASES = [
    ("e04jcf", 2, 400_000),
    ("e04jcf", 10, 200_000),
    ("e05jbf", 2, 400_000),
    ("e05jbf", 10, 400_000),
    ("e05jbf", 30, 300_000),
]
#: The mode of the program, n and the calls. "one" makes them all in one solve of E05JBF.
RECORDS = [("e04jcf", 2, 1_000), ("e04jcf", 2, 1_000_000), ("one", 10, 1_000_000)]
TURNS = 5


class Cost(NamedTuple):
    """Microseconds per call of OBJFUN."""

    routine: str
    n: int
    unrecorded: float
    added_cpu: float
    added_wall: float


def _run(program: Path, case: tuple[str, int, int], record: Path | None) -> list[float]:
    """Give the wall-clock and the CPU microseconds per call."""
    if record:
        record.unlink(missing_ok=True)
    environment = {**os.environ, "NAG_COMPAT_RECORD": str(record or "")}
    output = subprocess.check_output([program, *map(str, case)], env=environment)
    return [1e6 * float(word) for word in output.split()[1:]]


def _cost(program: Path, case: tuple[str, int, int], record: Path) -> Cost:
    turns = [_run(program, case, None) + _run(program, case, record) for _ in range(TURNS)]
    wall, cpu, recorded_wall, recorded_cpu = map(min, zip(*turns, strict=True))
    return Cost(case[0], case[1], cpu, recorded_cpu - cpu, recorded_wall - wall)


def _usage(command: list[str]) -> tuple[float, float]:
    """Give the CPU seconds and peak megabytes of a command. The peak is at least this script's."""
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main() -> None:
    """Print both tables in Markdown, which takes about two minutes."""
    with tempfile.TemporaryDirectory() as folder:
        program, record = Path(folder, "program"), Path(folder, "run.rec")
        source = Path(__file__).with_suffix(".c")
        libraries = [*link_flags(PACKAGE, False), *flags()["libs"]]
        subprocess.run(
            ["cc", "-O2", *flags()["cflags"], source, *libraries, "-o", program], check=True
        )

        print("| Routine | n | Unrecorded, µs | Added CPU, µs | Added wall clock, µs |")
        print("|---|--:|--:|--:|--:|")
        for case in CASES:
            routine, n, *times = _cost(program, case, record)
            print(f"| {routine.upper()} | {n} |", *(f"{time:.1f} |" for time in times), flush=True)

        print("\n| Program | n | Calls | Record, MB | verify, s | verify, MB | The program, MB |")
        print("|---|--:|--:|--:|--:|--:|--:|")
        for case in RECORDS:
            _, alone = _usage([str(program), *map(str, case)])
            _run(program, case, record)
            seconds, memory = _usage([sys.executable, "-m", "nag_compat", "verify", str(record)])
            size = record.stat().st_size / 2**20
            cells = [*case, f"{size:.0f}", f"{seconds:.1f}", f"{memory:.0f}", f"{alone:.0f}"]
            print("|", *(f"{cell} |" for cell in cells))


if __name__ == "__main__":
    main()
