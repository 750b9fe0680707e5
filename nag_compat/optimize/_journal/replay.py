"""The evaluations that a journal held when it was opened, and the use that a run makes of them."""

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
        # A dictionary would take many times the memory of the points, so they are sorted as bytes.
        self._keys = points.view(f"S{points.shape[1] * points.itemsize}").ravel()
        self._order = np.argsort(self._keys, kind="stable")
        self._used = np.zeros(len(values), np.intp)  # at the first place of each point in the order
        self._expected = min(expected, len(values))
        self.unused = self._expected  # of the expected records
        self._furthest = 0  # the number of the last record that was used
        self._missed = False  # whether a new point came while some were unused

    def __len__(self) -> int:
        return len(self.values)

    def holds(self, point: bytes) -> bool:
        """Say whether the next request for a point needs no evaluation."""
        return self._find(point) is not None

    def recall(self, point: bytes) -> float | None:
        """Use the next value at a point, or return None if there is none left."""
        if found := self._find(point):
            first, index = found
            self._used[first] += 1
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

    def _find(self, point: bytes) -> tuple[int, int] | None:
        """Give a point's first place in the order, and the index of its next unused record."""
        if not self:
            return None
        key = np.frombuffer(point, self._keys.dtype)
        first = int(self._keys.searchsorted(key, sorter=self._order)[0])
        if first == len(self) or (place := first + self._used[first]) == len(self):
            return None
        index = int(self._order[place])
        return (first, index) if self.points[index].tobytes() == point else None
