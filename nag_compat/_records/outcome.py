"""What a solve came to, whether or not the solver returned."""

import math
from typing import NamedTuple

from .reading import Call, Solve


class Outcome(NamedTuple):
    """The outputs or, with an `ifail` of None, the best call so far. There may be no X or F."""

    calls: int
    ifail: int | None
    f: float | None
    x: list[float] | None


def outcome(solve: Solve) -> Outcome:
    """Give the outputs of a solve, or its best call if it has none."""
    outputs = solve.outputs
    if outputs is None:
        best = _best_call(solve)
        return Outcome(solve.count, None, *((best.f, best.x) if best else (None, None)))
    ifail = outputs.integer("ifail")
    if "f" not in outputs:
        return Outcome(solve.count, ifail, None, None)
    calls = outputs.integer("nf") if "nf" in outputs else solve.count
    return Outcome(calls, ifail, outputs.real("f"), outputs.reals("x", solve.n))


def _best_call(solve: Solve) -> Call | None:
    sign = -1 if maximises(solve) else 1
    valid = (call for call in solve.calls() if call.inform >= 0 and math.isfinite(call.f))
    return min(valid, key=lambda call: sign * call.f, default=None)


def direction_is_known(solve: Solve) -> bool:
    """NAG does not document what E05JHF says of Maximize and Minimize."""
    arguments = solve.arguments
    return "unknown" not in arguments and not ("maximize" in arguments and "minimize" in arguments)


def maximises(solve: Solve) -> bool:
    """Whether a solve maximises. If the library would not say, its result may."""
    if direction_is_known(solve):
        return "maximize" in solve.arguments
    outputs = solve.outputs
    if outputs is None or "f" not in outputs:
        return False
    result = outputs.real("f")
    return any(call.inform >= 0 and -math.inf < call.f < result for call in solve.calls())


def counters(solve: Solve) -> dict[str, float | list[int]]:
    """Give the counters that the monitor last saw, if it has been called."""
    last = solve.last_monitor
    if last is None:
        return {}
    if solve.routine == "e04jcf":
        return {"nf": last.integer("nf"), "rho": last.real("rho")}
    ncall, nbaskt = last.integer("ncall"), last.integer("nbaskt")
    return {"ncall": ncall, "icount": last.integers("icount", 6), "nbaskt": nbaskt}
