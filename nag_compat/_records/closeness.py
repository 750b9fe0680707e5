"""When two numbers, points or paths count as the same."""

import math
import struct
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from .reading import Solve

IDENTICAL, ROUNDING, PARTS, UNFINISHED = "identical", "rounding", "parts", "unfinished"

#: The default tolerance within which two points are on one path.
PATH_TOLERANCE = 1e-8
_ULPS = 8


class Tolerance(NamedTuple):
    """How far apart two values may be.

    The relative part is a share of their size, counted as at least 1 since a value may tend to 0.
    If the solve has covered a smaller range, as for a tiny rate or a time with a large offset, it
    is a share of that.
    """

    relative: float
    absolute: float = 0.0

    def allows(self, a: float, b: float, extent: float) -> bool:
        """Whether two values agree. NaN agrees with NaN."""
        if not (math.isfinite(a) and math.isfinite(b)):
            return a == b or (math.isnan(a) and math.isnan(b))
        size = max(abs(a), abs(b))
        rounding = _ULPS * math.ulp(size) if self.relative else 0
        return abs(a - b) <= self.absolute + self.relative * min(max(size, 1), extent) + rounding


class Extents:
    """The ranges that a solve has covered. They take a pass over its calls, so they are lazy."""

    def __init__(self, solve: Solve) -> None:
        self._solve = solve

    @cached_property
    def widths(self) -> list[float]:
        """Those of the variables, and then that of F."""
        size = self._solve.n + 1
        low, high = [math.inf] * size, [-math.inf] * size
        for call in self._solve.calls():
            for i, value in enumerate([*call.x, call.f if call.inform >= 0 else math.nan]):
                if math.isfinite(value):
                    low[i], high[i] = min(low[i], value), max(high[i], value)
        return [max(b - a, 0) for a, b in zip(low, high, strict=True)]

    def points_agree(self, a: Sequence[float], b: Sequence[float], tolerance: Tolerance) -> bool:
        """Whether every coordinate agrees."""
        return same_bits(a, b) or all(map(tolerance.allows, a, b, self.widths))

    def values_agree(self, a: float, b: float, tolerance: Tolerance) -> bool:
        """Whether two values of F agree."""
        return a == b or tolerance.allows(a, b, self.widths[-1])


def same_bits(a: Sequence[float], b: Sequence[float]) -> bool:
    """Compare as ``==`` does not, for NaN and for the sign of zero."""
    if a == b and 0 not in a:
        return True
    return struct.pack(f"{len(a)}d", *a) == struct.pack(f"{len(b)}d", *b)


class Parting(NamedTuple):
    """The first call at which two paths differ. A path that has ended has no point."""

    call: int
    first: list[float] | None
    second: list[float] | None


class PathMatch:
    """Follows a recorded path and another, one pair of points at a time."""

    def __init__(self, solve: Solve, tolerance: float) -> None:
        self.extents = Extents(solve)
        self.tolerance = Tolerance(tolerance)
        #: The first call whose points differ in any bit.
        self.inexact_from: int | None = None
        self.parting: Parting | None = None

    def step(self, call: int, first: list[float] | None, second: list[float] | None) -> bool:
        """Take the points of one call, and return whether the paths are still together."""
        if first is None or second is None:
            self.parting = Parting(call, first, second)
        elif same_bits(first, second):
            return True
        elif self.extents.points_agree(first, second, self.tolerance):
            self.inexact_from = self.inexact_from or call
        else:
            self.parting = Parting(call, first, second)
        return self.parting is None

    @property
    def verdict(self) -> str:
        """How alike the paths have been."""
        return PARTS if self.parting else ROUNDING if self.inexact_from else IDENTICAL
