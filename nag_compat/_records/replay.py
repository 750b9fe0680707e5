"""Running our solver with the arguments of a recorded solve, on its recorded values of F."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

import numpy as np

from .._routines.arguments import Integers, Reals
from .._routines.options import default_comm, e05jdf, e05jff, e05jgf
from .._routines.solvers import e04jcf, e05jbf
from .closeness import PathMatch
from .outcome import Outcome
from .reading import Call, Fields, Solve

_LCOMM = 100
_LARGEST = 2**31 - 1
GIVEN_LIST, RANDOM_LIST = 3, 4
#: How many random lists in a row may have been drawn by solves that made no call.
_MOST_UNSEEN_LISTS = 20
_STOP = (0.0, -1)

_SWITCHES = (
    "local_searches",
    "repeatability",
    "reuse_evaluations",
    "local_bobyqa",
    "strong_search",
)
_INTEGERS = (
    "function_evaluations_limit",
    "local_searches_limit",
    "splits_limit",
    "static_limit",
    "random_seed",
)
_REALS = (
    "infinite_bound_size",
    "local_searches_tolerance",
    "target_objective_error",
    "target_objective_safeguard",
    "target_objective_value",
)


class ReplayError(Exception):
    """The record lacks something that a replay needs. The message says what."""


@dataclass(frozen=True)
class Settings:
    """What a record may leave open about a solve of E05JBF."""

    maximize: bool = False
    closing_check: bool = False
    #: A COMM from which our library draws the solve's random list. Without it the list is given.
    generator: bytes | None = None


@dataclass
class Replay:
    """How far our solver followed a record, and what it did then."""

    path: PathMatch
    #: The point that it asked for after the last recorded call, if it did.
    beyond: list[float] | None = None
    #: What it returned, if it ended by itself.
    outcome: Outcome | None = None


def replay(solve: Solve, tolerance: float, settings: Settings) -> Replay:
    """Run our solver until it leaves the recorded path, passes its end, or returns."""
    feed = _Feed(solve, tolerance)
    if solve.routine == "e04jcf":
        ifail, f, x = _run_e04jcf(solve, feed)
    else:
        ifail, f, x = _run_e05jbf(solve, feed, settings)
    result = feed.result
    if result.beyond is None and result.path.parting is None:
        if unused := next(feed.calls, None):
            result.path.step(unused.number, unused.x, None)
        values = (f, x.tolist()) if feed.made else (None, None)
        result.outcome = Outcome(feed.made, ifail, *values)
    return result


class _Feed:
    """The callbacks, which answer as the recorded ones did."""

    def __init__(self, solve: Solve, tolerance: float) -> None:
        self.calls = solve.calls()
        self.result = Replay(PathMatch(solve, tolerance))
        #: The number of the last recorded call that has been used.
        self.made = 0
        #: Values that the recorded solver had, and would not have asked for again.
        self.known: dict[tuple[float, ...], float] = {}
        self._monitor_calls_left = 0
        last = solve.last_monitor
        # A resumed run may have gone on from where the monitor once stopped it.
        if last and "inform" in last and last.integer("calls") == solve.count:
            self._monitor_calls_left = last.integer("number")

    def objfun(self, n: int, x: Reals, *_: object) -> tuple[float, int]:
        if self.known and tuple(x) in self.known:
            return self.known[tuple(x)], 0
        call = next(self.calls, None)
        if call is None:
            self.result.beyond = x.tolist()
            return _STOP
        if not self.result.path.step(call.number, call.x, x.tolist()):
            return _STOP
        self.made = call.number
        return call.f, -1 if call.inform < 0 else 0

    @property
    def monitor(self) -> Callable[..., int] | None:
        return self._count_down if self._monitor_calls_left else None

    def _count_down(self, *_: object) -> int:
        self._monitor_calls_left -= 1
        return 0 if self._monitor_calls_left > 0 else -1


def _narrowed(value: int) -> int:
    """Fit an integer from a 64-bit library, where it is likely to be a limit that is never met."""
    return max(-_LARGEST, min(value, _LARGEST))


def _run_e04jcf(solve: Solve, feed: _Feed) -> tuple[int, float, Reals]:
    given = solve.arguments
    n, npt, maxcal = (_narrowed(given.integer(name)) for name in ("n", "npt", "maxcal"))
    x, bl, bu = (np.array(given.reals(name, solve.n)) for name in ("x", "bl", "bu"))
    radii = given.real("rhobeg"), given.real("rhoend")
    f, _, ifail = e04jcf(
        feed.objfun, n, npt, x, bl, bu, *radii, feed.monitor, maxcal, None, None, None, None, 1
    )
    return ifail, f, x


class _McsProblem:
    """The arguments of E05JBF."""

    def __init__(self, solve: Solve) -> None:
        given, n = solve.arguments, solve.n
        self.n, self.ibound, self.iinit, self.sdlist = (
            _narrowed(given.integer(name)) for name in ("n", "ibound", "iinit", "sdlist")
        )
        self.x, self.bl, self.bu = np.zeros((3, n))
        count = {0: n, 3: min(n, 1)}.get(self.ibound, 0)
        self.bl[:count], self.bu[:count] = given.reals("bl", count), given.reals("bu", count)
        self.list = np.zeros((n, max(self.sdlist, 0)), order="F")
        self.numpts: Integers = np.zeros(n, np.int32)
        self.initpt: Integers = np.zeros(n, np.int32)
        if self.iinit == GIVEN_LIST:
            self.give_list(given)

    def give_list(self, fields: Fields) -> None:
        n = len(self.x)
        self.iinit = GIVEN_LIST
        self.numpts[:] = [_narrowed(count) for count in fields.integers("numpts", n)]
        self.initpt[:] = [_narrowed(place) for place in fields.integers("initpt", n)]
        for target, row in zip(self.list, fields.rows("list", n), strict=True):
            target[: len(row)] = row[: len(target)]

    def rows(self) -> list[list[float]]:
        return [row[:count].tolist() for row, count in zip(self.list, self.numpts, strict=True)]

    def solve(
        self, comm: Reals, objfun: Callable[..., Any], monit: Callable[..., int] | None
    ) -> tuple[float, int]:
        problem = self.n, objfun, self.ibound, self.iinit, self.bl, self.bu
        initial = self.sdlist, self.list, self.numpts, self.initpt
        arguments = (*problem, *initial, monit, self.x, None, comm, _LCOMM, None, None, 1)
        return e05jbf(*arguments)


def _run_e05jbf(solve: Solve, feed: _Feed, settings: Settings) -> tuple[int, float, Reals]:
    problem, comm = _McsProblem(solve), _options(solve, settings)
    if problem.iinit == RANDOM_LIST and solve.count and not settings.generator:
        _give_recorded_list(problem, comm, solve, feed)
    f, ifail = problem.solve(comm, feed.objfun, feed.monitor)
    return ifail, f, problem.x


def _options(solve: Solve, settings: Settings) -> Reals:
    """Make a COMM with the recorded options, and none from this process's environment."""
    given, outputs = solve.arguments, solve.outputs
    # E05JAF's first argument cannot be asked for. It only decides whether equal bounds are refused.
    comm = default_comm(solve.n if outputs and outputs.integer("ifail") == 2 else 0)
    if settings.generator:
        comm[:] = np.frombuffer(settings.generator)
    for name in given:
        keyword = name.replace("_", " ")
        if name == "random_seed" and settings.generator:
            continue  # It is there already, and setting it would restart the sequence.
        if name in _SWITCHES:
            refused = e05jdf(f"{keyword} = {given.get(name)}", comm, _LCOMM, 1)
        elif name in _INTEGERS:
            refused = e05jff(keyword, _narrowed(given.integer(name)), comm, _LCOMM, 1)
        elif name in _REALS:
            refused = e05jgf(keyword, given.real(name), comm, _LCOMM, 1)
        else:
            continue
        if refused:
            raise ReplayError(f"nag_compat refuses {keyword.title()} = {given.get(name)}")
    e05jdf("Maximize" if settings.maximize else "Minimize", comm, _LCOMM, 1)
    e05jdf(f"Closing Check = {'ON' if settings.closing_check else 'OFF'}", comm, _LCOMM, 1)
    return comm


def _give_recorded_list(problem: _McsProblem, comm: Reals, solve: Solve, feed: _Feed) -> None:
    """Replace a random list by the one that was drawn, and pass over the calls that ranked it."""
    drawn = solve.first_monitor or solve.outputs
    if drawn is None:
        raise ReplayError("the record ends before its random list is known")
    problem.give_list(drawn)
    rows = problem.rows()
    length = max(map(len, rows))
    if solve.count < length or any(call.inform for call in islice(solve.calls(), length)):
        raise ReplayError("the solve ended before its random list was ranked")
    start = [
        float(row[place - 1] if 0 < place <= len(row) else bound)
        for row, place, bound in zip(rows, problem.initpt, problem.bl, strict=True)
    ]
    feed.calls, passed = _after_ranking(feed.calls, rows, start)
    if solve.arguments.get("reuse_evaluations") == "ON":
        ranked = islice(solve.calls(), passed + 1)
        feed.known = {tuple(call.x): call.f for call in ranked if call.x != start}
    limit = 100 * sum(len(row) > 1 for row in rows) ** 2
    if "function_evaluations_limit" in solve.arguments:
        limit = solve.arguments.integer("function_evaluations_limit")
    limit = _narrowed(max(limit - passed, 1))
    e05jff("Function Evaluations Limit", limit, comm, _LCOMM, 1)


def _after_ranking(
    calls: Iterator[Call], rows: list[list[float]], start: list[float]
) -> tuple[Iterator[Call], int]:
    """Give the calls as they would be with IINIT = 3, and how many fewer they are.

    A library evaluates the random points to find the best, and may or may not evaluate that again.
    """
    length = max(map(len, rows))
    head = list(islice(calls, length + 1))
    points, following = head[:length], head[length:]
    best = next((call for call in points if call.x == start), None)
    columns = (sorted(call.x[i] for call in points) for i in range(len(rows)))
    if not best or any(len(r) > 1 and r != c for r, c in zip(rows, columns, strict=True)):
        return chain(head, calls), 0
    if following and following[0].x == start:
        return chain(following, calls), length
    return chain([best._replace(number=length)], following, calls), length - 1


class RandomLists:
    """Finds where in our repeatable sequences each solve of a record drew its list.

    A solve starts a sequence, or goes on from where an earlier one with the same COMM left it. Each
    such place is kept as a generator: a COMM with no options but Repeatability and the seed.
    """

    def __init__(self) -> None:
        #: For the start of each sequence, an ordered set of later places, with the latest last.
        self._places: defaultdict[bytes, dict[bytes, None]] = defaultdict(dict)

    def find(self, solve: Solve) -> bytes | None:
        """Give the generator that leads to a solve's first point. Take the solves in order."""
        problem, wanted = _McsProblem(solve), next(solve.calls()).x
        start = _first_generator(solve)
        places = self._places[start]
        latest = next(reversed(places), start)
        for generator in chain([latest, start], reversed(places), _following(problem, latest)):
            if _draw(problem, _options(solve, Settings(generator=generator))) == wanted:
                following = next(_following(problem, generator))
                places.pop(following, None)
                places[following] = None
                return generator
        return None


def _first_generator(solve: Solve) -> bytes:
    comm = default_comm()
    e05jdf("Repeatability = ON", comm, _LCOMM, 1)
    if "random_seed" in solve.arguments:
        e05jff("Random Seed", _narrowed(solve.arguments.integer("random_seed")), comm, _LCOMM, 1)
    return comm.tobytes()


def _following(problem: _McsProblem, generator: bytes) -> Iterator[bytes]:
    """Give a generator after each further list."""
    comm = np.frombuffer(generator).copy()
    for _ in range(_MOST_UNSEEN_LISTS):
        _draw(problem, comm)
        yield comm.tobytes()


def _draw(problem: _McsProblem, comm: Reals) -> list[float]:
    """Draw the next list, and give its first point."""
    first: list[float] = []

    def note_first_point(n: int, x: Reals, *_: object) -> tuple[float, int]:
        first[:] = x.tolist()
        return _STOP

    problem.solve(comm, note_first_point, None)
    return first
