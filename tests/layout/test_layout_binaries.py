"""A program whose source is lost, run on the layout's shared libraries."""

import sys

import pytest
from layouts import HERE, WIDTHS, old_binary, shared_layout, solved
from users import shell

pytestmark = pytest.mark.plain_build

LOAD_EACH = """
import ctypes, sys
for path in sys.argv[1:]:
    largest = ctypes.CDLL(path).x02bbf_
    largest.restype = ctypes.c_int64 if "/ilp64/" in path else ctypes.c_int32
    print(largest().bit_length() + 1)
"""


@pytest.fixture(scope="module")
def nag(build_once):
    return shared_layout(build_once)


@pytest.mark.parametrize(
    ("lib", "width", "soname"),
    [
        ("lib", "lp64", "libnag_nag.so.22"),
        ("lp64/lib", "lp64", "libnag_mkl.so.27"),
        ("ilp64/lib", "ilp64", "libnag_nag.so.31"),
    ],
)
def test_the_search_path_is_the_whole_migration(nag, tmp_path, lib, width, soname):
    old_binary(f"gfortran {WIDTHS[width]}", tmp_path, soname)

    def run(command, **variables):
        return shell(command, tmp_path, LD_LIBRARY_PATH=nag / lib, **variables)

    assert run("./prog") == solved(width)
    assert run("./prog open") == solved(width, 8)
    assert run("./prog", NAG_COMPAT_OPTIONS="Static Limit = 9") == solved(width, 9)
    assert run("nag-compat record run.rec -- ./prog") == solved(width)
    solves = [line for line in run("cat run.rec").splitlines() if " begin " in line]
    assert ["library=nag_compat" in line for line in solves] == [True, True]
    run("nag-compat verify run.rec")


@pytest.mark.parametrize("choices", [(), ("--companions", "--c-library")], ids=["plain", "full"])
def test_ctypes_loads_every_name(build_once, tmp_path, choices):
    root = shared_layout(build_once, *choices)
    (tmp_path / "load.py").write_text(LOAD_EACH)
    paths = f"{root}/{{lib,lp64/lib,ilp64/lib}}/libnag_{{nag,mkl}}.so.{{22..31}}"
    assert shell(f"{sys.executable} load.py {paths}", tmp_path) == "32\n" * 40 + "64\n" * 20


def test_a_program_that_names_mkl_but_does_not_call_it(nag, tmp_path):
    names = "libmkl_core.so libmkl_rt.so.2 libiomp5.so"
    shell(
        f"mkdir mkl; for n in {names}; do cc -shared -xc /dev/null -Wl,-soname,$n -o mkl/$n; done",
        tmp_path,
    )
    old_binary("gfortran", tmp_path, "libnag_mkl.so.26", "-Wl,--no-as-needed,-rpath,mkl mkl/*")
    assert "libmkl_rt.so.2" in shell("rm -r mkl; readelf -d prog", tmp_path)
    assert shell("./prog", tmp_path, LD_LIBRARY_PATH=f"{nag}/lib:{nag}/stubs") == solved()


def test_the_companions_and_the_programs_own_funct1(build_once, tmp_path):
    full = shared_layout(build_once, "--companions", "--c-library")
    names = "e04jyf e04jcf e04jcp e05jaf e05jkf c05nbf f06ejf f07adf x01aaf"
    mock = "".join(f"void {name}_(void) {{}}\n" for name in names.split())
    mock += "void funct1_(void);\nvoid e04jaf_(void) { funct1_(); }\n"
    (tmp_path / "mock.c").write_text(mock)
    shell(
        "cc -shared -fPIC mock.c -Wl,-soname,libnag_nag.so.24 -o mock.so && gfortran -std=legacy "
        f"-I{full}/nag_interface_blocks {HERE}/old_program/fit.f mock.so -o fit",
        tmp_path,
    )
    expected = (HERE / "old_program/fit.out").read_text().format(6, 32)
    assert shell("./fit", tmp_path, LD_LIBRARY_PATH=full / "lib") == expected
