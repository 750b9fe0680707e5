"""CPU time per evaluation and memory of E05JBF, beside libnlopt's DIRECT-L.

The objective is a cheap multimodal function in C, and its cost is included. Splits Limit is 150,
Static Limit is out of reach, and the monitor is E05JBK. It needs a C compiler and libnlopt.
"""

import subprocess
from pathlib import Path
from typing import NamedTuple

from compiled import c_program

SOLVERS = {
    "local": "E05JBF",
    "global": "E05JBF, no local searches",
    "direct": "DIRECT-L",
    "small": "E05JBF, default options",
}
#: The solver, n, the limit on evaluations, and the solves in one timing.
CASES = [
    *[(solver, 6, 20_000, 10) for solver in ("local", "global", "direct")],
    *[(solver, 6, 200_000, 1) for solver in ("local", "global", "direct")],
    *[(solver, n, 200_000, 1) for n in (2, 10, 30) for solver in ("local", "global")],
    *[("global", n, 1_000_000, 1) for n in (2, 6, 10, 30)],
    ("local", 6, 1_000_000, 1),
    ("small", 2, 0, 5000),
]
#: Each case is timed this often, in turn with the others, and its least time is kept.
ROUNDS = 3


class Row(NamedTuple):
    """One case. The time is in microseconds per evaluation, and a peer has no boxes."""

    solver: str
    n: int
    evaluations: int
    time: float
    bytes_per_box: float | None


class Figures(NamedTuple):
    """All the cases, and what follows from them."""

    rows: list[Row]
    #: DIRECT-L's time over E05JBF's, for n = 6 and 200,000 evaluations.
    speedup: float
    #: E05JBF's time at 200,000 evaluations over that at 20,000, for n = 6.
    growth: float
    #: A whole solve with n = 2 and default options, in microseconds.
    small_solve: float


def measure() -> Figures:
    """Time the installed library against libnlopt, which takes under a minute."""
    with c_program("mcs_speed") as program:
        rounds = [[_time(program, *case) for case in CASES] for _ in range(ROUNDS)]
    rows = [min(timings, key=lambda row: row.time) for timings in zip(*rounds, strict=True)]
    time = {case[:3]: row.time for case, row in zip(CASES, rows, strict=True)}
    ours = time["local", 6, 200_000]
    return Figures(
        rows,
        speedup=time["direct", 6, 200_000] / ours,
        growth=ours / time["local", 6, 20_000],
        small_solve=rows[-1].time * rows[-1].evaluations,
    )


def _time(program: Path, solver: str, n: int, limit: int, solves: int) -> Row:
    output = subprocess.check_output([program, solver, str(n), str(limit), str(solves)], text=True)
    calls, seconds, boxes, peak = map(float, output.split())
    if calls < limit:
        raise RuntimeError(f"{SOLVERS[solver]} with n = {n} stopped after {calls:g} evaluations")
    # In a short run the memory of the process itself would swamp that of the boxes.
    bytes_per_box = peak / boxes if boxes > 100_000 else None
    return Row(SOLVERS[solver], n, int(calls), 1e6 * seconds / calls, bytes_per_box)


def main() -> None:
    """Print the table in Markdown."""
    figures = measure()
    print("| Solver | n | Evaluations | µs each | Peak bytes a box |\n|---|--:|--:|--:|--:|")
    for solver, n, evaluations, time, size in figures.rows:
        print(f"| {solver} | {n} | {evaluations} | {time:.2f} | {f'{size:.0f}' if size else ''} |")
    print(f"\nAt 200,000 evaluations E05JBF is {figures.speedup:.1f}x as fast as DIRECT-L.")
    print(f"Each evaluation then costs {figures.growth:.2f}x as much as at 20,000.")
    print(f"The small solve takes {figures.small_solve:.0f} µs.")


if __name__ == "__main__":
    main()
