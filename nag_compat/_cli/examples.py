"""``nag-compat examples``: run the examples, and compare their figures with NAG's."""

import argparse
import csv
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from .config import FLAGS, PACKAGE

FOLDER = PACKAGE / "examples"


class Example(NamedTuple):
    """An example program, which exists in Fortran and in Python."""

    name: str
    modules: tuple[str, ...] = ()
    arguments: tuple[str, ...] = ()

    def file(self, suffix: str) -> Path:
        """Return the path of one of the example's files."""
        return FOLDER / f"{self.name}_example{suffix}"


EXAMPLES = (
    Example("e04jcf", arguments=("--verbose",)),
    Example("e05jbf", ("peaks_problem.f90",)),
    Example("e05jcf", ("peaks_problem.f90",), (str(FOLDER / "e05jcf_example.opt"),)),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's options."""
    parser.add_argument(
        "--fortran", action="store_true", help="also build and run the Fortran ones, with gfortran"
    )


def run(args: argparse.Namespace) -> int:
    """Print a table for each example. Return 1 if any figure differs or a program fails."""
    runners: dict[str, Callable[[Example], str]] = {"Python": _run_python}
    if args.fortran:
        runners["Fortran"] = _run_fortran
    with (FOLDER / "published.csv").open(newline="") as table:
        figures = list(csv.DictReader(table))
    differences = 0
    for example in EXAMPLES:
        try:
            outputs = [runner(example) for runner in runners.values()]
        except (OSError, RuntimeError) as error:
            print(f"The {example.name.upper()} example did not run: {error}", file=sys.stderr)
            return 1
        _print_row(f"{example.name.upper()} example", "published by NAG", *runners)
        for figure in (row for row in figures if row["example"] == example.name):
            found = [_find(figure["pattern"], output) for output in outputs]
            differs = any(value != figure["published"] for value in found)
            differences += differs
            _print_row("  " + figure["figure"], figure["published"], *found, "DIFFERS" * differs)
        print()
    print(f"{len(figures) - differences} of {len(figures)} figures agree with NAG's.")
    print(f"The programs are in {FOLDER}")
    return int(differences > 0)


def _print_row(label: str, *cells: str) -> None:
    print(f"{label:<28}{''.join(f'{cell:<23}' for cell in cells)}".rstrip())


def _find(pattern: str, output: str) -> str:
    match = re.search(pattern, output)
    return " ".join(match[1].split()) if match else "not printed"


def _run_python(example: Example) -> str:
    # run_path, unlike a script's name, works whether or not Python adds the script's folder.
    launcher = (
        "import runpy, sys; sys.path.insert(0, sys.argv.pop(1)); "
        "runpy.run_path(sys.argv.pop(1), run_name='__main__')"
    )
    return _run_example([sys.executable, "-c", launcher, FOLDER, example.file(".py")], example)


def _run_fortran(example: Example) -> str:
    sources = [*(FOLDER / module for module in example.modules), example.file(".f90")]
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "example")
        build: list[str | Path] = ["gfortran", *FLAGS["fflags"], *sources, *FLAGS["libs"]]
        _capture([*build, "-ffp-contract=off", "-o", program], folder=Path(folder))
        return _run_example([program], example)


def _run_example(command: Sequence[str | Path], example: Example) -> str:
    data = example.file(".dat")
    return _capture([*command, *example.arguments], data.read_text() if data.exists() else "")


def _capture(command: Sequence[str | Path], stdin: str = "", folder: Path = FOLDER) -> str:
    done = subprocess.run(command, input=stdin, cwd=folder, capture_output=True, text=True)
    if done.returncode != 0:
        raise RuntimeError(f"exit status {done.returncode}\n{done.stdout}{done.stderr}")
    return done.stdout
