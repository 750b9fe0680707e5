"""``nag-compat conformance``: one program's report from another library, set beside ours."""

import argparse
import os
import subprocess
import sys
import tempfile
import textwrap
from collections import Counter
from pathlib import Path

from ..._records.closeness import IDENTICAL
from ..._records.reading import OURS, RecordError
from .. import config, reports
from ..reports import counted, say
from ..toolchain import ToolchainError, run_tool, toolchain
from .judging import DIFFERENT, LEFT_OUT, SAME_ANSWER, SUBJECTS, VERDICTS, Finding, judge
from .reading import Report, parse, read

PROGRAM = Path(__file__).with_name("program.f90")
STORED = Path(__file__).with_name("report.txt")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    source = parser.add_mutually_exclusive_group()
    purpose = "what the program printed; without it, the program is run against this installation"
    source.add_argument("report", type=Path, nargs="?", metavar="REPORT", help=purpose)
    source.add_argument("--source", action="store_true", help="print the Fortran 90 program")
    source.add_argument("--save", type=Path, metavar="FILE", help="keep this installation's report")
    parser.add_argument("--ilp64", action="store_true", help="run it with 64-bit integers")
    parser.add_argument("--all", action="store_true", help="list the identical cases too")
    parser.add_argument("--json", action="store_true", help="print every case as JSON")
    parser.epilog = "Exit status: 0 if all the cases are identical, 1 if not, 2 for no report."


@reports.reporting_errors
def run(args: argparse.Namespace) -> int:
    """Print the program, or judge a report of it."""
    if args.source:
        sys.stdout.write(PROGRAM.read_text())
        return reports.AGREE
    ours = read(STORED)
    if args.report:
        theirs, is_faithful = read(args.report), True
    else:
        printed = _run_here(args.ilp64, args.save)
        # Our own library has no reason to leave out a case, or to change a byte.
        is_faithful = printed.splitlines() == STORED.read_bytes().splitlines()
        theirs = parse(printed, "the program's output")
    findings = judge(theirs, ours)
    unknown = [name for name in theirs.cases if name not in ours.cases]
    alike = all(finding.verdict in (IDENTICAL, LEFT_OUT) for finding in findings)
    identical = alike and theirs.is_whole and is_faithful and not unknown
    subjects = {
        key: Counter(finding.verdict for finding in findings if finding.subject == key)
        for key in SUBJECTS
    }
    if args.json:
        _print_json(identical, theirs, findings, subjects, unknown)
    else:
        for finding in findings:
            if args.all or finding.verdict in (SAME_ANSWER, DIFFERENT):
                _print_case(finding)
        _print_subjects(subjects)
        _print_notes(theirs, findings, unknown)
        say("All that was run is identical." if identical else "The reports are not identical.")
    return reports.AGREE if identical else reports.DISAGREE


def _run_here(ilp64: bool, keep: Path | None) -> bytes:
    # The installation is on trial, and not the settings of the user's job.
    environment = {k: v for k, v in os.environ.items() if k != "NAG_COMPAT_OPTIONS"}
    try:
        tools = toolchain(ilp64=ilp64)
        chosen = config.flags_for(tools)
        with tempfile.TemporaryDirectory() as folder:
            program = Path(folder, "program")
            compiler = [*tools.command, *tools.exact_flags, *chosen["fflags"]]
            run_tool([*compiler, PROGRAM, *chosen["libs"], "-o", program])
            # If it dies, its report is cut short, and shows where.
            done = subprocess.run([program], cwd=folder, env=environment, stdout=subprocess.PIPE)
        if keep:
            keep.write_bytes(done.stdout)
    except (OSError, ToolchainError) as error:
        raise RecordError(str(error).rstrip(".")) from None
    return done.stdout


def _print_case(finding: Finding) -> None:
    verdict = finding.verdict.replace(SAME_ANSWER, "the same answer by another path")
    parting = "; they part in calls {} to {}".format(*w) if (w := finding.parts_within) else ""
    say(f"{finding.case}: {verdict}{parting}")
    if finding.verdict == DIFFERENT:
        for label, sides in finding.differences.items():
            if label not in ("path", "monitor", "probe", "points"):
                rows = {f"{side} {label}": " ".join(words) or "-" for side, words in sides.items()}
                say(*reports.aligned(rows))


def _print_subjects(subjects: dict[str, Counter[str]]) -> None:
    rows = [(*SUBJECTS[key], counts) for key, counts in subjects.items()]
    say(" " * 43 + "".join(f"  {verdict}" for verdict in VERDICTS))
    for standing, title, counts in [*rows, ("", "All", sum(subjects.values(), Counter()))]:
        cells = "".join(f"{counts[verdict] or '.':>{len(verdict) + 2}}" for verdict in VERDICTS)
        say(f"{standing:<12}{title:<31}{cells}")


def _print_notes(theirs: Report, findings: list[Finding], unknown: list[str]) -> None:
    recomputed = sum(finding.other_arithmetic for finding in findings)
    notes = {
        f"In {counted(recomputed, 'case')} F itself has other bits, so the compiler is at work "
        "and the library may be blameless. Build the program again with -ffp-contract=off or "
        "-fp-model=strict, and without fast maths.": recomputed,
        "The report is cut short or damaged. Was it sent as an attachment, and did the program "
        "run to its end?": not theirs.is_whole,
        f"This release does not know {counted(len(unknown), 'case')} of the report.": unknown,
        f"The report is from {OURS}, so it says nothing of NAG's library.": theirs.library == OURS,
    }
    say(*(line for note, applies in notes.items() if applies for line in textwrap.wrap(note, 90)))


def _print_json(
    identical: bool,
    theirs: Report,
    findings: list[Finding],
    subjects: dict[str, Counter[str]],
    unknown: list[str],
) -> None:
    summary = {
        key: {"standing": standing, "title": title, **{v: subjects[key][v] for v in VERDICTS}}
        for key, (standing, title) in SUBJECTS.items()
    }
    about = {"identical": identical, "whole": theirs.is_whole, "library": theirs.library}
    cases = [finding._asdict() for finding in findings]
    reports.print_json({**about, "subjects": summary, "cases": cases, "unknown": unknown})
