"""Whether our solver does what a recorded one did, given the same values of F."""

from dataclasses import dataclass, replace

from .closeness import IDENTICAL, PARTS, ROUNDING, Parting, same_bits
from .outcome import Outcome, direction_is_known, maximises, outcome
from .reading import Solve
from .replay import Replay, ReplayError, Settings, replay

OTHER_OUTPUTS, UNCHECKED = "outputs", "unchecked"


@dataclass(slots=True)
class Finding:
    """What came of replaying one solve."""

    solve: Solve
    #: IDENTICAL, ROUNDING, PARTS, OTHER_OUTPUTS or UNCHECKED.
    verdict: str
    inexact_from: int | None = None
    #: Its first point is the recorded one.
    parting: Parting | None = None
    #: What our solver returned, unless it was stopped where the paths part or the record ends.
    ours: Outcome | None = None
    #: The first point of the closing check, if that would go on from the end of the record.
    closing_check: list[float] | None = None
    #: Why it is unchecked.
    reason: str | None = None

    @property
    def agrees(self) -> bool:
        """Whether nothing but rounding is different."""
        return self.verdict in (IDENTICAL, ROUNDING)


def verify(solve: Solve, tolerance: float) -> Finding:
    """Replay a solve. Another library's is replayed with the bare method."""
    try:
        if solve.routine == "e04jcf":
            return _judge(solve, replay(solve, tolerance, Settings()))
        return _verify_e05jbf(solve, tolerance)
    except ReplayError as error:
        return Finding(solve, UNCHECKED, reason=str(error))
    except MemoryError:
        return Finding(solve, UNCHECKED, reason="its arguments do not fit in memory")


def _verify_e05jbf(solve: Solve, tolerance: float) -> Finding:
    def attempt(settings: Settings) -> Finding:
        return _judge(solve, replay(solve, tolerance, settings))

    check = solve.arguments.get("closing_check")
    settings = Settings(maximises(solve), check == "ON")
    finding = attempt(settings)
    if check is not None:
        return finding

    # It is another library's, whose answer about Maximize may be missing or wrong.
    if not finding.agrees:
        opposite = replace(settings, maximize=not settings.maximize)
        other = attempt(opposite)
        if other.agrees or (not direction_is_known(solve) and _reach(other) > _reach(finding)):
            settings, finding = opposite, other
    if finding.ours and finding.ours.ifail == 0:
        checked = replay(solve, tolerance, replace(settings, closing_check=True))
        if finding.agrees:
            finding.closing_check = checked.beyond
        elif (other := _judge(solve, checked)).agrees:
            return other  # It was resumed with our library.
    return finding


def _reach(finding: Finding) -> int:
    return finding.parting.call if finding.parting else finding.solve.count + 1


def _judge(solve: Solve, replayed: Replay) -> Finding:
    path, ours = replayed.path, replayed.outcome
    finding = Finding(solve, path.verdict, path.inexact_from, path.parting, ours)
    if path.parting or solve.outputs is None:
        return finding
    if ours is None:
        return replace(
            finding, verdict=PARTS, parting=Parting(solve.count + 1, None, replayed.beyond)
        )
    theirs = outcome(solve)
    if (ours.ifail, ours.calls) != (theirs.ifail, theirs.calls):
        finding.verdict = OTHER_OUTPUTS
    elif ours.x and theirs.x and ours.f is not None and theirs.f is not None:
        if not (
            path.extents.points_agree(ours.x, theirs.x, path.tolerance)
            and path.extents.values_agree(ours.f, theirs.f, path.tolerance)
        ):
            finding.verdict = OTHER_OUTPUTS
        elif not same_bits([ours.f, *ours.x], [theirs.f, *theirs.x]):
            finding.verdict = ROUNDING
    return finding
