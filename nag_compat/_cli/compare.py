"""``nag-compat compare``: the solves of two real runs, side by side."""

import argparse
from collections import Counter
from itertools import chain
from pathlib import Path
from typing import Any

from .._records.closeness import IDENTICAL, PARTS, ROUNDING, UNFINISHED, Tolerance
from .._records.comparing import F_TOLERANCE, X_TOLERANCE, Comparison, Tolerances, compare
from .._records.outcome import outcome
from .._records.reading import OURS, Record, RecordError
from . import reports
from .reports import counted, say

_PATHS = {IDENTICAL: "identical", ROUNDING: "the same to rounding", PARTS: "different"}
_TOLERANCES = {
    "--x-tol": f"relative, for X ({X_TOLERANCE}, and for E04JCF 10 RHOEND more)",
    "--x-abs": "absolute, for X",
    "--f-tol": f"relative, for F ({F_TOLERANCE})",
    "--f-abs": "absolute, for F",
    "--calls-tol": "the share by which the calls may differ (any)",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument("old", type=Path, metavar="OLD", help="a record, as of the old library")
    parser.add_argument("new", type=Path, metavar="NEW", help="another record of the same job")
    group = parser.add_argument_group("tolerances", "Giving one for X or F removes its default.")
    for option, purpose in _TOLERANCES.items():
        group.add_argument(option, type=reports.tolerance, metavar="TOL", help=purpose)
    reports.add_path_tolerance(parser)
    reports.add_report_arguments(parser)
    reports.add_plot_arguments(parser, "the first that differs, or the longest")
    parser.epilog = reports.EXIT_STATUSES


@reports.reporting_errors
def run(args: argparse.Namespace) -> int:
    """Compare the two records."""
    old, new = reports.read_all([args.old, args.new])
    x, f = _tolerance(args.x_tol, args.x_abs), _tolerance(args.f_tol, args.f_abs)
    tolerances = Tolerances(args.path_tol, x, f or Tolerance(F_TOLERANCE), args.calls_tol)
    comparisons = compare(old, new, tolerances)
    summary = _summarise(old, new, comparisons)
    is_relinked = all(name in (OURS, None) for name, _ in new.libraries)
    agree = is_relinked and not summary["differ"]
    if args.json:
        solves = [_as_json(comparison) for comparison in comparisons]
        paths = {"old": str(old.path), "new": str(new.path)}
        libraries = {"old": reports.libraries_as_json(old), "new": reports.libraries_as_json(new)}
        reports.print_json(
            {"agree": agree, **paths, "libraries": libraries, "summary": summary, "solves": solves}
        )
    else:
        say(f"Old: {reports.describe_libraries(old)}. New: {reports.describe_libraries(new)}.")
        _print(comparisons, summary, args.all)
        if not is_relinked:
            say(f"The new run was not answered by {OURS}. Is it still linked to the old library?")
    if args.plot:
        _plot(args.plot, comparisons, args.solve)
    return reports.AGREE if agree else reports.DISAGREE


def _tolerance(relative: float | None, absolute: float | None) -> Tolerance | None:
    return None if relative is absolute is None else Tolerance(relative or 0, absolute or 0)


def _summarise(old: Record, new: Record, comparisons: list[Comparison]) -> dict[str, Any]:
    agree = sum(comparison.agrees for comparison in comparisons)
    paths = Counter(comparison.path for comparison in comparisons)
    compared = sum(bool(comparison.old) + bool(comparison.new) for comparison in comparisons)
    return {
        "agree": agree,
        "differ": len(comparisons) - agree,
        UNFINISHED: sum(UNFINISHED in comparison.differences for comparison in comparisons),
        "paths": {verdict: paths[verdict] for verdict in _PATHS},
        "old_calls": sum(solve.count for solve in old.solves),
        "new_calls": sum(solve.count for solve in new.solves),
        "not_compared": len(old.solves) + len(new.solves) - compared,
    }


def _print(comparisons: list[Comparison], summary: dict[str, Any], everything: bool) -> None:
    shown = reports.listed(comparisons, (c for c in comparisons if not c.agrees), everything)
    for comparison in shown:
        say(*_describe(comparison))
    reports.say_omitted(len(comparisons), len(shown))
    paths = ", ".join(f"{count} {_PATHS[key]}" for key, count in summary["paths"].items() if count)
    unfinished = f", {summary[UNFINISHED]} unfinished" if summary[UNFINISHED] else ""
    say(
        f"Results of {counted(len(comparisons), 'solve')}: {summary['agree']} the same, "
        f"{summary['differ'] - summary[UNFINISHED]} different{unfinished}. "
        f"Paths: {paths or 'none alike'}. "
        f"Calls: {summary['old_calls']} old, {summary['new_calls']} new."
    )
    if summary["not_compared"]:
        say(f"Not compared: {summary['not_compared']} inner solves, after their outer paths part.")


def _describe(comparison: Comparison) -> list[str]:
    old, new, path = comparison.old, comparison.new, comparison.path
    if not (old and new and path):
        sides = {"old": old, "new": new}
        rows = {name: reports.heading(s) if s else "no such solve" for name, s in sides.items()}
        return ["A solve has no counterpart", *reports.aligned(rows)]
    verdict = f"other {', '.join(comparison.differences)}" if comparison.differences else "agrees"
    if UNFINISHED in comparison.differences:
        verdict = "unfinished, so there are no results to compare"
    rows = {
        "old": reports.describe_outcome(outcome(old)),
        "new": reports.describe_outcome(outcome(new)),
        "path": reports.describe_path(path, comparison.inexact_from, comparison.parting),
    }
    renumbered = f" (solve {new.id} of the new run)" if new.id != old.id else ""
    lines = [f"{reports.heading(old)}{renumbered}: {verdict}", *reports.aligned(rows)]
    if comparison.parting:
        lines += ["      " + s for s in reports.describe_parting(comparison.parting, "old", "new")]
    if comparison.other_arguments:
        lines.append(f"    The arguments differ: {', '.join(comparison.other_arguments)}.")
    if call := comparison.other_value_from:
        lines.append(f"    OBJFUN itself gave another F at the same point, first at call {call}.")
    return lines


def _as_json(comparison: Comparison) -> dict[str, Any]:
    return {
        "old": comparison.old and reports.solve_as_json(comparison.old),
        "new": comparison.new and reports.solve_as_json(comparison.new),
        "differences": comparison.differences,
        "path": comparison.path,
        "inexact_from": comparison.inexact_from,
        "parting": reports.parting_as_json(comparison.parting, "old", "new"),
        "other_value_from": comparison.other_value_from,
        "other_arguments": comparison.other_arguments,
    }


def _plot(target: Path, comparisons: list[Comparison], wanted: int | None) -> None:
    pairs = [
        (c, c.old, c.new)
        for c in comparisons
        if c.old and c.new and c.path and wanted in (None, c.old.id)
    ]
    if not pairs:
        raise RecordError("the records have no such pair of solves to draw")
    longest = max(pairs, key=lambda pair: pair[1].count)
    chosen, old, new = next(chain((pair for pair in pairs if not pair[0].agrees), [longest]))
    solves = {f"old: {old.path.name}": old, f"new: {new.path.name}": new}
    reports.plot(target, solves, chosen.parting.call if chosen.parting else None)
