"""The ``nag-compat`` command."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib.metadata import version

from . import compare, config, conformance, examples, layout, record, scan, show, verify

_KILLED_BY_SIGPIPE = 141
_COMMANDS = {
    "examples": (examples, "run the examples, and compare them with NAG's published results"),
    "config": (config, "print the flags that build a Fortran or C program"),
    "layout": (layout, "fill a folder that an old Makefile can use in place of NAG's"),
    "scan": (scan, "list the NAG routines that a code base uses"),
    "record": (record, "run a program, and record its solves with whichever library it uses"),
    "verify": (verify, "check that nag_compat takes the recorded paths, given the recorded values"),
    "compare": (compare, "set the solves of two records side by side"),
    "show": (show, "give the state of a recorded job"),
    "conformance": (conformance, "set another library beside ours, on a fixed set of cases"),
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    parser = argparse.ArgumentParser(
        prog="nag-compat", description="Tools for moving a program from NAG to nag_compat."
    )
    parser.add_argument("--version", action="version", version=version("nag_compat"))
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, (module, purpose) in _COMMANDS.items():
        command = commands.add_parser(name, help=purpose, description=purpose)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    args = parser.parse_args(argv)
    try:
        status = int(args.run(args))
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader, such as head, has had enough. Python would complain again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _KILLED_BY_SIGPIPE
    return status
