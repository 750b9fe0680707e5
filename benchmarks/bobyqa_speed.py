"""CPU time per evaluation of E04JCF, of an earlier release of it, and of libnlopt's BOBYQA.

All three visit the same points. The objectives, in bobyqa_speed.c, are the chained Rosenbrock
function and a quartic bowl with active bounds. A solve stops at RHOEND = 1e-6 or after 3000
evaluations. It needs a C compiler, libnlopt and this project's git history.
"""

import math
import subprocess
from pathlib import Path
from typing import NamedTuple

from compiled import c_program
from releases import released_library

RELEASE = "640fea3"
#: For each n, the CPU seconds after which no further round of solves is begun.
SECONDS = {2: 0.5, 4: 0.5, 5: 0.5, 10: 1, 20: 1, 50: 2, 100: 5, 200: 8}
#: The largest n that is also run with the most points allowed, whose cost grows as n**4.
LARGEST_FULL = 20
MAXCAL = 3000


class Timing(NamedTuple):
    """The evaluations in a solve, and the microseconds for each. NaN where nothing was run."""

    evaluations: float = math.nan
    e04jcf: float = math.nan
    release: float = math.nan
    nlopt: float = math.nan


class Row(NamedTuple):
    """The results for one n. NPT is 2 n + 1, but (n + 1)(n + 2)/2 in `full`."""

    n: int
    rosenbrock: Timing
    bowl: Timing
    full: Timing

    @property
    def e04jcf(self) -> float:
        """Our time on the Rosenbrock function."""
        return self.rosenbrock.e04jcf

    @property
    def nlopt(self) -> float:
        """The peer's."""
        return self.rosenbrock.nlopt

    @property
    def speedup(self) -> float:
        """Their ratio."""
        return self.nlopt / self.e04jcf


def measure() -> list[Row]:
    """Time the installed library, which takes about a minute once the release has been built."""
    release = released_library(RELEASE)
    with c_program("bobyqa_speed") as program:
        return [_row(program, release, n) for n in SECONDS]


def _row(program: Path, release: Path, n: int) -> Row:
    def time(objective: str, npt: int) -> Timing:
        command = [program, release, objective, *map(str, (n, npt, MAXCAL, SECONDS[n]))]
        calls, *seconds = map(float, subprocess.check_output(command, text=True).split())
        return Timing(calls, *(1e6 * each for each in seconds))

    full = time("rosenbrock", (n + 1) * (n + 2) // 2) if n <= LARGEST_FULL else Timing()
    return Row(n, time("rosenbrock", 2 * n + 1), time("bowl", 2 * n + 1), full)


def print_table(rows: list[Row]) -> None:
    """Print the table in Markdown. Its last five columns say how many times as fast E04JCF is."""
    print(
        "| n | Evaluations | E04JCF, µs | libnlopt, µs | Over libnlopt | Over libnlopt, bowl"
        f" | Over {RELEASE} | Over {RELEASE}, bowl | Over {RELEASE}, largest NPT |"
    )
    print("|--:" * 9 + "|")
    for n, rosenbrock, bowl, full in rows:
        cells = [f"{n}", f"{rosenbrock.evaluations:.0f}"]
        cells += [f"{rosenbrock.e04jcf:.2f}", f"{rosenbrock.nlopt:.2f}"]
        cells += [_ratio(timing.nlopt, timing.e04jcf) for timing in (rosenbrock, bowl)]
        cells += [_ratio(timing.release, timing.e04jcf) for timing in (rosenbrock, bowl, full)]
        print("|", " | ".join(cells), "|")


def _ratio(theirs: float, ours: float) -> str:
    return "" if math.isnan(ours) else f"{theirs / ours:.2f}x"


if __name__ == "__main__":
    print_table(measure())
