"""The strong search against peers, on the problems of real_instances.py.

A cell gives wins-losses-ties by the exact F at the point with the least value seen. Two values tie
if they differ by a millionth of their size, or by the noise at the minimum. Each solver runs once
on each instance with a budget of 1000n calls, and the smaller budgets are stages of that run.
BiteOpt and NLopt's BOBYQA get 1e30 in place of NaN.
"""

import argparse
import math
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import cache
import numpy as np
import peers
from numpy.typing import NDArray
from real_instances import CEC, Instance, groups, instance

#: In calls for each variable.
BUDGETS = (10, 20, 100, 1000)
TIE = 1e-6
OURS = "ours"
PEERS = {"biteopt": peers.biteopt, "bobyqa-centre": peers.bobyqa_from_centre}
#: For each instance, the value reached within each budget.
Values = list[list[float]]


class _Over(Exception):
    pass


def run(solver: str, case: Instance, most: int) -> list[float]:
    """Return the values reached within the budgets up to `most`."""
    f, n, is_peer = case.objective(), len(case.bounds), solver in PEERS
    calls, least, records = 0, math.inf, []

    def watched(x: NDArray[np.float64]) -> float:
        nonlocal calls, least
        if calls == most * n and not is_peer:
            raise _Over
        x = np.asarray(x)
        calls, value = calls + 1, f(x)
        if value < least:
            least = value
            records.append((calls, x.copy()))
        return 1e30 if is_peer and not value < 1e30 else value

    def reached(limit: int) -> float:
        points = [x for call, x in records if call <= limit]
        with np.errstate(all="ignore"):
            return float(case.exact(points[-1])) if points else math.inf

    if is_peer:  # Their limits change none of their points.
        PEERS[solver](watched, case.bounds, most * n, case.seed)
    else:
        with suppress(_Over):
            peers.SOLVERS["Strong search"](watched, case.bounds, BUDGETS[-1] * n, case.seed)
    return [reached(budget * n) for budget in BUDGETS if budget <= most]


def _file(solver: str, case: Instance, options: argparse.Namespace) -> Path:
    """Name the file of a run that is long enough, or else the one to be made."""
    key = cache.fingerprint(case.bounds, case.objective()(case.bounds.mean(axis=1)))
    stem = f"{options.half}-{case.problem}-{case.seed}-{key}"
    folder = options.cache / "real_search" / solver
    files = [folder / f"{stem}-{most}n.json" for most in BUDGETS if most >= options.calls]
    return next((file for file in files if file.exists()), files[0])


def measure(solver: str, cases: list[Instance], options: argparse.Namespace) -> Values:
    """Run our search, or fetch a peer's results."""
    if solver == OURS:
        return [run(solver, case, options.calls) for case in cases]
    return [
        cache.cached(_file(solver, case, options), lambda c=case: run(solver, c, options.calls))
        for case in cases
    ]


def outcome(ours: float, theirs: float, resolution: float) -> int:
    """Return 0 for a win, 1 for a loss and 2 for a tie."""
    if math.isclose(ours, theirs, rel_tol=TIE, abs_tol=resolution):
        return 2
    return int(theirs < ours)


def _print_table(
    peer: str, cases: list[Instance], ours: Values, theirs: Values, options: argparse.Namespace
) -> None:
    budgets = [budget for budget in BUDGETS if budget <= options.calls]
    rows = {} if options.totals else {problem: [problem] for problem in options.problems}
    rows |= groups(options.half) | {"all": options.problems}
    print(f"| {options.solver} against {peer} |", " | ".join(f"{b}n" for b in budgets), "|")
    print("|---|" + "--:|" * len(budgets))
    for name, problems in rows.items():
        counts = np.zeros((len(budgets), 3), int)
        for case, a, b in zip(cases, ours, theirs, strict=True):
            for k in range(len(budgets)) if case.problem in problems else ():
                counts[k, outcome(a[k], b[k], case.resolution)] += 1
        if counts.any():
            print(f"| {name} |", " | ".join("-".join(map(str, cell)) for cell in counts), "|")
    print()


def _print_values(cases: list[Instance], results: dict[str, Values], stages: int) -> None:
    for k, case in enumerate(cases):
        print(f"{case.problem} {case.seed}, n = {len(case.bounds)}")
        for solver, values in results.items():
            print(f"  {solver:14}", *(f"{value:15.8g}" for value in values[k][:stages]))


def _options(arguments: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--half", choices=CEC, default="held-out")
    parser.add_argument("--calls", type=int, choices=BUDGETS, default=1000, help="stop at CALLS n")
    parser.add_argument("--instances", type=int, default=10, help="of each problem (default: 10)")
    parser.add_argument("--problems", nargs="+", help="the names of rows")
    parser.add_argument("--solver", choices=(OURS, *PEERS), default=OURS, help="whose wins count")
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=PEERS)
    parser.add_argument("--totals", action="store_true", help="print no row for a problem")
    parser.add_argument("--values", action="store_true", help="list the values on each instance")
    cache.add_option(parser)
    options = parser.parse_args(arguments)
    known = groups(options.half)
    options.problems = [p for name in options.problems or known for p in known.get(name, [name])]
    if unknown := set(options.problems).difference(*known.values()):
        parser.error(f"the {options.half} half has no {', '.join(sorted(unknown))}")
    return options


def main(arguments: Sequence[str] = ()) -> None:
    """Print a table for each peer, in Markdown."""
    options = _options(arguments)
    seeds = range(options.instances)
    cases = [
        instance(options.half, problem, seed) for problem in options.problems for seed in seeds
    ]
    results = {options.solver: measure(options.solver, cases, options)}
    for peer in options.peers:
        if peer not in results:
            results[peer] = measure(peer, cases, options)
            _print_table(peer, cases, results[options.solver], results[peer], options)
    if options.values:
        _print_values(cases, results, BUDGETS.index(options.calls) + 1)


if __name__ == "__main__":
    main(sys.argv[1:])
