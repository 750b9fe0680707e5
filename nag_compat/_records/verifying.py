"""Whether our solver does what a recorded one did, given the same values of F."""

from dataclasses import dataclass, replace
from functools import cache
from importlib.metadata import version

from .closeness import IDENTICAL, PARTS, ROUNDING, UNFINISHED, Parting, same_bits
from .outcome import Outcome, direction_is_known, maximises, outcome
from .reading import OURS, Record, Solve
from .replay import RANDOM_LIST, RandomLists, Replay, ReplayError, Settings, replay

SAME_METHOD, OTHER_OUTPUTS, UNCHECKED = "method", "outputs", "unchecked"
_BAD_VALUE = 1e270
_AT_LIMIT = 5  # the IFAIL of E05JBF, after which there is no closing check


@dataclass(slots=True)
class Finding:
    """What came of replaying one solve."""

    solve: Solve
    #: IDENTICAL, ROUNDING, SAME_METHOD, PARTS, OTHER_OUTPUTS, UNFINISHED or UNCHECKED.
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
        """Whether nothing is different but rounding, or what two releases add to the method."""
        return self.verdict in (IDENTICAL, ROUNDING, SAME_METHOD)

    @property
    def follows(self) -> bool:
        """Whether it agrees as far as the record goes."""
        return self.agrees or self.verdict == UNFINISHED


def verify(record: Record, tolerance: float) -> list[Finding]:
    """Replay every solve of a record. Another library's are replayed with the bare method."""
    lists, findings = RandomLists(), []
    for solve in record.solves:
        try:
            findings.append(_verify(solve, tolerance, lists))
        except ReplayError as error:
            findings.append(Finding(solve, UNCHECKED, reason=str(error)))
        except MemoryError:
            findings.append(Finding(solve, UNCHECKED, reason="its arguments do not fit in memory"))
    return findings


def _verify(solve: Solve, tolerance: float, lists: RandomLists) -> Finding:
    if solve.routine == "e04jcf":
        return _unless_handed_over(_judge(solve, replay(solve, tolerance, Settings())))
    given = solve.arguments
    if given.get("unknown") == "options" and solve.outputs and not solve.count:
        raise ReplayError("the library gave no options and made no call, as if E05JAF had failed")
    generator = lists.find(solve) if _is_repeatable_draw(solve) else None
    settings = Settings(maximises(solve), given.get("closing_check") == "ON", generator)
    finding = _judge(solve, replay(solve, tolerance, settings))
    if "closing_check" in given:
        finding = _allow_for_switch(finding, tolerance, settings)
        finding = _allow_for_release(finding, tolerance, settings)
    if not (finding.follows or generator) and _depends_on_drawing(solve):
        raise ReplayError(
            "a random list needs Repeatability ON with our extensions or bad values of F"
        )
    if "closing_check" in given:
        return _unless_handed_over(finding)
    completed, handover = _complete(finding, tolerance, settings), solve.handover
    # If the bare method ends where the first library did, only the closing check has been added.
    if handover and handover.is_whole and finding.parting and _reach(finding) == handover.calls + 1:
        return completed
    return _unless_handed_over(completed)


def _allow_for_switch(finding: Finding, tolerance: float, settings: Settings) -> Finding:
    """Try the other setting of the closing check, which a run that resumed may have had."""
    solve = finding.solve
    if finding.follows or not solve.resumer:
        return finding
    switched = replace(settings, closing_check=not settings.closing_check)
    other = _judge(solve, replay(solve, tolerance, switched))
    return other if other.follows else finding


def _allow_for_release(finding: Finding, tolerance: float, settings: Settings) -> Finding:
    """Hold another release to the documented method alone, since our additions to it change."""
    solve = finding.solve
    if finding.follows or not _is_by_another_release(solve):
        return finding
    if solve.arguments.get("strong_search") == "ON":
        is_same = _reach(finding) > _initial_calls(solve)
    elif settings.closing_check or solve.resumer:
        beyond = finding.parting and finding.parting.second
        finding = _judge(solve, replay(solve, tolerance, replace(settings, closing_check=False)))
        if finding.agrees:
            return replace(finding, closing_check=beyond)
        # Our solver has an outcome only if it ended by itself, with the record still going on.
        is_same = bool(finding.parting and finding.ours and finding.ours.ifail != _AT_LIMIT)
    else:
        return finding
    if not is_same:
        return finding
    return replace(finding, verdict=SAME_METHOD if solve.outputs else UNFINISHED, ours=None)


def _is_by_another_release(solve: Solve) -> bool:
    """Whether ours was the last library to add to a solve, but not this release of it."""
    last = solve.resumer if solve.resumer and "library" in solve.resumer else solve.arguments
    if "library" not in last:  # Release 1.1 did not say.
        return "closing_check" in last
    return last.get("library") == OURS and last.get("version") != _release()


@cache
def _release() -> str:
    return version("nag_compat")


def _initial_calls(solve: Solve) -> int:
    """Count the calls for the initial list, which are all that the strong search takes from NAG."""
    lists = solve.first_monitor or solve.outputs
    if lists is None or "numpts" not in lists:
        return solve.count
    return 1 + sum(max(count - 1, 0) for count in lists.integers("numpts", solve.n))


def _unless_handed_over(finding: Finding) -> Finding:
    """Give one library no credit for the calls that another has made in its record."""
    if (handover := finding.solve.handover) and finding.agrees:
        raise ReplayError(f"it was begun by one library, and resumed by {handover.library}")
    return finding


def _is_repeatable_draw(solve: Solve) -> bool:
    """Whether the solve drew its list from our library, which alone has a closing check."""
    given = solve.arguments
    drawn = given.integer("iinit") == RANDOM_LIST and solve.count > 0 and "closing_check" in given
    return drawn and (given.get("repeatability") == "ON" or "random_seed" in given)


def _depends_on_drawing(solve: Solve) -> bool:
    """Whether our library drew a random list, and then did what it would not with a given one.

    The strong search takes its seed from the list. The calls that rank the list count in the share
    of bad values, and are among those that can be reused.
    """
    given = solve.arguments
    if given.integer("iinit") != RANDOM_LIST:
        return False
    if "ON" in (given.get("strong_search"), given.get("reuse_evaluations")):
        return True
    return "closing_check" in given and not all(abs(call.f) < _BAD_VALUE for call in solve.calls())


def _complete(finding: Finding, tolerance: float, settings: Settings) -> Finding:
    """Go on with another library's solve: settle its direction, and try the closing check."""
    solve = finding.solve
    # The library's answer about Maximize may be missing or wrong.
    if not finding.follows:
        opposite = replace(settings, maximize=not settings.maximize)
        other = _judge(solve, replay(solve, tolerance, opposite))
        if other.follows or (not direction_is_known(solve) and _reach(other) > _reach(finding)):
            settings, finding = opposite, other
    if finding.ours and finding.ours.ifail == 0:
        checked = replay(solve, tolerance, replace(settings, closing_check=True))
        if finding.agrees:
            finding.closing_check = checked.beyond
        elif not finding.follows and (other := _judge(solve, checked)).follows:
            return other  # It was resumed with our library.
    return _allow_for_release(finding, tolerance, settings)


def _reach(finding: Finding) -> int:
    return finding.parting.call if finding.parting else finding.solve.count + 1


def _judge(solve: Solve, replayed: Replay) -> Finding:
    path, ours = replayed.path, replayed.outcome
    finding = Finding(solve, path.verdict, path.inexact_from, path.parting, ours)
    if path.parting:
        return finding
    if solve.outputs is None:
        return replace(finding, verdict=UNFINISHED)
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
