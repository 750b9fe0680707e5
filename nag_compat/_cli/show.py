"""``nag-compat show``: the state of a finished, killed or running job."""

import argparse
import time
from collections import Counter
from itertools import chain
from pathlib import Path
from typing import Any

from .._records.outcome import counters, outcome
from .._records.reading import Record, RecordError, Solve
from . import reports
from .reports import counted, say

_STATES = {
    "running": "the job is running",
    "finished": "the program has exited",
    "killed": "the program was killed, or could not write any more",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("record", type=Path, metavar="RECORD")
    reports.add_report_arguments(parser)
    reports.add_plot_arguments(parser, "the longest")
    parser.epilog = "Exit status: 0, or 2 for a bad file."


@reports.reporting_errors
def run(args: argparse.Namespace) -> int:
    """Describe the record."""
    (record,) = reports.read_all([args.record], to_judge=False)
    if args.json:
        reports.print_json(_as_json(record))
    else:
        _print(record, args.all)
    if args.plot:
        solves = [solve for solve in record.solves if args.solve in (None, solve.id)]
        if not solves:
            raise RecordError(f"{record.path} has no such solve to draw")
        reports.plot(args.plot, {"": max(solves, key=lambda solve: solve.count)})
    return 0


def _ending(solve: Solve) -> str:
    outputs = solve.outputs
    return f"with IFAIL = {outputs.integer('ifail')}" if outputs else "unfinished"


def _print(record: Record, everything: bool) -> None:
    solves = record.solves
    endings = [_ending(solve) for solve in solves]
    unfinished = [solve for solve in solves if solve.end_line is None]
    failed = (s for s, ending in zip(solves, endings, strict=True) if ending != "with IFAIL = 0")
    shown = reports.listed(solves, chain(unfinished, solves[-1:], failed), everything)
    for solve in sorted(shown, key=lambda solve: solve.start):
        say(f"{reports.heading(solve)}: {reports.describe_outcome(outcome(solve))}")
        if seen := counters(solve):
            say("    The monitor last saw " + ", ".join(f"{k.upper()} = {seen[k]}" for k in seen))
    reports.say_omitted(len(solves), len(shown))

    calls = counted(sum(solve.count for solve in solves), "call")
    counts = ", ".join(f"{count} {ending}" for ending, count in sorted(Counter(endings).items()))
    say(f"{record.path}: {calls} in {counted(len(solves), 'solve')}{counts and ': '}{counts}.")
    if solves:
        say(f"Answered by {reports.describe_libraries(record)}.")
    resumed = f" It was resumed {counted(record.runs - 1, 'time')}." if record.runs > 1 else ""
    say(f"State: {_state(record, bool(unfinished))}.{resumed}")


def _state(record: Record, has_unfinished: bool) -> str:
    state = _STATES[record.state]
    if record.state == "finished":
        return state + (" within a solve, as on a failure with IFAIL = 0" if has_unfinished else "")
    written = time.strftime("%Y-%m-%d %H:%M:%S", time.localtime(record.path.stat().st_mtime))
    return f"{state}. The last line was written at {written}"


def _as_json(record: Record) -> dict[str, Any]:
    return {
        "path": str(record.path),
        "state": record.state,
        "runs": record.runs,
        "libraries": reports.libraries_as_json(record),
        "solves": [reports.solve_as_json(solve) for solve in record.solves],
    }
