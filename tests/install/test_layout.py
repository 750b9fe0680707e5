"""An old program and its Makefile, built and run on `nag-compat layout` with neither edited."""

import shutil

import pytest
from users import CONSUMER, ROOT, check_caller, shell

from nag_compat import _cli
from nag_compat._cli import config

pytestmark = pytest.mark.plain_build

OUTPUT = """\
0  3.1416  2.0000 -1.0000
0  3.0000  4.0000  5.0000
0  3.1416  4.0000
0  2.0000
0  2.0000  2.0000
0 {:7.4f} {:7.4f}
"""


@pytest.fixture
def project(tmp_path):
    return shutil.copytree(ROOT / "tests/install/old_program", tmp_path / "project")


def layout(folder, *choices):
    return _cli.main(["layout", str(folder), *choices])


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def test_the_line_that_scan_prints_builds_it(project):
    report = shell("nag-compat scan .", project)
    line = report.splitlines()[-1].strip()
    assert line == "nag-compat layout nag --companions && make NAG_DIR=$PWD/nag"
    shell(line, project)
    assert shell("nag-compat scan .", project) == report
    assert shell("./fit", project) == OUTPUT.format(6, 32)
    assert shell("./fit", project, NAG_COMPAT_OPTIONS="Static Limit = 9") == OUTPUT.format(9, 32)


def test_with_64_bit_integers(project, tmp_path):
    shell(
        f"gfortran -fdefault-integer-8 -c {ROOT}/tests/install/lapack64.f && "
        "ar rc liblapack64.a lapack64.o && ar rc libblas64.a",
        tmp_path,
    )
    shell("nag-compat layout nag --companions --ilp64", project, LDFLAGS=f"-L{tmp_path}")
    shell("make NAG_DIR=nag FC='gfortran -fdefault-integer-8'", project)
    assert shell("./fit", project, NAG_COMPAT_OPTIONS="Static Limit = 9") == OUTPUT.format(9, 64)


def test_every_name_links_after_the_layout_has_moved(project):
    assert layout(project / "made here", "--companions") == 0
    nag = (project / "made here").rename(project / "nag")
    assert not any(path.is_symlink() for path in nag.rglob("*"))
    assert str(config.PACKAGE) not in (nag / "lib/libnag_nag.a").read_text()
    for library in "nag/lib/libnag_mkl.a", "nag/lib/libnag.a", "-Lnag/lib -lnag_nag":
        shell(f"rm -f fit && make NAG_DIR=nag NAG_LIB='{library}'", project)
        assert shell("./fit", project) == OUTPUT.format(6, 32)


@pytest.mark.parametrize("width", [[], ["--ilp64"]], ids=["32", "64"])
def test_c_needs_no_other_flag(tmp_path, width):
    assert layout(tmp_path / "nag", "--c-library", *width) == 0
    cc = "cc -Wall -Werror -ffp-contract=off -Inag/include"
    check_caller(shell(f"{cc} {CONSUMER}/caller.c -Lnag/lib -lnag_nag && ./a.out", tmp_path))
    example = ROOT / "examples/e04jcc_example"
    printed = shell(f"{cc} {example}.c nag/lib/libnagc_nag.a && ./a.out", tmp_path)
    assert printed == example.with_suffix(".out").read_text()


def test_a_program_depends_only_on_the_system_libraries_that_it_calls(tmp_path):
    assert layout(tmp_path / "nag", "--companions") == 0
    link = (
        f"gfortran -std=legacy {ROOT}/tests/programs/legacy.f -Wl,--no-as-needed nag/lib/libnag.a"
    )
    needed = shell(f"{link} && readelf -d a.out", tmp_path)
    assert "libgfortran" in needed
    assert "lapack" not in needed and "minpack" not in needed


@pytest.mark.parametrize(
    ("link", "message"),
    [
        ("fit.o plain/lib/libnag.a", "undefined reference to `c05nbf_'"),
        ("$RECORD fit.o nag/lib/libnag.a", "undefined reference to `__wrap_e04jcf_'"),
        ("fit.o nag/lib/libnag.a $RECORD", "undefined reference to `e04jcf_'"),
    ],
)
def test_the_common_errors_are_as_the_guide_says(project, link, message):
    assert layout(project / "plain") == layout(project / "nag", "--companions") == 0
    prepare = "make NAG_DIR=nag fit.o; RECORD=$(nag-compat config --record)"
    assert message in shell(f"{prepare}; ! gfortran {link} 2>&1", project, LC_ALL="C")


def test_a_second_layout_replaces_the_first_and_leaves_the_rest(tmp_path):
    (tmp_path / "nag/lib").mkdir(parents=True)
    (tmp_path / "nag/lib/libmine.a").write_text("mine")
    assert layout(tmp_path / "nag") == 0
    plain = contents(tmp_path / "nag/lib") | contents(tmp_path / "nag/nag_interface_blocks")
    assert layout(tmp_path / "nag", "--companions", "--c-library") == 0
    assert layout(tmp_path / "nag") == 0
    assert contents(tmp_path / "nag/lib") | contents(tmp_path / "nag/nag_interface_blocks") == plain
    assert (tmp_path / "nag/lib/libmine.a").read_text() == "mine"


@pytest.mark.parametrize(
    "spoil",
    [
        "mkdir -p nag/lib && echo real > nag/lib/libnag_mkl.a",
        "mkdir -p nag/lib && ln -s nowhere nag/lib/libnag.a",
        "mkdir nag && echo mine > nag/include",
        "mkdir nag && echo mine > nag/.nag-compat-layout",
        "nag-compat layout nag && echo edited >> nag/lib/libnag_nag.a",
        "echo mine > nag",
    ],
)
def test_nothing_else_is_overwritten(tmp_path, capsys, spoil):
    shell(spoil, tmp_path)
    before = contents(tmp_path)
    assert layout(tmp_path / "nag", "--c-library") == 1
    assert contents(tmp_path) == before
    assert spoil.split()[-1] in capsys.readouterr().err


def test_a_package_without_the_64_bit_libraries_says_so(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(config, "PACKAGE", tmp_path)
    assert layout(tmp_path / "nag", "--ilp64") == 1
    assert "bundle_ilp64" in capsys.readouterr().err
