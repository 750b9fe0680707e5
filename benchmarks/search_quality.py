"""How many calls of the objective the global searches need, beside the best peers.

The problems are the 24 BBOB functions of the COCO platform, the eight standard classes of the GKLS
generator, and the nine of the paper on multilevel coordinate search. The instances of the first two
are others than those that the strong search was tuned on, unless --tuning is given.
"""

import argparse
import sys
import time
from collections.abc import Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from itertools import product
from typing import NamedTuple

import cocoex
import numpy as np
from gkls import GKLS
from numpy.typing import NDArray
from peers import SOLVERS, Bounds, Objective
from problems.dixon_szego import PROBLEMS

#: The number of variables, and the global minimum's distance from the vertex and its radius.
GKLS_CLASSES = (
    (2, 0.9, 0.2),
    (2, 0.9, 0.1),
    (3, 0.66, 0.2),
    (3, 0.9, 0.2),
    (4, 0.66, 0.2),
    (4, 0.9, 0.2),
    (5, 0.66, 0.3),
    (5, 0.66, 0.2),
)
#: Table II of Huyer and Neumaier (1999), in the order of `dixon_szego.PROBLEMS`.
PAPER = (83, 129, 103, 79, 111, 81, 41, 42, 69)


class Case(NamedTuple):
    """One problem, and the calls that it is given."""

    suite: str
    function: int
    n: int
    instance: int
    limit: int


Results = dict[str, dict[Case, float]]
#: For each suite, the instances to tune on and those to report.
INSTANCES = {
    "large": (range(1, 3), range(6, 8)),
    "small": (range(1, 6), range(6, 16)),
    "wells": (range(1, 25), range(501, 525)),
}


def suite(name: str, tuning: bool = False, count: int | None = None) -> list[Case]:
    """List the cases of a suite, with the first `count` instances of each function."""
    instances = INSTANCES[name][0 if tuning else 1][:count]
    if name == "wells":
        classes = product(enumerate(GKLS_CLASSES), instances)
        return [Case("gkls", k, n, instance, 1000 * n) for (k, (n, *_)), instance in classes]
    if name == "large":
        return [Case("bbob", *c, 1000 * c[1]) for c in product(range(1, 25), (10, 20), instances)]
    return [Case("bbob", *c, 100 * c[1] ** 2) for c in product(range(1, 25), (2, 3, 5), instances)]


LARGE, SMALL, WELLS = map(suite, INSTANCES)


class _Over(Exception):
    pass


def calls_needed(
    solver: str, f: Objective, box: Bounds, goal: float, limit: int, seed: int
) -> float:
    """Return the number of the first call with f <= goal, or infinity if that is past the limit."""
    values: list[float] = []

    def counted(x: NDArray[np.float64]) -> float:
        if values and (len(values) == limit or values[-1] <= goal):
            raise _Over
        values.append(float(f(x)))
        return values[-1]

    with suppress(_Over):
        SOLVERS[solver](counted, box, limit, seed)
    return len(values) if values[-1] <= goal else np.inf


def _solve(solver: str, case: Case) -> float:
    seed = 10_000 * case.function + 100 * case.n + case.instance
    if case.suite == "bbob":
        f = cocoex.BareProblem("bbob", case.function, case.n, case.instance)
        return calls_needed(solver, f, [(-5, 5)] * case.n, f.best_value() + 1e-2, case.limit, seed)
    wells = GKLS(case.n, 10, [-1, 1], -1, *GKLS_CLASSES[case.function][1:], case.instance)
    box = [(-1, 1)] * case.n
    return calls_needed(solver, lambda x: wells.get_d_f([*x]), box, -1 + 1e-4, case.limit, seed)


def measure(
    solvers: Iterable[str] = SOLVERS,
    cases: Sequence[Case] = (*LARGE, *SMALL, *WELLS),
    jobs: int | None = None,
) -> Results:
    """Return each solver's calls to the goal on each problem."""
    with ProcessPoolExecutor(jobs) as pool:
        runs = {name: pool.map(_solve, [name] * len(cases), cases, chunksize=4) for name in solvers}
        return {name: dict(zip(cases, calls, strict=True)) for name, calls in runs.items()}


def print_table(results: Results) -> None:
    """Print the numbers of problems solved, in Markdown."""
    cases = next(iter(results.values()))
    wells = [case for case in cases if case.suite == "gkls"]
    large = [case for case in cases if case.suite == "bbob" and case.n >= 10]
    small = [case for case in cases if case.suite == "bbob" and case.n < 10]
    rugged = [case for case in small if case.function >= 15]
    rows = {
        "BBOB, n = 10 and 20, 100n": [(case, 100 * case.n) for case in large],
        "BBOB, n = 10 and 20, 1000n": [(case, case.limit) for case in large],
        "GKLS, n = 2 to 5, 100n": [(case, 100 * case.n) for case in wells],
        "GKLS, n = 2 to 5, 1000n": [(case, case.limit) for case in wells],
        "BBOB, n = 2, 3 and 5, 20n": [(case, 20 * case.n) for case in small],
        "BBOB, n = 2, 3 and 5, 100n²": [(case, case.limit) for case in small],
        "The multimodal ones of those": [(case, case.limit) for case in rugged],
    }
    print("| Problems and calls | Number |", " | ".join(results), "|")
    print("|---|--:|" + "--:|" * len(results))
    for name, chosen in rows.items():
        if not chosen:
            continue
        solved = [sum(calls[case] <= limit for case, limit in chosen) for calls in results.values()]
        cells = [f"**{count}**" if count == max(solved) else str(count) for count in solved]
        print(f"| {name} | {len(chosen)} |", " | ".join(cells), "|")


def print_dixon_szego() -> None:
    """Print the calls to a relative error of 1e-4, in Markdown."""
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


def print_own_time(sizes: tuple[int, ...] = (10, 12, 20, 30, 50), calls: int = 15_000) -> None:
    """Print the strong search's CPU time for a call on a rugged function, less the objective's."""

    def rugged(x: NDArray[np.float64]) -> float:
        return float(np.sum(x * x - 10 * np.cos(6 * x - 1) + 0.1 * x * x[::-1]))

    times = []
    for n in sizes:
        start, x = time.process_time(), np.ones(n)
        SOLVERS["Strong search"](rugged, [(-5, 5)] * n, calls, 0)
        middle = time.process_time()
        for _ in range(calls):
            rugged(x)
        times.append(f"{1e6 * (2 * middle - start - time.process_time()) / calls:.0f}")
    print("| n |", " | ".join(map(str, sizes)), "|")
    print("|---|" + "--:|" * len(sizes))
    print("| Own time for a call, µs |", " | ".join(times), "|")


def main(arguments: Sequence[str] = ()) -> None:
    """Print the tables, or only the first for a part of the problems or with --ours."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solvers", nargs="*", help=f"any of: {'; '.join(SOLVERS)}")
    parser.add_argument("--ours", action="store_true", help="run only the strong search")
    parser.add_argument("--tuning", action="store_true", help="use the instances to tune on")
    parser.add_argument("--suites", nargs="+", choices=INSTANCES, help="large and small are BBOB")
    parser.add_argument("--instances", type=int, help="at most this many of each function")
    parser.add_argument("--jobs", type=int, help="processes (default: one for each processor)")
    options = parser.parse_args(arguments)
    if unknown := set(options.solvers) - set(SOLVERS):
        parser.error(f"no such solver: {', '.join(sorted(unknown))}")
    solvers = ["Strong search"] if options.ours else options.solvers or SOLVERS
    suites = (
        suite(name, options.tuning, options.instances) for name in options.suites or INSTANCES
    )
    print_table(measure(solvers, [case for cases in suites for case in cases], options.jobs))
    if options.ours or options.tuning or options.suites or options.instances:
        return
    print()
    print_dixon_szego()
    print()
    print_own_time()


if __name__ == "__main__":
    main(sys.argv[1:])
