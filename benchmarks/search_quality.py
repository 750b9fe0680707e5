"""How many calls of the objective the global searches need, beside two of SciPy's.

The problems are the 24 BBOB functions of the COCO platform for n = 2, 3 and 5, and the nine of the
paper on multilevel coordinate search. The strong search was tuned on BBOB's instances 1 to 5, so
it is measured on 6 to 15. Pass a first and a last instance to use others.
"""

import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import cocoex
import numpy as np
from numpy.typing import NDArray
from scipy.optimize import direct, dual_annealing

from nag_compat.optimize import mcs

Objective = Callable[[NDArray[np.float64]], float]
Bounds = Sequence[tuple[float, float]]

#: Each takes the objective, the bounds, the limit on calls, and a seed.
SOLVERS: dict[str, Callable[[Objective, Bounds, int, int], Any]] = {
    "Strong search": lambda f, box, calls, seed: mcs(f, box, maxfev=calls),
    "dual_annealing": lambda f, box, calls, seed: dual_annealing(f, box, maxfun=calls, seed=seed),
    "direct": lambda f, box, calls, seed: direct(f, box, maxfun=calls, maxiter=calls),
    "E05JBF": lambda f, box, calls, seed: mcs(f, box, maxfev=calls, compatible=True),
}
GROUPS = {
    "Separable": range(1, 6),
    "Moderate conditioning": range(6, 10),
    "High conditioning": range(10, 15),
    "Multimodal, with structure": range(15, 20),
    "Multimodal, weak structure": range(20, 25),
}
DIMENSIONS = (2, 3, 5)
#: Table II of Huyer and Neumaier (1999), in the order of `dixon_szego.PROBLEMS`.
PAPER = (83, 129, 103, 79, 111, 81, 41, 42, 69)


class Case(NamedTuple):
    """One BBOB problem."""

    function: int
    n: int
    instance: int


class _Over(Exception):
    pass


def calls_needed(
    solver: str, f: Objective, box: Bounds, goal: float, limit: int, seed: int
) -> float:
    """Return the number of the first call with f <= goal, or infinity if that is past the limit."""
    values: list[float] = []

    def counted(x: NDArray[np.float64]) -> float:
        # SciPy's direct cannot pass an exception on, so it is left to reach its own limit.
        if solver != "direct" and values and (len(values) == limit or values[-1] <= goal):
            raise _Over
        values.append(float(f(x)))
        return values[-1]

    with suppress(_Over):
        SOLVERS[solver](counted, box, limit, seed)
    return next((k for k, value in enumerate(values[:limit], 1) if value <= goal), np.inf)


def _solve(solver: str, case: Case) -> float:
    problem = cocoex.BareProblem("bbob", *case)
    box, goal = [(-5.0, 5.0)] * case.n, problem.best_value() + 1e-2
    seed = 10_000 * case.function + 100 * case.n + case.instance
    return calls_needed(solver, problem, box, goal, 100 * case.n**2, seed)


def measure(instances: range = range(6, 16)) -> dict[str, dict[Case, float]]:
    """Return each solver's calls to an error of 1e-2 on each problem, within 100 n**2."""
    cases = [Case(*case) for case in product(range(1, 25), DIMENSIONS, instances)]
    with ProcessPoolExecutor() as pool:
        runs = {name: pool.map(_solve, [name] * len(cases), cases, chunksize=8) for name in SOLVERS}
        return {name: dict(zip(cases, calls, strict=True)) for name, calls in runs.items()}


def print_table(results: dict[str, dict[Case, float]]) -> None:
    """Print the numbers of problems solved, in Markdown."""
    cases = list(next(iter(results.values())))
    rows = {name: [c for c in cases if c.function in group] for name, group in GROUPS.items()}
    rows |= {f"n = {n}": [c for c in cases if c.n == n] for n in DIMENSIONS} | {"All": cases}
    print("| Problems | Number |", " | ".join(results), "|")
    print("|---|--:|" + "--:|" * len(results))
    for name, chosen in rows.items():
        solved = [sum(calls[case] < np.inf for case in chosen) for calls in results.values()]
        print(f"| {name} | {len(chosen)} |", " | ".join(map(str, solved)), "|")


def print_dixon_szego() -> None:
    """Print the calls to a relative error of 1e-4, in Markdown."""
    sys.path.append(str(Path(__file__).parents[1] / "tests"))
    from dixon_szego import PROBLEMS

    print("| |", " | ".join(PROBLEMS), "| All |")
    print("|---|" + "--:|" * (len(PROBLEMS) + 1))
    rows: dict[str, Sequence[float]] = {"The paper": PAPER}
    for solver in ("E05JBF", "Strong search"):
        rows[solver] = [
            calls_needed(solver, f, box, least + 1e-4 * abs(least), 10_000, 0)
            for f, box, least in PROBLEMS.values()
        ]
    for name, calls in rows.items():
        print(f"| {name} |", " | ".join(map(str, calls)), f"| {sum(calls)} |")


def main() -> None:
    """Print both tables."""
    first, last = map(int, sys.argv[1:] or (6, 15))
    print_table(measure(range(first, last + 1)))
    print()
    print_dixon_szego()


if __name__ == "__main__":
    main()
