"""CPU time per evaluation of E04JCF and of libnlopt's BOBYQA, which visit the same points.

The objective is the chained Rosenbrock function in C, NPT is 2 n + 1, and a solve stops at
RHOEND = 1e-6 or after 3000 evaluations. It needs a C compiler and libnlopt.
"""

import subprocess
from pathlib import Path
from typing import NamedTuple

from compiled import c_program

#: For each n, the CPU seconds after which no further pair of solves is begun.
SECONDS = {2: 1, 4: 1, 10: 1, 20: 1, 50: 3, 100: 8, 200: 16}
MAXCAL = 3000


class Row(NamedTuple):
    """The result for one n. Times are in microseconds per evaluation."""

    n: int
    evaluations: int
    e04jcf: float
    nlopt: float
    speedup: float


def measure() -> list[Row]:
    """Time the installed library against libnlopt, which takes under a minute."""
    with c_program("bobyqa_speed") as program:
        return [_time(program, n, seconds) for n, seconds in SECONDS.items()]


def _time(program: Path, n: int, seconds: int) -> Row:
    output = subprocess.check_output([program, str(n), str(MAXCAL), str(seconds)], text=True)
    calls, ours, peer_calls, peer = map(float, output.split())
    if calls != peer_calls:
        raise RuntimeError(f"n = {n}: E04JCF made {calls:g} calls and libnlopt {peer_calls:g}")
    return Row(n, int(calls), 1e6 * ours, 1e6 * peer, peer / ours)


def print_table(rows: list[Row]) -> None:
    """Print the table in Markdown."""
    print("| n | Evaluations | E04JCF, µs | libnlopt, µs | Speed-up |\n|--:|--:|--:|--:|--:|")
    for n, evaluations, ours, peer, speedup in rows:
        print(f"| {n} | {evaluations} | {ours:.2f} | {peer:.2f} | {speedup:.1f}x |")


if __name__ == "__main__":
    print_table(measure())
