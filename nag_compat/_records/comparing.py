"""Two real runs, side by side."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import NamedTuple

from .closeness import UNFINISHED, Extents, Parting, PathMatch, Tolerance, same_bits
from .outcome import outcome
from .pairing import pair_up
from .reading import OURS, Record, Solve

X_TOLERANCE, F_TOLERANCE = 1e-5, 1e-8
#: Two runs of E04JCF that have both converged may end this many times RHOEND apart.
_RADII = 10
_NOT_ARGUMENTS = ("thread", "ifail", "library", "version", "lcomm", "unknown", "closing_check")


class Tolerances(NamedTuple):
    """What may differ. With None, X has its default, and the calls are not judged."""

    path: float
    x: Tolerance | None
    f: Tolerance
    calls: float | None


@dataclass(slots=True)
class Comparison:
    """A solve of each run. One is None if it has no counterpart."""

    old: Solve | None
    new: Solve | None
    #: Which of "X", "F", "calls" and "IFAIL" are beyond their tolerances, or else "solve". It
    #: also holds UNFINISHED if the solves give no results to compare.
    differences: list[str]
    #: The verdict on the paths, unless they are those of different routines or sizes.
    path: str | None = None
    inexact_from: int | None = None
    parting: Parting | None = None
    #: The first call at which OBJFUN gave other bits at the very same point.
    other_value_from: int | None = None
    other_arguments: list[str] = field(default_factory=list)

    @property
    def agrees(self) -> bool:
        """Whether the results are the same, by whatever path."""
        return not self.differences


def compare(old: Record, new: Record, tolerances: Tolerances) -> list[Comparison]:
    """Compare the outermost solves, and the inner ones for as long as they have counterparts."""
    inner = _by_outer_call(old), _by_outer_call(new)
    threaded = old.threaded or new.threaded

    def walk(olds: list[Solve], news: list[Solve]) -> Iterator[Comparison]:
        for first, second in pair_up(olds, news, threaded):
            comparison = _compare_solves(first, second, tolerances)
            yield comparison
            if first and second and comparison.path:
                # Once the outer paths have parted, the inner solves are of different problems.
                end = comparison.parting.call if comparison.parting else first.count + 1
                old_calls, new_calls = inner[0][first.id], inner[1][second.id]
                for call in sorted(call for call in {*old_calls, *new_calls} if call < end):
                    yield from walk(old_calls[call], new_calls[call])

    return list(walk(inner[0][0][0], inner[1][0][0]))


def _by_outer_call(record: Record) -> defaultdict[int, defaultdict[int, list[Solve]]]:
    """Group the solves by the solve and the call that they are within, or by 0 and 0."""
    groups: defaultdict[int, defaultdict[int, list[Solve]]] = defaultdict(lambda: defaultdict(list))
    for solve in record.solves:
        outer, call = solve.outer or (0, 0)
        groups[outer][call].append(solve)
    return groups


def _compare_solves(old: Solve | None, new: Solve | None, tolerances: Tolerances) -> Comparison:
    if not old or not new or (old.routine, old.n) != (new.routine, new.n):
        return Comparison(old, new, ["solve"])
    path, other_value_from = PathMatch(old, tolerances.path), None
    for number, (a, b) in enumerate(zip_longest(old.calls(), new.calls()), 1):
        if not path.step(number, a and a.x, b and b.x):
            break
        if not (other_value_from or path.inexact_from or a.inform or same_bits([a.f], [b.f])):
            other_value_from = number
    return Comparison(
        old,
        new,
        _differences(old, new, path.extents, tolerances),
        path.verdict,
        path.inexact_from,
        path.parting,
        other_value_from,
        _other_arguments(old, new),
    )


def _default_x_tolerance(solve: Solve) -> Tolerance:
    radius = solve.arguments.real("rhoend") if solve.routine == "e04jcf" else 0
    return Tolerance(X_TOLERANCE, _RADII * radius if radius > 0 else 0)


def _differences(
    first: Solve, second: Solve, extents: Extents, tolerances: Tolerances
) -> list[str]:
    old, new = outcome(first), outcome(second)
    if old.x is None or new.x is None or old.f is None or new.f is None:
        same_x = same_f = old.x is new.x
    else:
        same_x = extents.points_agree(old.x, new.x, tolerances.x or _default_x_tolerance(first))
        same_f = extents.values_agree(old.f, new.f, tolerances.f)
    share = tolerances.calls
    same = {
        "X": same_x,
        "F": same_f,
        "calls": share is None or abs(new.calls - old.calls) <= share * old.calls,
        "IFAIL": old.ifail == new.ifail,
        UNFINISHED: _has_result(first, second) and _has_result(second, second),
    }
    return [name for name in same if not same[name]]


def _has_result(solve: Solve, new: Solve) -> bool:
    """Whether a solver returned, and either called OBJFUN or had its arguments refused.

    A library with no licence makes no call either, so only ours can vouch for a refusal.
    """
    outputs = solve.outputs
    if outputs is None:
        return False
    return solve.count > 0 or (outputs.integer("ifail") > 0 and new.library == OURS)


def _other_arguments(old: Solve, new: Solve) -> list[str]:
    first, second = old.arguments, new.arguments
    return [
        name
        for name in dict.fromkeys([*first, *second])
        if name not in _NOT_ARGUMENTS
        and not name.startswith("outer_")
        and first.get(name) != second.get(name)
    ]
