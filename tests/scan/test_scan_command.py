"""The command: its files, report, advice and exit status."""

import json
import os
import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scan.scanning import lines_of, scan, write

import nag_compat
from nag_compat._cli.scan import extras
from nag_compat._cli.scan.c import read_c
from nag_compat._cli.scan.fortran import read_fortran
from nag_compat._cli.scan.names import PROVIDED, PYTHON_FUNCTIONS, SHORT_NAMES
from nag_compat._cli.scan.python import read_python
from nag_compat.naginterfaces import library

ROOT = Path(__file__).parents[2]
SHORT = r"\b[a-z]\d\d[a-z]{3}\b"
OLD = "C     Größe … of D01AKF(F)\n      CALL E04\n     +JCF(F)\n      CALL D01AJF(F)\n"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp037"],
)
def test_encodings_and_line_ends(tmp_path, encoding, newline):
    data = OLD.replace("\n", newline).encode(encoding, "replace")
    assert lines_of(tmp_path, "OLD.FOR", data) == {"E04JCF": [2], "D01AJF": [4]}


def test_page_breaks_and_padding(tmp_path):
    data = b"\x0c      CALL E04JCF(F)\n\x0c\n      CALL D01AJF\x1a" + bytes(500)
    assert lines_of(tmp_path, "OLD.FOR;3", data) == {"E04JCF": [1], "D01AJF": [3]}


def test_text_report(tmp_path, monkeypatch):
    write(tmp_path, {"src/old.f": OLD, "src/notes.txt": "call c05qbf(f)", "src/.git/a.f": OLD})
    monkeypatch.chdir(tmp_path)
    done = scan("src")
    assert (done.status, done.stderr) == (1, "")
    assert done.stdout.splitlines() == [
        "D01AJF: not provided; use DQAGS (QUADPACK)",
        "    src/old.f:4",
        "E04JCF: provided",
        "    src/old.f:2",
        "NAG routines in 1 file: 1 not provided, 1 provided.",
        "Build with these flags, after the sources:",
        "    $(nag-compat config --fflags --libs)",
    ]


def test_json_report_is_format_1_with_keys_added(tmp_path):
    write(tmp_path, {"a.f90": "call e05jaf(n)\n"})
    outcome = scan(tmp_path, "--json")
    use = {"file": str(tmp_path / "a.f90"), "line": 1}
    entry = {"name": "E05JAF", "status": "provided", "replacement": None, "uses": [use]}
    expected = {"format": 1, "files": 1, "routines": [entry], "warnings": [], "errors": []}
    entry |= {"needs": None, "needs_layout": False}
    expected |= {"flags": "$(nag-compat config --fflags --libs)", "python_imports": []}
    expected |= {"uncalled": [], "layout": None, "commands": [], "binaries": []}
    assert (outcome.status, json.loads(outcome.stdout)) == (0, expected)


def test_code_without_nag_passes(tmp_path):
    write(tmp_path, {"a.f90": "end\n", "empty.f": ""})
    assert scan(tmp_path) == (0, "NAG routines in 2 files: none.\n", "")


def test_missing_path_is_an_error_and_the_rest_is_reported(tmp_path):
    write(tmp_path, {"old.f": OLD})
    outcome = scan(tmp_path / "absent", tmp_path / "old.f")
    assert outcome.status == 2
    assert "absent: No such file" in outcome.stderr
    assert "D01AJF: not provided" in outcome.stdout


def test_folder_without_source_is_an_error(tmp_path):
    outcome = scan(tmp_path)
    assert (outcome.status, outcome.stdout) == (2, "")
    assert "no Fortran, C or C++ files" in outcome.stderr


def test_binary_file_is_an_error_only_when_named(tmp_path):
    write(tmp_path, {"a.f": "      END\n", "b.f": bytes(range(256)) + b"\n      CALL D01AJF\n"})
    assert scan(tmp_path).status == 0
    assert "warning" in scan(tmp_path).stderr
    assert scan(tmp_path / "b.f").status == 2


@pytest.mark.parametrize(
    ("size", "limit"), [(1_000_001, "1,000,000 characters"), (50_000_001, "50,000,000 bytes")]
)
def test_a_vast_line_or_file_is_refused_with_the_limit(tmp_path, size, limit):
    write(tmp_path, {"old.f": OLD, "vast.f": b"x" * size})
    outcome = scan(tmp_path)
    assert (outcome.status, "E04JCF: provided" in outcome.stdout) == (2, True)
    assert re.search(f"vast.f: not read.* at most {limit}", outcome.stderr)


def test_links_and_pipes(tmp_path):
    write(tmp_path, {"src/a.f90": "call e05jaf(n)\n", "elsewhere/b.f90": "call e05jbf(n)\n"})
    (tmp_path / "src/loop").symlink_to(tmp_path / "src")
    (tmp_path / "src/more").symlink_to(tmp_path / "elsewhere")
    (tmp_path / "src/same.f90").symlink_to("a.f90")
    os.mkfifo(tmp_path / "src/pipe.f")
    outcome = scan(tmp_path / "src", tmp_path / "src/a.f90")
    assert outcome.status == 0
    assert "in 2 files: 2 provided.\n" in outcome.stdout
    (tmp_path / "src/self.f").symlink_to("self.f")
    assert scan(tmp_path / "src").status == 2


def test_file_name_that_is_not_utf8(tmp_path):
    write(tmp_path, {os.fsdecode(b"gr\xf6sse.f"): OLD})
    assert "gr\\udcf6sse.f:2" in scan(tmp_path).stdout


def test_named_file_is_read_whatever_its_suffix(tmp_path):
    write(tmp_path, {"deck.txt": OLD})
    assert "deck.txt:4" in scan(tmp_path / "deck.txt").stdout


def test_include_files_are_followed(tmp_path):
    main = "      INCLUDE 'BLOCK'\n#include \"Far.blk\"\n      INCLUDE 'mpif.h'\n"
    block = "      INCLUDE 'BLOCK'\n      CALL D01AJF(F)\n"
    write(tmp_path, {"a/main.F": main, "a/BLOCK": block, "b/far.blk": "      CALL C05QBF(F)\n"})
    outcome = scan(tmp_path)
    assert "BLOCK:2" in outcome.stdout
    assert "far.blk:1" in outcome.stdout
    assert "main.F:3: the include file mpif.h was not found" in outcome.stderr
    assert outcome.status == 1
    assert "BLOCK:2" in scan(tmp_path / "a/main.F").stdout


def test_catalogue_is_what_the_library_exports():
    assert {name for name in nag_compat.__all__ if re.fullmatch(SHORT, name)} == PROVIDED
    assert (len(SHORT_NAMES), SHORT_NAMES["nagf_file_open"]) == (23, "x04acf")


def test_catalogue_has_the_companions_and_the_c_interface():
    def provided_by(option):
        return {name for name, needs in extras.NEEDS.items() if needs == option}

    routines = {path.stem for path in ROOT.glob("fortran/companions/?[0-9][0-9]???.f90")}
    assert provided_by("--companions") == {
        *routines,
        *extras.STANDARD_NAMES,
        *extras.CONFIRMED_PAIRS,
    }
    assert extras.COMPANION_SHORT_NAMES["nagf_opt_bounds_quasi_func_easy"] == "e04jyf"
    headers = "".join(path.read_text() for path in ROOT.glob("fortran/c_library/include/*.h"))
    assert set(re.findall(SHORT, headers)) == provided_by("--c-library")
    assert {"idamax", "dnrm2", "ztrsv"} <= extras.BLAS
    assert {"dbbcsd", "dgesv", "dlange", "zlaset"} <= extras.LAPACK - extras.BLAS


def test_catalogue_has_the_python_functions():
    functions = {
        f"naginterfaces.library.{chapter}.{name}"
        for chapter in library.__all__
        for name in getattr(library, chapter).__all__
        if name.islower()
    }
    assert functions == set(PYTHON_FUNCTIONS)


def test_our_examples_need_nothing_else():
    outcome = scan(ROOT / "examples")
    assert outcome.status == 0
    assert {"E04JCF: provided", "E05JBF: provided"} <= set(outcome.stdout.splitlines())


PIECES = [*"()'\"!&;,=:*#\\/\t\n\n", "      ", "     +", "call ", "e04jcf", "use nag_library", "5H"]
PIECES += ["#define ", "#if 0", "#else", "interface", "real ", "=>", "/*", "*/", "function "]
PIECES += ["from naginterfaces.library import ", "import ", " as ", "opt", ".x", "f", '"""', "{"]


@given(st.lists(st.sampled_from(PIECES), max_size=40))
def test_any_text_gives_lines_within_the_file(pieces):
    lines = "".join(pieces).split("\n")
    fortran = read_fortran(lines, True), read_fortran(lines, False)
    for findings in read_c(lines), read_python(lines), *fortran:
        assert all(1 <= mention.line <= len(lines) for mention in findings.mentions)
