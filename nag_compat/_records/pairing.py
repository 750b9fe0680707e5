"""Which solve of one run is which of another."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from itertools import islice, zip_longest

from .reading import Solve

Pair = tuple[Solve | None, Solve | None]


def pair_up(old: list[Solve], new: list[Solve], threaded: bool) -> Iterator[Pair]:
    """Pair solves by their order or, if threads may have changed that, by what they are."""
    if not threaded:
        yield from zip_longest(old, new)
        return
    for likeness in _arguments_and_opening, _arguments, _kind:
        pairs, old, new = _pair_alike(old, new, likeness)
        yield from pairs
    yield from ((solve, None) for solve in old)
    yield from ((None, solve) for solve in new)


def _pair_alike(
    old: list[Solve], new: list[Solve], likeness: Callable[[Solve], Hashable]
) -> tuple[list[Pair], list[Solve], list[Solve]]:
    """Give the pairs that are alike, and the solves that are left over on each side."""
    groups: defaultdict[Hashable, tuple[list[Solve], list[Solve]]] = defaultdict(lambda: ([], []))
    for side, solves in enumerate((old, new)):
        for solve in solves:
            groups[likeness(solve)][side].append(solve)
    pairs: list[Pair] = []
    old, new = [], []
    for olds, news in groups.values():
        # Sorted, solves that differ by rounding meet their like.
        if len(olds) + len(news) > 2:
            olds.sort(key=_opening)
            news.sort(key=_opening)
        pairs += zip(olds, news, strict=False)
        old += olds[len(news) :]
        new += news[len(olds) :]
    return pairs, old, new


def _opening(solve: Solve) -> tuple[float, ...]:
    """Give the first point, and the values along the axes from it."""
    calls = list(islice(solve.calls(), 2 * solve.n + 1))
    numbers = [*calls[0].x, *(call.f for call in calls)] if calls else []
    return tuple(math.inf if math.isnan(value) else value for value in numbers)


def _arguments_and_opening(solve: Solve) -> Hashable:
    return solve.key, _opening(solve)


def _arguments(solve: Solve) -> Hashable:
    return solve.key


def _kind(solve: Solve) -> Hashable:
    return solve.routine, solve.n
