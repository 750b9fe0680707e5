"""``nag-compat verify``: feed recorded values of F to our solvers, and see where they go."""

import argparse
from collections import Counter
from itertools import chain
from pathlib import Path
from typing import Any

from .._records.closeness import IDENTICAL, PARTS, ROUNDING, UNFINISHED
from .._records.outcome import outcome
from .._records.reading import OURS, Record
from .._records.verifying import OTHER_OUTPUTS, SAME_METHOD, UNCHECKED, Finding, verify
from . import reports
from .reports import counted, say

_SUMMARIES = {
    IDENTICAL: "identical",
    ROUNDING: "on the same path to rounding",
    SAME_METHOD: "the same in the documented method",
    PARTS: "on another path",
    OTHER_OUTPUTS: "with other outputs",
    UNFINISHED: "unfinished",
    UNCHECKED: "not checked",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("records", nargs="+", type=Path, metavar="RECORD")
    reports.add_path_tolerance(parser)
    reports.add_report_arguments(parser)
    parser.epilog = reports.EXIT_STATUSES


@reports.reporting_errors
def run(args: argparse.Namespace) -> int:
    """Verify every solve of every record."""
    agree, parts = True, []
    for record in reports.read_all(args.records):
        findings = verify(record, args.path_tol)
        agree &= all(finding.agrees for finding in findings)
        if all(name == OURS for name, _ in record.libraries):
            reports.warn(f"note: {record.path} was made with {OURS}, so it shows nothing of NAG.")
        if args.json:
            parts.append(_as_json(record, findings))
        else:
            _print(record.path, findings, args.all)
    if args.json:
        reports.print_json({"agree": agree, "records": parts})
    return reports.AGREE if agree else reports.DISAGREE


def _print(path: Path, findings: list[Finding], everything: bool) -> None:
    notable = chain(
        (finding for finding in findings if not finding.agrees),
        (finding for finding in findings if finding.closing_check),
    )
    shown = reports.listed(findings, notable, everything)
    for finding in shown:
        say(*_describe(finding))
    reports.say_omitted(len(findings), len(shown))
    counts = Counter(finding.verdict for finding in findings)
    summary = ", ".join(f"{counts[key]} {text}" for key, text in _SUMMARIES.items() if counts[key])
    say(f"{path}: {counted(len(findings), 'solve')}: {summary}.")
    if going_on := sum(finding.closing_check is not None for finding in findings):
        say(
            f"The closing check would go on in {going_on}. To prevent that, run the program with "
            'NAG_COMPAT_OPTIONS="Closing Check = OFF".'
        )


def _describe(finding: Finding) -> list[str]:
    solve = finding.solve
    start = f"{reports.heading(solve)}, {counted(solve.count, 'call')}"
    if finding.verdict == UNCHECKED:
        return [f"{start}: not checked, since {finding.reason}"]
    if finding.verdict == OTHER_OUTPUTS and finding.ours:
        both = {"recorded": outcome(solve), "ours": finding.ours}
        rows = {name: reports.describe_outcome(result) for name, result in both.items()}
        return [f"{start}: the same path, but other outputs", *reports.aligned(rows)]
    if finding.verdict == SAME_METHOD or (finding.verdict == UNFINISHED and finding.parting):
        rest = f"From call {finding.parting.call} on, it" if finding.parting else "Its result"
        return [
            f"{start}: {_SUMMARIES[finding.verdict]}",
            f"    {rest} is the work of another release's closing check or strong search, which "
            "is not judged.",
        ]
    if finding.verdict == UNFINISHED:
        ours = f"ends there with IFAIL = {finding.ours.ifail}" if finding.ours else "would go on"
        return [
            f"{start}: unfinished",
            f"    The record ends before the solver returned. The paths agree so far. Ours {ours}."
            if solve.count
            else "    The record ends before the first call, as when a library has no licence.",
        ]
    lines = [
        f"{start}: {reports.describe_path(finding.verdict, finding.inexact_from, finding.parting)}"
    ]
    if finding.parting:
        lines += reports.describe_parting(finding.parting, "recorded", "ours")
        if finding.inexact_from:
            lines.append("    Rounding errors came first, and grew. Compare the two real runs.")
    if finding.closing_check:
        lines.append(
            f"    Our closing check would go on, with call {solve.count + 1} at "
            f"x = {reports.vector(finding.closing_check)}"
        )
    return lines


def _as_json(record: Record, findings: list[Finding]) -> dict[str, Any]:
    counts = Counter(finding.verdict for finding in findings)
    solves = [
        {
            **reports.identity(finding.solve),
            "verdict": finding.verdict,
            "inexact_from": finding.inexact_from,
            "parting": reports.parting_as_json(finding.parting, "recorded", "ours"),
            "recorded": outcome(finding.solve),
            "ours": finding.ours,
            "closing_check": finding.closing_check
            and {"call": finding.solve.count + 1, "x": finding.closing_check},
            "reason": finding.reason,
        }
        for finding in findings
    ]
    summary = {verdict: counts[verdict] for verdict in _SUMMARIES}
    libraries = reports.libraries_as_json(record)
    return {"path": str(record.path), "libraries": libraries, "summary": summary, "solves": solves}
