"""One call of E04JCF on the free variables, each divided by a power of two."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._routines.arguments import Integers, Reals
from .._routines.solvers import e04jcf
from ._problem import GREATEST_INTEGER
from ._run import HALT, Run, Stop

_STOPPED_BY_CALLBACK, _NO_MEMORY = 5, -999
# Keeps the partner of a lone variable within the range of the reals.
_PARTNER_BOUNDS = 0.0, 2.0**60


class Outcome(NamedTuple):
    """Whether the radius reached its last value, and by what factor it had fallen."""

    converged: bool
    reduction: float


class ScaledSolver:
    """Solves in given units, and remembers the latest values."""

    def __init__(self, run: Run, start: Reals, free: Integers) -> None:
        self._run, self._start, self._free = run, start, free
        self.lower, self.upper = run.problem.lower[free], run.problem.upper[free]
        self._known: dict[bytes, float] = {}
        self._memory = 1000 + 16 * len(free)  # values, enough for all the trials of scaling
        self._repeats = 0  # the latest calls that were all answered from memory

    def remember(self, x: Reals, value: float) -> None:
        """Note the value at the free variables `x`."""
        self._known[self._expand(x).tobytes()] = value

    def value_at(self, x: Reals) -> float:
        """Return the value at the free variables `x`, from memory if it is there."""
        return self._value(self._expand(x))

    def solve(
        self, x: Reals, units: Reals, rhobeg: float, reduction: float, npt: int | None
    ) -> Outcome:
        """Search from `x` with first steps ``rhobeg * units``, or raise Stop."""
        with np.errstate(over="ignore", under="ignore"):
            y, lower, upper = x / units, self.lower / units, self.upper / units
            # A bound that underflowed may have been rounded outwards.
            lower = np.where(lower * units < self.lower, np.nextafter(lower, np.inf), lower)
            upper = np.where(upper * units > self.upper, np.nextafter(upper, -np.inf), upper)
            # Without this, an objective that is unbounded below would be given an infinite x.
            largest = np.finfo(float).max / np.maximum(units, 1)
        lower, upper = np.maximum(lower, -largest), np.minimum(upper, largest)
        if len(x) == 1:
            npt = 4
            y, lower, upper = np.c_[[y, lower, upper], [0, *_PARTNER_BOUNDS]]
        radii = [rhobeg]
        ifail = e04jcf(
            objfun=self._objfun(units),
            n=len(y),
            npt=npt or 2 * len(y) + 1,
            x=y,
            bl=lower,
            bu=upper,
            rhobeg=rhobeg,
            rhoend=max(rhobeg * reduction, math.ulp(1.0)),
            monfun=lambda n, nf, y, f, rho, *unused: radii.append(rho),
            maxcal=GREATEST_INTEGER,  # the run keeps the limit
            f=None,
            nf=None,
            iuser=None,
            ruser=None,
            ifail=1,
        ).ifail
        if ifail == _STOPPED_BY_CALLBACK and self._repeats <= self._memory:
            raise Stop
        if ifail == _NO_MEMORY:
            raise MemoryError("bobyqa could not allocate its model: try a smaller npt")
        return Outcome(ifail == 0, radii[-1] / rhobeg)

    def _expand(self, x: Reals) -> Reals:
        full = self._start.copy()
        full[self._free] = x
        return full

    def _value(self, full: Reals) -> float:
        point, known = full.tobytes(), self._known
        value = known.get(point)
        if value is not None:
            self._repeats += 1
            return value
        if len(known) > self._memory:
            known.clear()
        self._repeats = 0
        value = known[point] = self._run.evaluate(full)
        return value

    def _objfun(self, units: Reals) -> Callable[..., object]:
        all_free, lone = len(self._free) == len(self._start), len(self._free) == 1
        partner = _Partner()
        self._repeats = 0

        def objfun(n: int, y: Reals, *unused: object) -> object:
            # Where rounding hides every difference, E04JCF can go round the same points for ever.
            if self._repeats > self._memory:
                return HALT
            x = (y[:1] if lone else y) * units
            try:
                value = self._value(x if all_free else self._expand(x))
            except Stop:
                return HALT
            return partner.add(value, float(y[1])) if lone else value

        return objfun


class _Partner:
    """The second variable that E04JCF needs beside a lone one. A slope holds it on its bound."""

    def __init__(self) -> None:
        self._first, self._slope = math.nan, 0.0

    def add(self, value: float, position: float) -> float:
        """Add the partner's term, whose slope takes its scale from the value's first change."""
        if not math.isfinite(self._first):
            self._first = value
        elif not self._slope and math.isfinite(value - self._first):
            self._slope = abs(value - self._first)
        return value + self._slope * position
