"""Run the scan command in this process, on files that a test writes."""

import argparse
import contextlib
import io
import json
from typing import NamedTuple

from nag_compat._cli import scan as _scan


class Outcome(NamedTuple):
    status: int
    stdout: str
    stderr: str


def scan(*arguments):
    parser = argparse.ArgumentParser()
    _scan.add_arguments(parser)
    stdout, stderr = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(stdout), contextlib.redirect_stderr(stderr):
        status = _scan.run(parser.parse_args([str(argument) for argument in arguments]))
    return Outcome(status, stdout.getvalue(), stderr.getvalue())


def write(folder, files):
    for name, content in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())


def routines(folder, files):
    """Scan a folder of files, and return the report's entries by name."""
    write(folder, files)
    return {entry["name"]: entry for entry in json.loads(scan("--json", folder).stdout)["routines"]}


def lines_of(folder, name, content):
    """Scan one file, and return the lines on which each routine is used."""
    found = routines(folder, {name: content})
    return {key: [use["line"] for use in entry["uses"]] for key, entry in found.items()}
