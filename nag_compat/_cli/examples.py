"""``nag-compat examples``: run the examples, and compare their figures with NAG's."""

import argparse
import csv
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from .config import flags_for
from .toolchain import PACKAGE, ToolchainError, c_compiler, run_tool, toolchain

FOLDER = PACKAGE / "examples"


class Example(NamedTuple):
    """An example program, which exists in Fortran and in Python, or in C."""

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
C_EXAMPLES = (
    Example("e04jcc"),
    Example("e05jbc", ("peaks_report.c",)),
    Example("e05jcc", ("peaks_report.c",), (str(FOLDER / "e05jcc_example.opt"),)),
)

_Runner = Callable[[Example], str]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the command's options."""
    parser.add_argument(
        "--fortran", action="store_true", help="also build and run the Fortran ones, with FC"
    )
    parser.add_argument("--c", action="store_true", help="fail if the C ones cannot be built")


def run(args: argparse.Namespace) -> int:
    """Print a table for each example. Return 1 if any figure differs or a program fails."""
    runners: dict[str, _Runner] = {"Python": _run_python}
    if args.fortran:
        runners["Fortran"] = partial(_build_and_run, ".f90")
    plan = [(example, runners) for example in EXAMPLES]
    plan += [(example, {"C": partial(_build_and_run, ".c")}) for example in C_EXAMPLES]
    agreements = []
    for example, languages in plan:
        try:
            outputs = {language: runner(example) for language, runner in languages.items()}
        except (OSError, RuntimeError) as error:
            # Python's users need no compiler.
            if isinstance(error, ToolchainError) and not (args.c or args.fortran):
                print("The C examples need cc and a Fortran compiler; --c shows what failed.\n")
                break
            print(f"The {example.name.upper()} example did not run: {error}", file=sys.stderr)
            return 1
        agreements += _print_table(example, outputs)
    print(f"{sum(agreements)} of {len(agreements)} figures agree with NAG's.")
    print(f"The programs are in {FOLDER}")
    return int(not all(agreements))


def _print_table(example: Example, outputs: dict[str, str]) -> list[bool]:
    """Return whether each figure agrees."""
    with (FOLDER / "published.csv").open(newline="") as table:
        figures = [row for row in csv.DictReader(table) if row["example"] == example.name]
    title = example.name if example in C_EXAMPLES else example.name.upper()
    _print_row(f"{title} example", "published by NAG", *outputs)
    agreements = []
    for figure in figures:
        found = [_find(figure["pattern"], output) for output in outputs.values()]
        differs = any(value != figure["published"] for value in found)
        _print_row("  " + figure["figure"], figure["published"], *found, "DIFFERS" * differs)
        agreements.append(not differs)
    print()
    return agreements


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


def _build_and_run(suffix: str, example: Example) -> str:
    sources = [*(FOLDER / module for module in example.modules), example.file(suffix)]
    tools = toolchain()
    chosen = flags_for(tools, c_library=suffix == ".c")
    if suffix == ".c":
        compiler = [*c_compiler(), "-ffp-contract=off", *chosen["cflags"]]
    else:
        compiler = [*tools.command, *tools.exact_flags, *chosen["fflags"]]
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "example")
        run_tool([*compiler, *sources, *chosen["libs"], "-o", program])
        return _run_example([program], example)


def _run_example(command: Sequence[str | Path], example: Example) -> str:
    data = example.file(".dat")
    done = subprocess.run(
        [*command, *example.arguments],
        input=data.read_text() if data.exists() else "",
        cwd=FOLDER,
        capture_output=True,
        text=True,
    )
    if done.returncode != 0:
        raise RuntimeError(f"exit status {done.returncode}\n{done.stdout}{done.stderr}")
    return done.stdout
