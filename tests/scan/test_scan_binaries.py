"""Programs, shared objects, objects and archives, which are linked with a mock of NAG's library."""

import json
import shutil
from functools import partial

import pytest
from scan.scanning import commands, run_sharing_layouts, scan, write
from users import shell

pytestmark = pytest.mark.plain_build

SOURCES = {
    "mock.c": '#include <stdio.h>\nint x02bhf_(void) { return -1; }\nvoid d01ajz_(void) { puts(" **'
    ' ABNORMAL EXIT from NAG Library routine"); }\nvoid d01ajf_(void) { d01ajz_(); }\n'
    "void dgesv_(void) {}\nvoid e04jcc(void) {}\n",
    "quiet.c": "int x02bhf_(void) { return -1; }\n",
    "base.c": "#include <stdio.h>\nint x02bhf_(void);\n"
    'int main(void) { printf("%d\\n", x02bhf_()); }',
    "more.c": "void d01ajf_(void), dgesv_(void), e04jcc(void);\n"
    "void more(void) { d01ajf_(); dgesv_(); e04jcc(); }\n",
    "own.c": "void d01ajf_(void) {}\n",
}
MAKE = """
cc -c -fPIC *.c
ar rc libnag_nag.a mock.o
cc -shared mock.o -Wl,-soname,libnag_mkl.so.26 -o libnag_mkl.so.26
cc base.o more.o libnag_mkl.so.26 -o dynamic
cc -shared more.o libnag_mkl.so.26 -o libmore.so
cc base.o libnag_nag.a -o static
cc base.o libnag_nag.a -static -o all_static
cc base.o quiet.o -s -o silent
cc -c -flto more.c -o lto.o
ar rc libmore.a base.o more.o
ar rcT libthin.a more.o
ar rc libown.a more.o own.o
for name in dynamic static all_static; do strip $name -o stripped_$name; done
"""
MORE = {"D01AJF": "missing", "E04JCC": "provided"}


@pytest.fixture(scope="module")
def built(build_once):
    def fill(folder):
        write(folder, SOURCES)
        shell(MAKE, folder)

    return build_once("scan-binaries", fill)


@pytest.fixture(autouse=True)
def run_line(build_once, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return partial(run_sharing_layouts, build_once)


def report(*paths):
    outcome = scan("--json", *paths)
    found = json.loads(outcome.stdout)
    return outcome.status, {entry["name"]: entry["status"] for entry in found["routines"]}, found


@pytest.mark.parametrize(
    ("name", "kind", "routines"),
    [
        ("dynamic", "program", MORE | {"X02BHF": "provided"}),
        ("stripped_dynamic", "program", MORE | {"X02BHF": "provided"}),
        ("libmore.so", "shared object", MORE),
    ],
)
def test_what_is_taken_from_a_shared_library(built, name, kind, routines):
    status, found, whole = report(built / name)
    assert (status, found, whole["flags"]) == (1, routines, None)
    assert whole["routines"][0]["uses"] == [{"file": str(built / name), "line": 0}]
    (binary,) = whole["binaries"]
    assert (binary["kind"], binary["link"]) == (kind, "dynamic")
    assert binary["libraries"] == ["libnag_mkl.so.26"]
    assert "layout nag --c-library --companions && " in whole["commands"][0]["command"]
    assert f"a {kind} that needs libnag_mkl.so.26." in scan(built / name).stdout


def test_a_program_with_no_section_headers(built, tmp_path):
    data = bytearray((built / "stripped_dynamic").read_bytes())
    data[40:48], data[60:64] = bytes(8), bytes(4)
    write(tmp_path, {"prog": bytes(data)})
    assert report(tmp_path / "prog")[1] == MORE | {"X02BHF": "provided"}


@pytest.mark.parametrize(
    ("name", "routines"),
    [
        ("more.o", MORE),
        ("lto.o", MORE),
        ("libthin.a", MORE),
        ("libmore.a", MORE | {"X02BHF": "provided"}),
        ("libown.a", {"E04JCC": "provided"}),
    ],
)
def test_objects_and_archives(built, name, routines):
    _, found, whole = report(built / name)
    assert found == routines
    assert whole["flags"] == "$(nag-compat config --libs --c-library) -llapack -lblas"


def test_the_flags_link_an_object(built, tmp_path):
    flags = scan(built / "base.o").stdout.splitlines()[-1]
    assert shell(f"cc {built}/base.o {flags} -o prog && ./prog", tmp_path) == "2\n"


@pytest.mark.parametrize("name", ["static", "all_static"])
def test_a_static_link_must_be_done_again(built, name):
    status, found, whole = report(built / name)
    assert (status, found) == (1, MORE | {"X02BHF": "provided"})
    assert (whole["binaries"][0]["link"], whole["commands"], whole["flags"]) == ("static", [], None)
    assert "only relinking will do" in scan(built / name).stdout


@pytest.mark.parametrize(
    ("name", "link"),
    [("stripped_static", "static"), ("stripped_all_static", "static"), ("silent", "unknown")],
)
def test_a_stripped_program_is_never_given_the_all_clear(built, name, link):
    status, found, whole = report(built / name)
    assert (status, found, whole["binaries"][0]["link"]) == (2, {}, link)
    outcome = scan(built / name)
    assert "none that can be seen" in outcome.stdout
    assert "it is stripped" in outcome.stderr
    assert "only relinking will do" in outcome.stdout + outcome.stderr


def test_a_program_that_is_linked_with_ours(built, tmp_path):
    write(tmp_path, {"a.f90": "call e05jaf(0, c, 100, i)\nend\n"})
    shell("gfortran a.f90 $(nag-compat config --libs) -o prog", tmp_path)
    outcome = scan(tmp_path / "prog")
    assert (outcome.status, "already linked with nag_compat" in outcome.stdout) == (0, True)


def test_a_program_that_calls_nag_through_its_own_library(built, tmp_path):
    write(tmp_path, {"a.c": "void more(void); int main(void) { more(); }"})
    shell(f"cc a.c -L{built} -lmore -Wl,-rpath-link,{built} -o prog", tmp_path)
    assert "Scan the libraries that it loads: libmore.so." in scan(tmp_path / "prog").stdout


def test_in_a_folder_the_sources_speak_for_what_was_built_from_them(built, tmp_path):
    for name in "more.o", "libmore.a", "static", "libnag_nag.a", "libnag_mkl.so.26":
        shutil.copy(built / name, tmp_path)
    assert report(tmp_path)[:2] == (1, MORE | {"X02BHF": "provided"})
    write(tmp_path, {"more.f90": "call e04jcf(f)\nend\n"})
    status, found, whole = report(tmp_path)
    assert (status, found) == (0, {"E04JCF": "provided", "X02BHF": "provided"})
    assert [binary["link"] for binary in whole["binaries"]] == ["unlinked", "static"]


@pytest.mark.parametrize("name", ["dynamic", "more.o", "libmore.a"])
def test_a_damaged_file_is_an_error(built, tmp_path, name):
    write(tmp_path, {name: (built / name).read_bytes()[:1000]})
    outcome = scan(tmp_path / name)
    assert (outcome.status, "not read, since" in outcome.stderr) == (2, True)


def test_without_binutils(built, tmp_path, monkeypatch):
    shutil.copy(built / "dynamic", tmp_path)
    write(tmp_path, {"a.f90": "call e04jcf(f)\nend\n"})
    monkeypatch.setenv("PATH", str(tmp_path))
    for path, status in (tmp_path / "dynamic", 2), (tmp_path, 0):
        outcome = scan(path)
        assert (outcome.status, "apt install binutils" in outcome.stderr) == (status, True)


LIBRARY = "cc -shared $BUILT/mock.o -o old/{0} -Wl,-soname,{0} && cc $BUILT/base.o old/{0} -o prog"
LINKS = {
    "versioned": LIBRARY.format("libnag_nag.so.25"),
    "unversioned": LIBRARY.format("libnag_nag.so"),
    "an earlier Mark": LIBRARY.format("libnag_mkl.so.21"),
    "RUNPATH": LIBRARY.format("libnag_nag.so.25") + " -Wl,--enable-new-dtags,-rpath,$PWD/old",
    "RPATH": LIBRARY.format("libnag_nag.so.25") + " -Wl,--disable-new-dtags,-rpath,$PWD/old",
    "ilp64": LIBRARY.format("libnag_nag.so.29") + " -Wl,-rpath,/opt/nll6i29/ilp64/lib",
    "by path": "cc -shared $BUILT/mock.o -o old/libnag_nag.so && "
    "cc $BUILT/base.o $PWD/old/libnag_nag.so -o prog",
    "with MKL": "cc -shared -xc /dev/null -o old/libmkl_core.so && "
    + LIBRARY.format("libnag_mkl.so.26")
    + " -Lold -Wl,--no-as-needed -lmkl_core",
}


@pytest.mark.parametrize("name", LINKS)
def test_the_line_runs_an_old_program_on_our_library(built, tmp_path, run_line, name):
    shell(f"mkdir old && {LINKS[name]}", tmp_path, BUILT=built)
    assert shell("./prog", tmp_path, LD_LIBRARY_PATH="old") == "-1\n"
    (line,) = commands("prog")
    assert ("--ilp64" in line) == (name == "ilp64")
    assert ("size of its integers" in scan("prog").stdout) == (name != "ilp64")
    assert run_line(line) == "2\n"


def test_the_line_lets_a_program_load_an_old_shared_object(built, tmp_path, run_line):
    write(tmp_path, {"m.c": "int x02bhf_(void); int base(void) { return x02bhf_(); }"})
    shell(f"cc -shared -fPIC m.c {built}/libnag_mkl.so.26 -o m.so", tmp_path)
    load = """python -c 'import ctypes; print(ctypes.CDLL("./m.so").base())'"""
    assert run_line(*commands("m.so"), load) == "2\n"


def test_mkl_is_kept_for_a_program_that_calls_it(built, tmp_path):
    write(tmp_path, {"mkl.c": "void vdExp(void) {}", "a.c": "void vdExp(); void f() { vdExp(); }"})
    shell("cc -shared mkl.c -o libmkl_rt.so", tmp_path)
    shell(f"cc a.c {built}/base.o {built}/libnag_mkl.so.26 -L. -lmkl_rt -o prog", tmp_path)
    assert "stubs" not in commands("prog")[0]
    assert "on LD_LIBRARY_PATH: libmkl_rt.so." in scan("prog").stdout
