"""What the Python layer costs, and how compiled objectives scale over two threads."""

import statistics
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from numba import cfunc, types

import nag_compat as nc

ROUNDS = 15

OBJECTIVES: dict[str, Callable[..., Any]] = {
    "quadratic": lambda n, x, f, iuser, ruser, inform: (x[0] - 1) ** 2 + x[1] ** 2,
    "Rosenbrock": lambda n, x, f, iuser, ruser, inform: (
        100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2
    ),
}


def _solve(objfun: Any, start: Any, bl: Any, bu: Any, maxcal: int = 500) -> int:
    n = len(start)
    return nc.e04jcf(
        objfun, n, 2 * n + 1, start.copy(), bl, bu, 0.5, 1e-6, nc.e04jcp, maxcal,
        None, None, None, None, 1,
    ).nf  # fmt: skip


def _seconds(work: Callable[[], object], repeats: int, clock: Callable[[], float]) -> float:
    start = clock()
    for _ in range(repeats):
        work()
    return (clock() - start) / repeats


def overhead(objfun: Callable[..., Any]) -> dict[str, float]:
    """Time whole two-variable solves against the same callbacks made in a bare loop."""
    problem = np.array([-1.2, 1.0]), np.full(2, -5.0), np.full(2, 5.0)
    calls: list[tuple[Any, ...]] = []

    def record(*arguments: Any) -> Any:
        calls.append(arguments)
        return objfun(*arguments)

    def bare_loop() -> None:
        for arguments in calls:
            objfun(*arguments)

    _solve(record, *problem)
    pairs = [
        (
            _seconds(lambda: _solve(objfun, *problem), 200, time.process_time),
            _seconds(bare_loop, 200, time.process_time),
        )
        for _ in range(ROUNDS)
    ]
    return {
        "calls": len(calls),
        "solve_us": 1e6 * statistics.median(solve for solve, _ in pairs),
        "bare_us": 1e6 * statistics.median(bare for _, bare in pairs),
        "ratio": statistics.median(solve / bare for solve, bare in pairs),
    }


def _chained_rosenbrock(n: Any, x: Any, f: Any, iuser: Any, ruser: Any, inform: Any) -> None:
    f[0] = 0.0
    for i in range(n[0] - 1):
        f[0] += 4 * (x[i + 1] - x[i] ** 2) ** 2 + (1 - x[i]) ** 2


def thread_speed_up() -> float:
    """Return the wall time of a batch of compiled solves in one thread over that in two."""
    ints, reals = types.CPointer(types.intc), types.CPointer(types.float64)
    objfun = cfunc(types.void(ints, reals, reals, ints, reals, ints))(_chained_rosenbrock)
    problem = np.full(30, -1.0), np.full(30, -5.0), np.full(30, 5.0)

    def batch(threads: int) -> float:
        with ThreadPoolExecutor(threads) as pool:
            return _seconds(
                lambda: list(pool.map(lambda _: _solve(objfun, *problem, 2000), range(16))),
                1,
                time.perf_counter,
            )

    return statistics.median(batch(1) / batch(2) for _ in range(ROUNDS))


def main() -> None:
    """Print the figures as a Markdown table."""
    print("| Objective | Calls | Whole solve, µs | Bare loop, µs | Ratio |\n|---|---|---|---|---|")
    for name, objfun in OBJECTIVES.items():
        row = "| {calls} | {solve_us:.1f} | {bare_us:.1f} | {ratio:.1f} |"
        print(f"| {name}", row.format(**overhead(objfun)))
    print(f"\nTwo threads with a compiled objective: {thread_speed_up():.2f} times as fast as one.")


if __name__ == "__main__":
    main()
