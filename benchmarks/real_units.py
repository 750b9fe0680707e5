"""Success on problems in real units, and what it costs on problems that need no care.

A success is false if the solver claims it at a point that misses the problem's goal. The seeds are
others than those that were used in tuning.
"""

import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import nist
import numpy as np
from scipy.optimize import minimize

import nag_compat as nc
from nag_compat.optimize import bobyqa, mcs

ROOT = Path(__file__).parents[1]
sys.path.append(str(ROOT / "tests"))
from real_problems import FITS, Problem, bowl  # noqa: E402

SEEDS = range(1000, 1300)
CALLS = 4000


def _e05jbf(p: Problem, *options: str) -> tuple[float, bool]:
    n, comm, (lower, upper) = len(p.x0), np.zeros(100), p.bounds.T.copy()
    nc.e05jaf(n, comm, 100, 0)
    for option in (f"Function Evaluations Limit = {CALLS}", *options):
        nc.e05jdf(option, comm, 100, 0)
    table = np.zeros((n, 3)), np.zeros(n, int), np.zeros(n, int)
    obj, ifail = nc.e05jbf(
        n, lambda n, x, *rest: p.fun(x), 0, 0, lower, upper, 3, *table, None, np.zeros(n), None,
        comm, 100, None, None, 1,
    )  # fmt: skip
    return obj, ifail == 0


def _nelder_mead(p: Problem) -> Any:
    options = {"maxfev": 1000 * len(p.x0), "xatol": 0, "fatol": 0}
    with np.errstate(all="ignore"):
        return minimize(p.fun, p.x0, method="Nelder-Mead", bounds=p.bounds, options=options)


def _verdict(result: Any) -> tuple[float, bool]:
    return result.fun, result.success


SOLVERS: dict[str, Callable[[Problem], tuple[float, bool]]] = {
    "`bobyqa`": lambda p: _verdict(bobyqa(p.fun, p.x0, bounds=p.bounds)),
    "`mcs`": lambda p: _verdict(mcs(p.fun, p.bounds, maxfev=CALLS)),
    "E05JBF": _e05jbf,
    "E05JBF, no closing check": lambda p: _e05jbf(p, "Closing Check = OFF"),
    "Nelder-Mead": lambda p: (_nelder_mead(p).fun, False),
}


def _cell(solver: str, problems: list[Problem]) -> str:
    outcomes = [(SOLVERS[solver](p), p.goal) for p in problems]
    solved = sum(value <= goal for (value, _), goal in outcomes)
    false = sum(success and not value <= goal for (value, success), goal in outcomes)
    return f"{solved} ({false})" if false else str(solved)


def _row(family: Callable[[int], Problem]) -> str:
    problems = [family(seed) for seed in (SEEDS if family is bowl else SEEDS[:100])]
    cells = " | ".join(_cell(solver, problems) for solver in SOLVERS)
    return f"| {family.__name__.replace('_', ' ').capitalize()} | {len(problems)} | {cells} |"


def print_families() -> None:
    """Print the numbers solved, with the false successes in brackets, in Markdown."""
    print("| Problems | Number |", " | ".join(SOLVERS), "|")
    print("|---|--:|" + "--:|" * len(SOLVERS))
    with ProcessPoolExecutor() as pool:
        print(*pool.map(_row, [bowl, *FITS]), sep="\n")
    problems = [Problem(f, x0, None, goal) for _, f, x0, goal in nist.problems(ROOT / "build/nist")]
    cells = _cell("`bobyqa`", problems), _cell("Nelder-Mead", problems)
    print(f"| NIST StRD, no bounds | {len(problems)} | {cells[0]} | | | | {cells[1]} |")


def _easy(n: int) -> Iterator[tuple[str, Callable[..., Any]]]:
    rng = np.random.default_rng(n)
    centre = rng.uniform(-1, 1, n)
    axes = np.linalg.qr(rng.normal(size=(n, n)))[0] * np.logspace(0, 0.7, n)[:, None]
    yield "Sphere", lambda x: np.sum((x - centre) ** 2)
    yield "Rotated quadratic", lambda x: 1 + np.sum((axes @ (x - centre)) ** 2)
    yield "Rotated cosh", lambda x: np.cosh(axes @ (x - centre) / 3).sum()
    yield "Rosenbrock", lambda x: np.sum(100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2)


def print_easy_calls(sizes: tuple[int, ...] = (2, 3, 5, 10, 20)) -> None:
    """Print the mean calls of `bobyqa` on well-scaled problems, from ten starts each."""
    rows: dict[str, list[int]] = {}
    for n in sizes:
        starts = np.random.default_rng(n).uniform(0, 2, (10, n))
        for name, f in _easy(n):
            rows.setdefault(name, []).append(round(np.mean([bobyqa(f, x).nfev for x in starts])))
    print("| n |", " | ".join(map(str, sizes)), "|")
    print("|---|" + "--:|" * len(sizes))
    for name, calls in rows.items():
        print(f"| {name} |", " | ".join(map(str, calls)), "|")


def main() -> None:
    """Print both tables."""
    print_families()
    print()
    print_easy_calls()


if __name__ == "__main__":
    main()
