"""Success on problems in real units, and what it costs on problems that need no care.

A success is false if the solver claims it at a point that misses the problem's goal. The seeds are
others than those that were used in tuning, unless --tuning is given.
"""

import argparse
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import cache
import nist
import numpy as np
from local_solvers import e05jbf
from problems.real import FITS, Problem, bowl
from scipy.optimize import minimize

from nag_compat.optimize import bobyqa, mcs

TUNING_SEEDS, SEEDS = range(300), range(1000, 1300)
CALLS = 4000
FAMILIES = {family.__name__: family for family in (bowl, *FITS)}
#: Whether a run has solved its problem, whether it claims success, and its calls.
Outcome = tuple[bool, bool, int]


def _e05jbf(p: Problem, *options: str) -> tuple[Any, bool]:
    return e05jbf(p.fun, p.bounds, f"Function Evaluations Limit = {CALLS}", *options)


def _nelder_mead(p: Problem) -> Any:
    options = {"maxfev": 1000 * len(p.x0), "xatol": 0, "fatol": 0}
    with np.errstate(all="ignore"):
        return minimize(p.fun, p.x0, method="Nelder-Mead", bounds=p.bounds, options=options)


def _verdict(result: Any) -> tuple[Any, bool]:
    return result.x, result.success


#: By their names on the command line: a title, and what gives a point and a verdict.
SOLVERS: dict[str, tuple[str, Callable[[Problem], tuple[Any, bool]]]] = {
    "bobyqa": ("`bobyqa`", lambda p: _verdict(bobyqa(p.fun, p.x0, bounds=p.bounds))),
    "mcs": ("`mcs`", lambda p: _verdict(mcs(p.fun, p.bounds, maxfev=CALLS))),
    "e05jbf": ("E05JBF", _e05jbf),
    "e05jbf-unchecked": ("E05JBF, no closing check", lambda p: _e05jbf(p, "Closing Check = OFF")),
    "nelder-mead": ("Nelder-Mead", lambda p: (_nelder_mead(p).x, False)),
}
_NEED_NO_BOUNDS = ("bobyqa", "nelder-mead")


def _run(solver: str, p: Problem) -> Outcome:
    calls = 0

    def counted(x: Any) -> Any:
        nonlocal calls
        calls += 1
        return p.fun(x)

    x, success = SOLVERS[solver][1](p._replace(fun=counted))
    return bool(p.fun(x) <= p.goal), success, calls


def _run_family(name: str, options: argparse.Namespace) -> dict[str, dict[Any, Outcome]]:
    """Return each solver's outcomes, by seed or by NIST's name."""
    if name == "nist":
        fits = nist.problems(options.cache / "nist")
        problems = {key: Problem(f, x0, None, goal) for key, f, x0, goal in fits}
    else:
        seeds = (TUNING_SEEDS if options.tuning else SEEDS)[
            : options.count * (3 if name == "bowl" else 1)
        ]
        problems = {seed: FAMILIES[name](seed) for seed in seeds}
    return {
        solver: {key: _run(solver, p) for key, p in problems.items()}
        for solver in options.solvers
        if name != "nist" or solver in _NEED_NO_BOUNDS
    }


def _cell(outcomes: list[Outcome]) -> str:
    solved = sum(right for right, _, _ in outcomes)
    false = sum(success and not right for right, success, _ in outcomes)
    return "" if not outcomes else f"{solved} ({false})" if false else str(solved)


def print_families(options: argparse.Namespace) -> None:
    """Print the numbers solved, with the false successes in brackets, in Markdown."""
    print("| Problems | Number |", " | ".join(SOLVERS[name][0] for name in options.solvers), "|")
    print("|---|--:|" + "--:|" * len(options.solvers))
    with ProcessPoolExecutor(options.jobs) as pool:
        rows = list(pool.map(partial(_run_family, options=options), options.families))
    calls: dict[str, list[int]] = {solver: [] for solver in options.solvers}
    wrong = []
    for name, row in zip(options.families, rows, strict=True):
        title = "NIST StRD, no bounds" if name == "nist" else name.replace("_", " ").capitalize()
        cells = " | ".join(_cell([*row.get(solver, {}).values()]) for solver in options.solvers)
        print(f"| {title} | {max(map(len, row.values()), default=0)} | {cells} |")
        for solver, outcomes in row.items():
            for key, (right, success, count) in outcomes.items():
                calls[solver].append(count)
                if not (right and success):
                    wrong.append(f"{solver} {name} {key}: {right=}, {success=}, {count} calls")
    medians = (f"{np.median(counts):.0f}" if counts else "" for counts in calls.values())
    print("| Median calls | |", " | ".join(medians), "|")
    if options.wrong:
        print("", *wrong, sep="\n")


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


def main(arguments: Sequence[str] = ()) -> None:
    """Print the first table, and the second if `bobyqa` is among the solvers."""
    parser, names = argparse.ArgumentParser(description=__doc__), [*FAMILIES, "nist"]
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=list(SOLVERS))
    parser.add_argument("--families", nargs="+", choices=names, default=names)
    parser.add_argument("--tuning", action="store_true", help="use the seeds to tune on")
    parser.add_argument(
        "--count",
        type=int,
        default=100,
        help="up to 100 seeds for a fit, and thrice that for bowls",
    )
    parser.add_argument("--wrong", action="store_true", help="list each wrong point or verdict")
    parser.add_argument("--jobs", type=int, help="processes (default: one for each processor)")
    cache.add_option(parser)
    options = parser.parse_args(arguments)
    print_families(options)
    if "bobyqa" in options.solvers:
        print()
        print_easy_calls()


if __name__ == "__main__":
    main(sys.argv[1:])
