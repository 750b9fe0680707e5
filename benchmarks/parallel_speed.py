"""The wall time that eight workers save, when all the cost is in the objective."""

import functools
import itertools
import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import differential_evolution

from nag_compat.optimize import bobyqa, mcs

Point: TypeAlias = NDArray[np.float64]
#: The seconds since the start, and the error then, at each improvement.
Trace: TypeAlias = list[tuple[float, float]]

WORKERS = 8
SLEEP = 0.01  # seconds in each call
SIZES = 2, 5, 10, 20
CALLS_PER_VARIABLE = 100
RACE_SECONDS, RACE_GOAL = 4, 1e-4


def valley(x: Point) -> float:
    """Return the chained Rosenbrock function."""
    return float(np.sum(100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2))


@functools.cache
def _placing(n: int) -> tuple[Point, Point]:
    rng = np.random.default_rng(n)
    return np.linalg.qr(rng.normal(size=(n, n)))[0], rng.uniform(-2, 2, n)


def rugged(x: Point) -> float:
    """Return Rastrigin's function, rotated and shifted, lest a search along the axes gain."""
    rotation, centre = _placing(len(x))
    z = rotation @ (x - centre)
    return float(np.sum(z**2 + 10 * (1 - np.cos(2 * np.pi * z))))


class Problem(NamedTuple):
    """A function whose least value is 0, and which sleeps in each call."""

    function: Callable[[Point], float]
    n: int
    deadline: float = math.inf

    def __call__(self, x: Point) -> float:
        """Return the value, unless time is up."""
        if time.time() > self.deadline:
            raise TimeoutError
        time.sleep(SLEEP)
        return self.function(x)

    @property
    def bounds(self) -> list[tuple[float, float]]:
        """A box whose middle is no minimum."""
        return [(-4, 5.5)] * self.n


FUNCTIONS = valley, rugged
PROBLEMS = [Problem(function, n) for function in FUNCTIONS for n in SIZES]
SOLVERS: dict[str, Callable[..., Any]] = {
    "mcs": mcs,
    "bobyqa": lambda f, bounds, **more: bobyqa(f, [-1.2] * len(bounds), bounds=bounds, **more),
}
MOSTLY_SERIAL = {
    "mcs(compatible=True)": functools.partial(mcs, compatible=True),
    "bobyqa(rhobeg=0.5)": functools.partial(SOLVERS["bobyqa"], rhobeg=0.5),
}
EVOLUTION = functools.partial(differential_evolution, updating="deferred", tol=0, seed=0)


def _timed(solver: str, problem: Problem, workers: int = 1) -> tuple[float, Point]:
    start, maxfev = time.perf_counter(), CALLS_PER_VARIABLE * problem.n
    result = SOLVERS[solver](problem, problem.bounds, maxfev=maxfev, workers=workers)
    return time.perf_counter() - start, result.history


def ceiling(solver: Callable[..., Any], problem: Problem, maxfev: int | None = None) -> float:
    """Return the speed-up for a very slow objective: the calls over the rounds that they take."""
    rounds = 0

    def count_rounds(task: Callable[[Any], Any], batch: list[Any]) -> list[Any]:
        nonlocal rounds
        rounds += math.ceil(len(batch) / WORKERS)
        return [task(point) for point in batch]

    calls: int = solver(problem.function, problem.bounds, maxfev=maxfev, workers=count_rounds).nfev
    return calls / rounds


def print_ceilings() -> None:
    """Count the rounds of whole runs with the default `maxfev`, which would take long to time."""
    print("| Solver | Function |", " | ".join(f"n = {n}" for n in SIZES), "|")
    print("|---|---|" + "--:|" * len(SIZES))
    for (name, solver), f in itertools.product((SOLVERS | MOSTLY_SERIAL).items(), FUNCTIONS):
        cells = [f"{ceiling(solver, Problem(f, n)):.1f}x" for n in SIZES]
        print(f"| `{name}` | {f.__name__} | {' | '.join(cells)} |")


def print_speed_ups() -> None:
    """Time each run in turn and on processes, whose start is included."""
    runs = list(itertools.product(SOLVERS, PROBLEMS))
    # The runs in turn only sleep, so they can all be timed at once.
    with ThreadPoolExecutor(len(runs)) as pool:
        in_turn = list(pool.map(lambda run: _timed(*run), runs))
    print("| Solver | Function | n | Calls | In turn, s | On workers, s | Speed-up | Ceiling |")
    print("|---|---|--:|--:|--:|--:|--:|--:|")
    for (solver, problem), (slow, expected) in zip(runs, in_turn, strict=True):
        fast, history = _timed(solver, problem, WORKERS)
        if not np.array_equal(history, expected):
            raise RuntimeError(f"the workers changed the path of {solver} on {problem}")
        most = ceiling(SOLVERS[solver], problem, CALLS_PER_VARIABLE * problem.n)
        print(
            f"| `{solver}` | {problem.function.__name__} | {problem.n} | {len(history)} "
            f"| {slow:.1f} | {fast:.1f} | {slow / fast:.1f}x | {most:.1f}x |"
        )


def _race(solver: Callable[..., Any], problem: Problem) -> Trace:
    """Run until the goal is met, the time is up or the solver ends."""
    trace: Trace = []
    start = time.time()

    def note(intermediate_result: Any) -> None:
        trace.append((time.time() - start, intermediate_result.fun))
        if intermediate_result.fun <= RACE_GOAL:
            raise StopIteration

    limited = problem._replace(deadline=start + RACE_SECONDS)
    with suppress(TimeoutError):
        solver(limited, problem.bounds, callback=note, workers=WORKERS)
    return trace


def print_races() -> None:
    """Time both searches to the least error that both of them reach."""
    print(
        "| Function | n | Last error: `mcs` | Evolution | Common error "
        "| Seconds to it: `mcs` | Evolution |\n|---|--:|--:|--:|--:|--:|--:|"
    )
    for problem in PROBLEMS:
        traces = _race(mcs, problem), _race(EVOLUTION, problem)
        last = [trace[-1][1] for trace in traces]
        common = max(RACE_GOAL, *last)
        seconds = [next(when for when, error in trace if error <= common) for trace in traces]
        cells = [f"{error:.3g}" for error in (*last, common)] + [f"{s:.2f}" for s in seconds]
        print(f"| {problem.function.__name__} | {problem.n} | {' | '.join(cells)} |")


def main() -> None:
    """Print the figures as Markdown tables."""
    print_speed_ups()
    print()
    print_ceilings()
    print()
    print_races()


if __name__ == "__main__":
    main()
