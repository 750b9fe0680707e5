"""Right answers and honest verdicts where F has noise, kinks, walls or failed runs.

The problems, and the rule for what is right, are in problems/rough. A cell gives the runs
that were right / the false successes / the failures reported at a right answer / the median calls.
The global searches, whose default budgets grow as n², leave out the family `large`. Py-BOBYQA
takes milliseconds for a step, so it runs only up to n = 4.
"""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import cache
import numpy as np
from local_solvers import OURS, PEERS, Vector
from problems.rough import FAMILIES, HALVES, Problem, problem

SOLVERS = OURS | PEERS
LARGEST_N = {"mcs": 12, "e05jbf": 12, "e05jbf-unchecked": 12, "py-bobyqa": 4}


class Run(NamedTuple):
    """How a run ended. The excess is the exact F above the minimum, in tolerances."""

    excess: float
    success: bool
    calls: int

    @property
    def right(self) -> bool:
        """Whether the point is right, whatever the solver said."""
        return self.excess <= 1


def run(solver: str, p: Problem) -> Run:
    """Run one solver on one problem."""
    f, calls = p.objective(), 0

    def counted(x: Vector) -> float:
        nonlocal calls
        calls += 1
        return f(x)

    x, success = SOLVERS[solver](p, counted)
    return Run(p.excess(x), success, calls)


def _recall_or_run(solver: str, p: Problem, folder: Path) -> Run:
    if solver in OURS:
        return run(solver, p)
    key = cache.fingerprint(p.x0, p.bounds, p.needs_bounds, p.objective()(p.x0), p.tolerance)
    return Run(*cache.cached(folder / "rough" / solver / f"{key}.json", lambda: run(solver, p)))


def _cell(runs: list[Run], with_shares: bool = False) -> str:
    if not runs:
        return ""
    counts = (
        sum(r.right for r in runs),
        sum(r.success and not r.right for r in runs),
        sum(r.right and not r.success for r in runs),
    )
    if with_shares:
        return " / ".join(f"{count / len(runs):.1%}" for count in counts) + f" of {len(runs)}"
    return " / ".join(map(str, (*counts, round(np.median([r.calls for r in runs])))))


def _describe(p: Problem, r: Run) -> str:
    fault = "denied" if r.right else "FALSE SUCCESS" if r.success else "not reached"
    return (
        f"{fault}, {r.excess:.3g} tolerances above after {r.calls} calls"
        f" (n = {len(p.x0)}{'' if p.needs_bounds else ', bounds optional'}; {p.name})"
    )


def _options(arguments: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--half", choices=HALVES, default="held-out")
    parser.add_argument("--solvers", nargs="+", choices=SOLVERS, default=list(SOLVERS))
    parser.add_argument("--families", nargs="+", choices=FAMILIES, default=FAMILIES)
    parser.add_argument(
        "--seeds",
        nargs=2,
        type=int,
        default=(0, 12),
        metavar=("FIRST", "STOP"),
        help="a range (default: 0 12), of which the family `large` takes the first third",
    )
    parser.add_argument("--wrong", action="store_true", help="list each wrong point or verdict")
    parser.add_argument("--totals", action="store_true", help="print no row for a family")
    cache.add_option(parser)
    return parser.parse_args(arguments)


def main(arguments: Sequence[str] = ()) -> None:
    """Print the table in Markdown, a row at a time."""
    options = _options(arguments)
    seeds, wrong = range(*options.seeds), []
    totals: dict[str, list[Run]] = {solver: [] for solver in options.solvers}
    print("| Problems |", " | ".join(totals), "|")
    print("|---|" + "--:|" * len(totals))
    for family in options.families:
        row: dict[str, list[Run]] = {solver: [] for solver in totals}
        for seed in seeds[: (len(seeds) + 2) // 3] if family == "large" else seeds:
            p = problem(options.half, family, seed)
            for solver in (s for s in totals if len(p.x0) <= LARGEST_N.get(s, len(p.x0))):
                r = _recall_or_run(solver, p, options.cache)
                row[solver].append(r)
                totals[solver].append(r)
                if not (r.right and r.success):
                    wrong.append(f"{solver} {family} {seed}: {_describe(p, r)}")
        if not options.totals:
            print(f"| {family} |", " | ".join(map(_cell, row.values())), "|", flush=True)
    print("| All |", " | ".join(map(_cell, totals.values())), "|")
    print("| Shares |", " | ".join(_cell(runs, with_shares=True) for runs in totals.values()), "|")
    if options.wrong:
        print("", *wrong, sep="\n")


if __name__ == "__main__":
    main(sys.argv[1:])
