"""The verdict on each case of a report, set beside ours."""

from typing import NamedTuple

from ..._records.closeness import IDENTICAL, Tolerance
from ..._records.comparing import F_TOLERANCE, X_TOLERANCE
from .reading import Case, Report

SAME_ANSWER, DIFFERENT, LEFT_OUT, LOST = "same answer", "different", "left out", "lost"
VERDICTS = (IDENTICAL, SAME_ANSWER, DIFFERENT, LEFT_OUT, LOST)

#: What the compatibility page calls each subject, by the first word of its cases' names.
SUBJECTS = {
    "default": ("confirmed", "Defaults of the options"),
    "argument": ("confirmed", "Constraints on the arguments"),
    "global": ("confirmed", "E05JBF's global phase"),
    "bobyqa": ("confirmed", "E04JCF's iterates"),
    "local": ("calibrated", "E05JBF with local searches"),
    "divisor": ("calibrated", "The divisor of the Hessian"),
    "slope": ("calibrated", "The least slope for a step"),
    "list": ("calibrated", "Searches from documented lists"),
    "stop": ("calibrated", "Targets and limits"),
    "open": ("our choice", "Line searches, infinite bounds"),
    "random": ("our choice", "Random lists"),
    "fixed": ("our choice", "E05JAF's first argument"),
    "inform": ("our choice", "INFORM, and X and F after it"),
    "rare": ("our choice", "The events behind IFAIL 3, 4, 7"),
    "bad": ("our choice", "NaN or huge F"),
    "text": ("our choice", "Option text"),
    "echo": ("our choice", "The List echo"),
    "ifail": ("unconfirmed", "IFAIL of the option routines"),
}
#: The fields that say how a solver came to its answer, and not what that is.
_WAY = {"calls", "nf", "probe", "path", "points", "monitor", "counters", "list", "initpt"}


class Finding(NamedTuple):
    """The verdict on a case, and both sides of each field that differs."""

    case: str
    subject: str
    verdict: str
    differences: dict[str, dict[str, list[str]]]
    #: The numbers of calls between which the paths part, if they do.
    parts_within: list[int] | None = None
    #: Whether the two compilers have given F other bits at the same points.
    other_arithmetic: bool = False


def judge(theirs: Report, ours: Report) -> list[Finding]:
    """Give a finding for each of our cases."""
    findings = []
    for name, our in ours.cases.items():
        subject, their = name.partition(".")[0], theirs.cases.get(name)
        if their is None:
            findings.append(Finding(name, subject, LEFT_OUT if theirs.is_whole else LOST, {}))
            continue
        differences = {
            label: {"theirs": their.get(label, []), "ours": our.get(label, [])}
            for label in our | their
            if their.get(label) != our.get(label)
        }
        is_same = all(label in _WAY or _is_close(label, their, our) for label in differences)
        verdict = IDENTICAL if not differences else SAME_ANSWER if is_same else DIFFERENT
        other_f = "probe" in differences and "probe" in their and "probe" in our
        findings.append(Finding(name, subject, verdict, differences, _parting(their, our), other_f))
    return findings


def _is_close(label: str, their: Case, our: Case) -> bool:
    """Judge X and F as ``compare`` does, in the problem's own units."""
    if label not in ("x", "f") or len(their.get(label, [])) != len(our.get(label, [])):
        return False
    unit = float(our.get("units", ["1", "1"])[label == "f"])
    tolerance = Tolerance(F_TOLERANCE if label == "f" else X_TOLERANCE)
    pairs = zip(their[label], our[label], strict=True)
    try:
        return all(tolerance.allows(float(a) / unit, float(b) / unit, 1) for a, b in pairs)
    except ValueError:  # some compilers write asterisks
        return False


def _parting(their: Case, our: Case) -> list[int] | None:
    """Find the first mark that differs. The marks are at 4, 8, 16, ... calls, and at the last."""
    for mark, (a, b) in enumerate(zip(their.get("path", []), our.get("path", []), strict=False)):
        if a != b:
            fewest = min(int(case["calls"][0]) for case in (their, our))
            return [2 ** (mark + 1) + 1 if mark else 1, min(2 ** (mark + 2), fewest + 1)]
    return None
