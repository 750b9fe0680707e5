"""Which solve of one run is which of another."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from itertools import zip_longest

import numpy as np

from .._routines.arguments import Reals
from .closeness import Extents
from .outcome import outcome
from .reading import Solve

Pair = tuple[Solve | None, Solve | None]
_Matcher = Callable[[list[Solve], list[Solve]], Iterable[tuple[Solve, Solve]]]
#: Stands for NaN and infinity, and is small enough for differences and their sums to be finite.
_HUGE = 1e150


def pair_up(old: list[Solve], new: list[Solve], threaded: bool) -> Iterator[Pair]:
    """Pair solves by their order or, if threads may have changed that, by their whole paths."""
    if not threaded:
        yield from zip_longest(old, new)
        return
    stages: list[tuple[Callable[[Solve], Hashable], _Matcher]] = [
        (_whole_path, zip),
        (lambda solve: solve.key, _nearest),
        (lambda solve: (solve.routine, solve.n), _nearest),
    ]
    partners: dict[Solve, Solve] = {}
    unpaired = old, new
    for likeness, match in stages:
        groups: defaultdict[Hashable, tuple[list[Solve], list[Solve]]]
        groups = defaultdict(lambda: ([], []))
        for side, solves in enumerate(unpaired):
            for solve in solves:
                groups[likeness(solve)][side].append(solve)
        for olds, news in groups.values():
            partners.update(match(olds, news))
        paired = {*partners, *partners.values()}
        unpaired = [s for s in old if s not in paired], [s for s in new if s not in paired]
    yield from ((solve, partners.get(solve)) for solve in old)
    yield from ((None, solve) for solve in unpaired[1])


def _whole_path(solve: Solve) -> Hashable:
    digest = hashlib.sha256(solve.key)
    for call in solve.calls():
        digest.update(np.array([call.f if call.inform >= 0 else np.nan, *call.x]).tobytes())
    return digest.digest()


def _nearest(old: list[Solve], new: list[Solve]) -> Iterator[tuple[Solve, Solve]]:
    """Pair paths that differ, by where they begin and end. The closest pairs choose first."""
    if len(old) * len(new) <= 1:
        yield from zip(old, new, strict=False)
        return
    ours = np.array([_ends(solve) for solve in old])
    theirs = np.column_stack([_ends(solve) for solve in new])
    widths = np.array([Extents(solve).widths for solve in old])
    weights = 1 / np.hstack([widths, widths]).clip(1 / _HUGE, _HUGE)
    taken = np.zeros(len(new), bool)

    def distances(i: int) -> Reals:
        gaps = np.einsum("k,kj", weights[i], np.abs(theirs - ours[i, :, None]))
        return np.where(taken, np.inf, gaps)

    for i in sorted(range(len(old)), key=lambda i: distances(i).min())[: len(new)]:
        j = int(distances(i).argmin())
        taken[j] = True
        yield old[i], new[j]


def _ends(solve: Solve) -> Reals:
    """Give X and F at the first call, and then those of the outcome."""
    ends = np.zeros((2, solve.n + 1))
    for row, end in zip(ends, (next(solve.calls(), None), outcome(solve)), strict=True):
        if end and end.x:
            row[:] = [*end.x, end.f]
    return np.nan_to_num(ends.ravel(), nan=_HUGE).clip(-_HUGE, _HUGE)
