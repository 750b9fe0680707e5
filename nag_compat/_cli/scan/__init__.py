"""``nag-compat scan``: list the NAG routines that a code base uses."""

import argparse
import sys

from .build import plan_build
from .report import as_json, as_text, printable
from .routines import Status, take_inventory
from .survey import Survey

_ALL_PROVIDED, _SOME_MISSING, _BAD_INPUT = 0, 1, 2


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's arguments."""
    parser.add_argument(
        "paths",
        nargs="+",
        metavar="PATH",
        help="a Fortran, C, C++ or Python file, an ELF program, library or object, or a folder",
    )
    parser.add_argument("--json", action="store_true", help="print the report as JSON")
    parser.epilog = (
        "Exit status: 0 if nothing is missing, 1 if a routine is not provided, "
        "2 if some input could not be read."
    )


def run(args: argparse.Namespace) -> int:
    """Print the report, and return the exit status."""
    survey = Survey(args.paths)
    inventory = take_inventory(survey.files)
    routines = inventory.routines
    build = plan_build(inventory, survey)
    if args.json:
        print(as_json(routines, build, survey))
    elif survey.files:
        print(printable(as_text(routines, build, survey), sys.stdout.encoding))
    for label, problems in ("warning", survey.warnings), ("error", survey.errors):
        for problem in problems:
            line = f"nag-compat scan: {label}: {problem}"
            print(printable(line, sys.stderr.encoding), file=sys.stderr)
    if survey.errors:
        return _BAD_INPUT
    missing = any(routine.status is Status.MISSING for routine in routines)
    return _SOME_MISSING if missing else _ALL_PROVIDED
