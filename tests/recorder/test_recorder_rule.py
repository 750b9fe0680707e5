"""One table of cases for the rule by which a record, in C, and a journal, in Python, are checked.

A file holds a stored value at its best point, and perhaps neighbours that show the curvature. The
objective then gives the listed values in turn. Both must reach the verdict after just those calls.
"""

import warnings
from math import inf, nan

import pytest
from recording import RESUME, jobs, rewrite

from nag_compat._lines import number, seal
from nag_compat.optimize import JournalError, bobyqa

__all__ = ["jobs"]

SAME, NOISY, DIFFERENT = "same", "noisy", "different"
START, BEST, HIGH = [0.0, 0.0], [1.0, 0.0], 1e9
#: Each is a step from the best point and the rise in F. With BOWL a residual's error is 1e-11.
BOWL, FLATTER = ([1e-3, 0], 1e-2), ([1e-2, 0], 1e-4)

CASES = {
    "the same bits": (1.5, [], [1.5], SAME),
    "rounding": (1.0, [], [1 + 0.9e-13], SAME),
    "rounding below": (-1e200, [], [-1e200 * (1 + 0.9e-13)], SAME),
    "just beyond rounding": (1.0, [], 2 * [1 + 1.2e-13], DIFFERENT),
    "another value, twice": (1.0, [], [2.0, 2.0], DIFFERENT),
    "another value, to rounding": (1.0, [], [2.0, 2 + 1e-13], DIFFERENT),
    "the edge of rounding": (1.0, [], [1 + 1.2e-13, 1 + 0.8e-13], NOISY),
    "the sign of zero": (0.0, [], [-0.0], SAME),
    "zero has no rounding": (0.0, [], 2 * [1e-300], DIFFERENT),
    "an exact fit": (0.0, [BOWL], [0.9e-22], SAME),
    "an exact fit, changed": (0.0, [BOWL], 2 * [1.1e-22], DIFFERENT),
    "a close fit": (1e-8, [BOWL], [1e-8 + 1.9e-15], SAME),
    "a close fit, changed": (1e-8, [BOWL], 2 * [1e-8 + 2.1e-15], DIFFERENT),
    "the flattest neighbour counts": (0.0, [BOWL, FLATTER], 2 * [1.1e-26], DIFFERENT),
    "within the flattest": (0.0, [BOWL, FLATTER], [0.9e-26], SAME),
    "a neighbour too near": (0.0, [([1e-11, 0], 1e-2)], 2 * [1e-30], DIFFERENT),
    "a neighbour too far": (0.0, [([0.2, 0], 1e-2)], 2 * [1e-30], DIFFERENT),
    "a neighbour off a zero": (0.0, [([1e-3, 1e-3], 1e-2)], 2 * [1e-30], DIFFERENT),
    "a neighbour on a penalty": (0.0, [([1e-3, 0], 1e6)], 2 * [1e-30], DIFFERENT),
    "neighbours that failed": (0.0, [([2e-3, 0], nan), ([3e-3, 0], inf), BOWL], [0.9e-22], SAME),
    "noise around it": (1.0, [], [0.9, 1.1], NOISY),
    "noise within five ranges": (1.0, [], [1.49, 1.59], NOISY),
    "noise below it": (1.0, [], [0.51, 0.41], NOISY),
    "noise that widens": (1.0, [], [1.51, 1.61, 1.55, 1.7], NOISY),
    "noise that widens at last": (1.0, [], [2.0, 2.1, *5 * [2.05], 2.3], NOISY),
    "noise far from it": (1.0, [], 4 * [2.0, 2.1], DIFFERENT),
    "right the second time": (1.0, [], [5.0, 1.0], NOISY),
    "one failure": (1.0, [], [nan, 1.0], NOISY),
    "a failure is no range": (1.0, [], [inf, *7 * [2.0]], DIFFERENT),
    "now it fails": (1.0, [], [nan, nan], DIFFERENT),
    "still NaN": (nan, [], [-nan], SAME),
    "still infinite": (inf, [], [inf], SAME),
    "the other infinity": (inf, [], [-inf, -inf], DIFFERENT),
    "no longer NaN": (nan, [], [1.0, 1.0], DIFFERENT),
    "noise where it was infinite": (inf, [], 4 * [1.0, 1e300], DIFFERENT),
    "a range that overflows": (1.7e308, [], 4 * [-1e308, 1e308], DIFFERENT),
}


def stored_lines(stored, neighbours, prefix=""):
    """The best call is the last too, so that a record is checked at one point, like a journal."""
    near = [(stored + rise, [BEST[0] + dx, dy]) for (dx, dy), rise in neighbours]
    calls = [(stored + HIGH, START), *near, (stored, BEST)] if near else [(stored, START)]
    return b"".join(
        seal(f"{prefix}{k} {' '.join(map(number, [f, *x]))}".encode())
        for k, (f, x) in enumerate(calls, 1)
    )


def ask_recorder(jobs, stored, neighbours, values):
    jobs.run(n=2, limit=1)
    rewrite("run.rec", r"(?s)^1 1 .*", "")
    with (jobs.folder / "run.rec").open("ab") as file:
        file.write(stored_lines(stored, neighbours, prefix="1 "))
    done = jobs.run(env=RESUME, n=2, limit=1, VALUES=" ".join(map(number, values)))
    if "runs afresh" in done.stderr:
        return DIFFERENT, done.paid - 1
    assert "Resuming" in done.stderr
    return NOISY if "is noisy" in done.stderr else SAME, done.paid


def ask_journal(jobs, stored, neighbours, values):
    path, script, calls = jobs.folder / "run.journal", iter(values), []

    def solve(fun):
        bobyqa(fun, START, rhobeg=0.5, maxfev=1, journal=path)

    solve(lambda x: 0.0)
    header = path.read_bytes().splitlines(keepends=True)[:2]
    path.write_bytes(b"".join(header) + stored_lines(stored, neighbours))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            solve(lambda x: calls.append(x) or next(script))
        except JournalError:
            return DIFFERENT, len(calls)
    return NOISY if any("is noisy" in str(w.message) for w in caught) else SAME, len(calls)


@pytest.mark.exact_path
@pytest.mark.parametrize("ask", [ask_recorder, ask_journal])
@pytest.mark.parametrize(("stored", "neighbours", "values", "verdict"), CASES.values(), ids=CASES)
def test_the_rule(jobs, ask, stored, neighbours, values, verdict):
    assert ask(jobs, stored, neighbours, values) == (verdict, len(values))
