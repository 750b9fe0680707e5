"""Run the scan command in this process, on files that a test writes."""

import argparse
import contextlib
import io
import json
import re
from typing import NamedTuple

from users import shell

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


def commands(path="."):
    """Give the lines for the shell, which must be the same in both forms of the report."""
    lines = [entry["command"] for entry in json.loads(scan("--json", path).stdout)["commands"]]
    assert re.findall(r"To .*:\n    (.*)", scan(path).stdout) == lines
    return lines


def run_sharing_layouts(build_once, line, then=":"):
    """Run a line in the current folder. Each `layout` command runs once, for all the tests."""
    made = re.search(r"(nag-compat layout) (\w+)((?: --[\w-]+)*)", line)
    command, folder, options = made.groups()
    shared = build_once(
        f"scan-layout{options.replace(' ', '')}",
        lambda empty: shell(f"{command} .{options}", empty),
    )
    line = line.replace(made[0], f"ln -sfn {shared} {folder}")
    return shell(f"set +u\n{{ {line}; }} || exit\n{then}", ".")
