"""The course of a local search: choose units, solve, and solve again if the units were wrong."""

import math
from dataclasses import dataclass

import numpy as np

from .._routines.arguments import Integers, Reals
from ._result import Status
from ._run import Run
from ._scaled_solve import Outcome, ScaledSolver
from ._scaling import UNIT_STEP, Balancer, given_units, guess_steps, revise_steps

_REDUCTION = 1e-7  # of the radius, from first to last, unless the user says otherwise
_RESOLVED = 1e-4  # a reduction past which a breakdown of the model is put down to rounding
_SAME_PLACE = 1e-2  # a move, in steps, by which a further solve only confirms the one before
_MOST_SOLVES = 10
_EDGE_OF_THE_REALS = 1e300

_CONVERGED = Status.CONVERGED, "The trust region has shrunk to its final radius."
_ROUNDING = Status.CONVERGED, "The minimum is as accurate as the rounding errors in fun allow."
STALLED = (
    Status.STALLED,
    "No more progress was possible, but x may not be a minimum: fun may be badly scaled, "
    "unbounded below, or not finite nearby.",
)


@dataclass(frozen=True)
class Settings:
    """The user's choices, where None leaves one to the search."""

    rhobeg: Reals | None
    rhoend: float | None
    npt: int | None


class LocalSearch:
    """Minimises over the variables whose indices are in `free`."""

    def __init__(self, run: Run, start: Reals, free: Integers, settings: Settings) -> None:
        self._run, self._free, self._settings = run, free, settings
        self._solver = ScaledSolver(run, start, free)
        self._x = start[free]
        self._bounds = self._solver.lower, self._solver.upper
        self._guess = guess_steps(self._x, *self._bounds)

    def search(self) -> tuple[Status, str]:
        """Return the verdict, or raise Stop."""
        rhobeg = self._settings.rhobeg
        if rhobeg is None:
            units, radius = self._balancer().balance(self._guess, self._is_plain(self._guess)), 1.0
        else:
            units, radius = given_units(rhobeg[self._free], *self._bounds)
        for attempt in range(_MOST_SOLVES):
            origin = self._x
            verdict = self._judge(self._solve(units, radius))
            if self._run.lowest == math.inf:
                return verdict
            self._move_to_best()
            if attempt and (np.abs(self._x / 2 - origin / 2) <= _SAME_PLACE / 2 * units).all():
                return verdict
            revised = self._revise(units, origin, verdict is STALLED) if rhobeg is None else units
            moved = self._move_to_best()
            if verdict is not STALLED and not moved and np.array_equal(revised, units):
                return verdict
            units = revised
        return STALLED

    def _move_to_best(self) -> bool:
        previous, self._x = self._x, self._run.best()[self._free]
        self._solver.remember(self._x, self._run.lowest)
        return not np.array_equal(previous, self._x)

    def _balancer(self) -> Balancer:
        return Balancer(self._solver.value_at, self._x, *self._bounds)

    def _is_plain(self, units: Reals) -> bool:
        """Say whether these are the guessed units, and treat all the variables alike."""
        return np.array_equal(units, self._guess) and bool(units.min() == units.max())

    def _revise(self, units: Reals, origin: Reals, stalled: bool) -> Reals:
        """Check the units where a solve has ended. Plain ones that served well need no check."""
        revised = revise_steps(units, origin, self._x, *self._bounds)
        trusted = not stalled and np.array_equal(revised, units)
        if trusted and self._is_plain(units):
            return units
        return self._balancer().balance(revised, trusted)

    def _solve(self, units: Reals, radius: float) -> Outcome:
        reduction = _REDUCTION
        if self._settings.rhoend is not None:
            longest = float(units.max()) * radius
            if self._settings.rhobeg is None:
                # A tolerance that suits ordinary sizes must not end a search among tiny ones.
                longest = max(longest, UNIT_STEP)
            reduction = min(self._settings.rhoend / longest, 1)
        return self._solver.solve(self._x, units, radius, reduction, self._settings.npt)

    def _judge(self, outcome: Outcome) -> tuple[Status, str]:
        unbounded = np.isinf(self._bounds).any(axis=0)
        if (np.abs(self._run.best()[self._free][unbounded]) > _EDGE_OF_THE_REALS).any():
            return STALLED
        if outcome.converged:
            return _CONVERGED
        smooth = np.isfinite(self._run.values[-4 * len(self._x) - 4 :]).all()
        return _ROUNDING if smooth and outcome.reduction <= _RESOLVED else STALLED
