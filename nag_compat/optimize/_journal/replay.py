"""The evaluations that a journal held when it was opened, and the use that a run makes of them."""

from collections import deque

import numpy as np

from ..._routines.arguments import Reals


class Replay:
    """Values that are looked up by their points, so that they serve a run on any path.

    Each value is used once: a point that was evaluated twice has two, which are recalled in turn,
    and a third request needs a real call. Only the first `expected` records are certain to be on
    the path of a run like the one that made them.
    """

    def __init__(self, values: Reals, points: Reals, expected: int) -> None:
        self.values, self.points = values, points
        self._unused: dict[bytes, deque[int]] = {}
        for index, point in enumerate(points):
            self._unused.setdefault(point.tobytes(), deque()).append(index)
        self._expected = min(expected, len(values))
        self.unused = self._expected  # of the expected records
        self._furthest = 0  # the number of the last record that was used
        self._missed = False  # whether a new point came while some were unused

    def __len__(self) -> int:
        return len(self.values)

    def holds(self, point: bytes) -> bool:
        """Say whether the next request for a point needs no evaluation."""
        return bool(self._unused.get(point))

    def recall(self, point: bytes) -> float | None:
        """Use the next value at a point, or return None if there is none left."""
        if indices := self._unused.get(point):
            index = indices.popleft()
            self.unused -= index < self._expected
            self._furthest = max(self._furthest, index + 1)
            return float(self.values[index])
        self._missed = self._missed or self.unused > 0
        return None

    def has_gaps(self) -> bool:
        """Say whether the run has passed over a record, rather than merely not come to it."""
        return self.unused > 0 and (self._missed or self._furthest > self._expected - self.unused)

    def best(self) -> int:
        """Return the index of the least finite value, or 0 if there is none."""
        return int(np.argmin(np.where(np.isfinite(self.values), self.values, np.inf)))
