"""CPU time per evaluation of E04JCF and of libnlopt's BOBYQA.

Usage: bobyqa_speed.py [COMPILER...], where each is a value for FC, such as ifx.

Both visit the same points. The objectives, in bobyqa_speed.c, are the chained Rosenbrock function
and a quartic bowl with active bounds. A solve stops at RHOEND = 1e-6 or after 3000 evaluations.
"""

import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from compiled import c_program

#: For each n, the CPU seconds after which no further round of solves is begun.
SECONDS = {2: 0.5, 4: 0.5, 10: 1, 20: 1, 50: 2, 100: 5}
MAXCAL = 3000


class Row(NamedTuple):
    """The evaluations in a solve of the Rosenbrock function, and the microseconds for each."""

    n: int
    evaluations: float
    e04jcf: float
    nlopt: float
    speedup_on_bowl: float

    @property
    def speedup(self) -> float:
        """How many times as fast E04JCF is."""
        return self.nlopt / self.e04jcf


def measure() -> list[Row]:
    """Time the library for the compiler that FC names, which takes half a minute."""
    with c_program("bobyqa_speed") as program:
        return [_row(program, n) for n in SECONDS]


def _row(program: Path, n: int) -> Row:
    def time(objective: str) -> list[float]:
        command = [program, objective, *map(str, (n, MAXCAL, SECONDS[n]))]
        return list(map(float, subprocess.check_output(command, text=True).split()))

    calls, ours, theirs = time("rosenbrock")
    _, ours_on_bowl, theirs_on_bowl = time("bowl")
    return Row(n, calls, 1e6 * ours, 1e6 * theirs, theirs_on_bowl / ours_on_bowl)


def print_table(rows: list[Row]) -> None:
    """Print one compiler's figures in Markdown."""
    print("| n | Evaluations | E04JCF, µs | libnlopt, µs | Speed-up | On the bowl |")
    print("|--:" * 6 + "|")
    for row in rows:
        times = f"{row.evaluations:.0f} | {row.e04jcf:.2f} | {row.nlopt:.2f}"
        print(f"| {row.n} | {times} | {row.speedup:.1f} | {row.speedup_on_bowl:.1f} |")


def compare(compilers: list[str]) -> None:
    """Print each compiler's speed-ups, with those on the bowl in brackets."""
    print("| n |", " | ".join(map(str, SECONDS)), "|")
    print("|---" + "|--:" * len(SECONDS) + "|")
    for compiler in compilers:
        os.environ["FC"] = compiler
        cells = [f"{row.speedup:.1f} ({row.speedup_on_bowl:.1f})" for row in measure()]
        print(f"| {Path(compiler).name} |", " | ".join(cells), "|")


if __name__ == "__main__":
    if sys.argv[1:]:
        compare(sys.argv[1:])
    else:
        print_table(measure())
