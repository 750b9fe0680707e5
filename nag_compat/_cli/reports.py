"""What the commands that read records have in common."""

import argparse
import json
import math
import sys
from collections.abc import Callable, Iterable, Sequence
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar

from .._lines import number
from .._records.closeness import IDENTICAL, PATH_TOLERANCE, ROUNDING, Parting
from .._records.names import family
from .._records.outcome import Outcome, counters, outcome
from .._records.reading import OURS, Record, RecordError, Solve, read
from .scan.report import printable

AGREE, DISAGREE, BAD_INPUT = 0, 1, 2
EXIT_STATUSES = "Exit status: 0 if all the solves finished and agree, 1 if not, 2 for a bad file."

#: A report lists no more solves than this, unless it is asked to.
_MOST_LISTED = 10
_T = TypeVar("_T")
_Command = Callable[[argparse.Namespace], int]


def add_report_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options that choose a report's form."""
    parser.add_argument("--all", action="store_true", help="list every solve, however many")
    parser.add_argument("--json", action="store_true", help="print every solve as JSON")


def add_path_tolerance(parser: argparse.ArgumentParser) -> None:
    """Declare what counts as rounding."""
    parser.add_argument(
        "--path-tol",
        type=tolerance,
        default=PATH_TOLERANCE,
        metavar="TOL",
        help="the relative distance within which two points are on one path (%(default)s)",
    )


def add_plot_arguments(parser: argparse.ArgumentParser, default: str) -> None:
    """Declare the options that ask for a picture."""
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw the convergence of a solve")
    parser.add_argument("--solve", type=int, metavar="N", help=f"the one to draw; else {default}")


def tolerance(text: str) -> float:
    """Read an option's value. argparse puts this function's name in its message."""
    if not 0 <= float(text) < math.inf:
        raise ValueError(text)
    return float(text)


def reporting_errors(run: _Command) -> _Command:
    """Turn a bad file into a message and an exit status."""

    @wraps(run)
    def guarded(args: argparse.Namespace) -> int:
        try:
            return run(args)
        except RecordError as error:
            warn(f"error: {error}.")
            return BAD_INPUT

    return guarded


def say(*lines: str) -> None:
    """Print lines, whatever the names in them and the terminal's encoding."""
    for line in lines:
        print(printable(line, sys.stdout.encoding))


def warn(message: str) -> None:
    """Print a line on standard error."""
    print(printable(f"nag-compat: {message}", sys.stderr.encoding), file=sys.stderr)


def read_all(paths: Sequence[Path], *, to_judge: bool = True) -> list[Record]:
    """Read records, and point out any solves that may be missing from them."""
    records = [read(path) for path in paths]
    for record in records:
        if to_judge and not record.solves:
            raise RecordError(f"{record.path} holds no solve")
        if to_judge and record.state != "finished":
            warn(f"note: {record.path} ends before its program did, so it may lack solves.")
        if others := [other for other in family(record.path) if other not in paths]:
            more = f" and {len(others) - 1} more" if len(others) > 1 else ""
            warn(f"note: other processes or runs have recorded in {others[0]}{more}.")
    return records


def print_json(report: dict[str, Any]) -> None:
    """Print a report. JSON has no NaN or infinity, so those are strings."""
    print(json.dumps(_plain({"format": 1, **report}), indent=1, allow_nan=False))


def _plain(value: Any) -> Any:
    if isinstance(value, Outcome):
        value = value._asdict()
    if isinstance(value, dict):
        return {name: _plain(item) for name, item in value.items()}
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return number(value) if isinstance(value, float) and not math.isfinite(value) else value


def identity(solve: Solve) -> dict[str, Any]:
    """Give what a JSON report says of every solve."""
    outer = solve.outer and {"solve": solve.outer[0], "call": solve.outer[1]}
    return {"solve": solve.id, "routine": solve.routine, "n": solve.n, "within": outer}


def libraries_as_json(record: Record) -> list[dict[str, str | None]]:
    """Give the libraries that answered."""
    return [{"name": name, "version": version} for name, version in record.libraries]


def describe_libraries(record: Record) -> str:
    """Name the libraries that answered."""
    names = {None: "a library that it does not name", "other": f"a library other than {OURS}"}
    return " and ".join(
        f"{name} {version}" if version else names.get(name, str(name))
        for name, version in record.libraries
    )


def solve_as_json(solve: Solve) -> dict[str, Any]:
    """Give a solve with what it came to."""
    return {**identity(solve), **outcome(solve)._asdict(), "counters": counters(solve)}


def parting_as_json(parting: Parting | None, first: str, second: str) -> dict[str, Any] | None:
    """Name the two points."""
    return dict(zip(("call", first, second), parting, strict=True)) if parting else None


def listed(items: Sequence[_T], notable: Iterable[_T], everything: bool) -> Sequence[_T]:
    """Choose the solves to list: all of a few, or the first notable ones among many."""
    if everything or len(items) <= _MOST_LISTED:
        return items
    return list({id(item): item for item in notable}.values())[:_MOST_LISTED]


def say_omitted(total: int, shown: int) -> None:
    """Say how to see the solves that were not listed."""
    if shown < total:
        say(f"{shown or 'None'} of the {total} solves are listed; --all lists them all.")


def counted(count: int, noun: str) -> str:
    """Put a number before a noun."""
    return f"{count} {noun}{'' if count == 1 else 's'}"


def heading(solve: Solve) -> str:
    """Name a solve."""
    within = " (within call {1} of solve {0})".format(*solve.outer) if solve.outer else ""
    return f"Solve {solve.id}{within}, {solve.routine.upper()}, n = {solve.n}"


def describe_path(verdict: str, inexact_from: int | None, parting: Parting | None) -> str:
    """Put the likeness of two paths in words."""
    if verdict == IDENTICAL:
        return "identical"
    inexact = f" (the bits differ from call {inexact_from})" if inexact_from else ""
    if verdict == ROUNDING or parting is None:
        return f"the same path to rounding{inexact}"
    return f"parts at call {parting.call}{inexact}"


def describe_parting(parting: Parting, first: str, second: str) -> list[str]:
    """Give both points, one above the other."""
    return aligned(
        {
            name: f"x = {vector(x)}" if x else "makes no such call"
            for name, x in ((first, parting.first), (second, parting.second))
        }
    )


def describe_outcome(result: Outcome) -> str:
    """Put a solve's outputs, or its best call so far, on one line."""
    words = ["unfinished" if result.ifail is None else f"IFAIL = {result.ifail}"]
    words.append(counted(result.calls, "call"))
    if result.f is not None and result.x is not None:
        best = "best " if result.ifail is None else ""
        words.append(f"{best}F = {number(result.f)} at {vector(result.x)}")
    return ", ".join(words)


def aligned(rows: dict[str, str]) -> list[str]:
    """Indent some named lines."""
    width = max(map(len, rows))
    return [f"    {name:<{width}}  {text}" for name, text in rows.items()]


def vector(x: Sequence[float]) -> str:
    """Write a point with all its bits."""
    return " ".join(map(number, x))


def plot(target: Path, solves: dict[str, Solve], parting: int | None = None) -> None:
    """Draw a picture, or raise RecordError."""
    from .._records.pictures import draw  # it brings in all of nag_compat.optimize

    if any(target.exists() and target.samefile(solve.path) for solve in solves.values()):
        raise RecordError(f"{target} is the record, and cannot take the picture")
    try:
        draw(target, solves, parting)
    except (ImportError, OSError, ValueError) as error:
        raise RecordError(f"{target} cannot be drawn: {error}") from None
