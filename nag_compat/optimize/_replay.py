"""The evaluations that a journal held when it was opened, and the use that a run makes of them."""

import math
from collections import deque
from collections.abc import Sequence


class Replay:
    """Values that are looked up by their points, so that they serve a run on any path.

    A point that was evaluated twice has two values, which are recalled in turn. Only the first
    `expected` records are certain to be on the path of a run like the one that made them.
    """

    def __init__(self, values: Sequence[float], points: bytes, size: int, expected: int) -> None:
        self._values, self._points, self._size = values, points, size
        self._unused: dict[bytes, deque[int]] = {}
        for index in range(len(values)):
            self._unused.setdefault(self._point(index), deque()).append(index)
        self._latest: dict[bytes, float] = {}
        self._expected = min(expected, len(values))
        self.unused = self._expected  # of the expected records
        self._furthest = 0  # the number of the last record that was used
        self._missed = False  # whether a new point came while some were unused

    def __len__(self) -> int:
        return len(self._values)

    def _point(self, index: int) -> bytes:
        return self._points[index * self._size : (index + 1) * self._size]

    def holds(self, point: bytes) -> bool:
        """Say whether a point needs no evaluation."""
        return bool(self._unused.get(point)) or self.repeat(point) is not None

    def recall(self, point: bytes) -> float | None:
        """Use the next value at a point, or return None if there is none left."""
        if indices := self._unused.get(point):
            index = indices.popleft()
            self.unused -= index < self._expected
            self._furthest = max(self._furthest, index + 1)
            value = self._latest[point] = self._values[index]
            return value
        self._missed = self._missed or self.unused > 0
        return None

    def repeat(self, point: bytes) -> float | None:
        """Return a used value again, unless this run is just the recorded one, which paid anew."""
        return self._latest.get(point) if self._missed or self.unused else None

    def has_gaps(self) -> bool:
        """Say whether the run has passed over a record, rather than merely not come to it."""
        return self.unused > 0 and (self._missed or self._furthest > self._expected - self.unused)

    def best(self) -> tuple[float, bytes]:
        """Return the least finite value and its point, or infinity if there is none."""
        finite = ((value, k) for k, value in enumerate(self._values) if math.isfinite(value))
        value, index = min(finite, default=(math.inf, 0))
        return value, self._point(index)
