"""An old program and its Makefile, built and run on `nag-compat layout` with neither edited."""

import shutil

import pytest
from layouts import HERE, shared_layout
from users import CONSUMER, ROOT, shell

from nag_compat._cli import config

pytestmark = pytest.mark.plain_build

OUTPUT = (HERE / "old_program/fit.out").read_text()


@pytest.fixture
def project(tmp_path):
    return shutil.copytree(HERE / "old_program", tmp_path / "project")


def test_the_line_that_scan_prints_builds_it_and_the_layout_may_move(project):
    report = shell("nag-compat scan .", project)
    line = report.splitlines()[-1].strip()
    assert line == "nag-compat layout nag --companions && make NAG_DIR=$PWD/nag"
    shell(line, project)
    assert shell("./fit", project) == OUTPUT.format(6, 32)
    assert shell("./fit", project, NAG_COMPAT_OPTIONS="Static Limit = 9") == OUTPUT.format(9, 32)
    assert shell("rm fit fit.o; nag-compat scan .", project) == report

    nag = (project / "nag").rename(project / "moved")
    assert not any(path.is_symlink() for path in nag.rglob("*"))
    assert str(config.PACKAGE) not in (nag / "lib/libnag_nag.a").read_text()
    for library in "moved/lib/libnag_mkl.a", "moved/lib/libnag.so", "-Lmoved/lib -lnag_nag":
        shell(f"rm -f fit && make NAG_DIR=moved NAG_LIB='{library}'", project)
        assert shell("./fit", project) == OUTPUT.format(6, 32)

    # What the companions bring in is only what the program calls, and not the run-time library.
    legacy = f"gfortran -std=legacy -static-libgfortran {ROOT}/tests/programs/legacy.f"
    needed = shell(f"{legacy} -Wl,--no-as-needed moved/lib/libnag.a && readelf -d a.out", project)
    assert "libc.so" in needed
    assert not any(name in needed for name in ("lapack", "minpack", "libgfortran"))
    shell(f"{legacy} -Lmoved/lib -Wl,-Bstatic -lnag_nag -Wl,-Bdynamic && ./a.out", project)
    shell(f"{legacy} -fuse-ld=mold -Lmoved/lib -lnag_nag && ./a.out", project)


def test_with_64_bit_integers_in_lib_and_a_lapack_of_ones_own(project, tmp_path):
    shell(
        f"gfortran -fdefault-integer-8 -fPIC -c {ROOT}/tests/install/lapack64.f && "
        "ar rc liblapack64.a lapack64.o && ar rc libblas64.a",
        tmp_path,
    )
    flags = '"-L.. ${LDFLAGS-}"'
    printed = shell(f"LDFLAGS={flags} nag-compat layout 'n g' --companions --ilp64", project)
    assert "NAG_DIR" not in printed and "-fdefault-integer-8" in printed
    assert "liblapack64.a" in (project / "n g/lib/libnag_nag.a").read_text()
    shell("ln -s 'n g' nag && make NAG_DIR=nag FC='gfortran -fdefault-integer-8'", project)
    assert shell("./fit", project, NAG_COMPAT_OPTIONS="Static Limit = 9") == OUTPUT.format(9, 64)
    assert shell("make -sB NAG_DIR=nag/lp64 && ./fit", project) == OUTPUT.format(6, 32)


@pytest.mark.parametrize(
    ("link", "message"),
    [
        ("gfortran fit.o $PLAIN/libnag.a", "undefined reference to `c05nbf_'"),
        ("gfortran $RECORD fit.o $FULL/libnag.a", "undefined reference to `__wrap_e04jcf_'"),
        ("gfortran fit.o $FULL/libnag.a $RECORD", "undefined reference to `e04jcf_'"),
        (
            f"cc -I$PLAIN/../include {CONSUMER}/caller.c $PLAIN/libnag_nag.a",
            "undefined reference to `_gfortran_",
        ),
    ],
)
def test_the_common_errors_are_as_the_guide_says(build_once, project, link, message):
    plain = shared_layout(build_once) / "lib"
    full = shared_layout(build_once, "--companions", "--c-library") / "lib"
    prepare = "make NAG_DIR=$FULL/.. fit.o; RECORD=$(nag-compat config --record)"
    printed = shell(f"{prepare}; ! {link} 2>&1", project, LC_ALL="C", PLAIN=plain, FULL=full)
    assert message in printed
