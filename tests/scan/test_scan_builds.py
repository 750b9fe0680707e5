"""The line that is printed for a Makefile, a job script or a CMake or Meson project builds it."""

import json
from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scan.scanning import commands, run_sharing_layouts, scan, write
from users import shell

pytestmark = pytest.mark.plain_build

OLD = "/opt/NAG/fll6a24dfl"
WIDE = "-fdefault-integer-8"
USE = "use nag_library, only: x02bbf, x04abf"
# It prints the size of its integers, unless the library's is another.
PROGRAM = f"""{USE}
integer :: unit
call x04abf(0, unit)
if (x02bbf() /= huge(unit)) error stop
print '(a, i0)', 'bits: ', bit_size(unit)
end
"""
EXTERNAL = PROGRAM.replace(USE, "integer, external :: x02bbf")


def makefile(settings, flags="$(FFLAGS)", libs="$(LIBS)", compiler="gfortran"):
    return f"{settings}\nprog: a.f90\n\t{compiler} {flags} a.f90 {libs} -o prog\n"


def under(root, settings="", flags=""):
    return makefile(
        settings, f"{flags} -I{root}/nag_interface_blocks", f"{root}/lib/libnag_nag.a -lm"
    )


def cmake(*lines, include="${NAG_DIR}/nag_interface_blocks", link="${NAG_DIR}/lib/libnag_nag.a"):
    start = ["cmake_minimum_required(VERSION 3.18)", "project(fit Fortran)", *lines]
    rest = f"add_executable(prog a.f90)\ntarget_include_directories(prog PRIVATE {include})"
    return "\n".join([*start, rest, f"target_link_libraries(prog\n    {link})\n"])


NAGLIB = makefile("", "$(NAGLIB_FFLAGS) $(NAGLIB_INCLUDE)", "$(NAGLIB_LINK)", "$(NAGLIB_F77)")
COMPILE = "$NAGLIB_F77 $NAGLIB_FFLAGS $NAGLIB_INCLUDE a.f90 $NAGLIB_LINK -o prog\n"

# The size of integer, the files, and those among them that the line must edit.
PROJECTS = {
    "unset variable": (32, {"Makefile": under("$(N)")}),
    "lp64": (32, {"Makefile": under("${NAG}/lp64", f"NAG ?= {OLD}\nLATER = -i8")}),
    "ilp64 after the variable": (64, {"Makefile": under("$(NAG)/ilp64", "", WIDE)}),
    "ilp64 in the variable": (64, {"Makefile": under("$(NAG)", f"NAG = {OLD}/ilp64", WIDE)}),
    "ilp64 in another variable": (
        64,
        {"Makefile": under("$(TOP)/$(INT)", f"INT = ilp64\nTOP := {OLD}", WIDE)},
    ),
    "64 bits in lib": (64, {"Makefile": under("$(NAG)", "", WIDE)}),
    "64 bits only on request": (
        32,
        {"Makefile": under("$(NAG)", f"BIG = 0\nifeq ($(BIG),1)\nF = {WIDE}\nendif", "$(F)")},
    ),
    "a root for each machine": (
        32,
        {
            "Makefile": under(
                "$(R)", f"ifeq ($(shell hostname),a)\nR = {OLD}\nelse\nR = /sw/x\nendif"
            )
        },
    ),
    "a version under a variable": (32, {"Makefile": under("$(R)", "R = $(HOME)/sw/$(MARK)")}),
    "a root that is worked out": (32, {"Makefile": under("$(R)", "R = $(shell ls -d /sw/n*)")}),
    "two variables": (
        32,
        {
            "Makefile": makefile(
                f"NAGLIB = {OLD}/lib\nMODS = {OLD}/nag_interface_blocks",
                "-I $(MODS)",
                "-L$(NAGLIB) -lnag_mkl",
            )
        },
    ),
    "up from lib": (
        32,
        {"Makefile": makefile(f"L = {OLD}/lib", "-I$(L)/../nag_interface_blocks", "-L$(L) -lnag")},
    ),
    "a header on CPATH": (
        32,
        {
            "Makefile": "prog: b.c\n\tcc b.c -lnag_nag -o prog\n",
            "a.f90": "",
            "b.c": '#include <nag.h>\nint main(void) { printf("bits: %d\\n", 16*nag_real_base); }',
        },
    ),
    "paths among flags": (
        32,
        {
            "Makefile": makefile(
                f"O = -O1\nFFLAGS = $(O) \\\n  -I{OLD}/nag_interface_blocks # modules\n"
                f"LIBS = -L{OLD}/lib\nLIBS += -lnag_nag -lm"
            )
        },
    ),
    "MKL": (
        32,
        {
            "Makefile": makefile(
                f"NAG = {OLD}\nMKL = {OLD}/mkl_intel64\nFFLAGS = -I$(NAG)/nag_interface_blocks\n"
                "LIBS = $(NAG)/lib/libnag_mkl.a -L$(MKL) $(MKL)/libmkl_core.a -liomp5"
            )
        },
    ),
    "variables of a site's module": (32, {"Makefile": makefile("", "-I$(NAG_MOD)", "$(NAG_LIBS)")}),
    "LIBRARY_PATH": (32, {"Makefile": makefile("LIBS = -lnag_mkl"), "a.f90": EXTERNAL}),
    "a folder shared with other libraries": (
        32,
        {
            "Makefile": makefile(
                "P = .\nLIBS = $(P)/lib/libnag.a $(P)/lib/libown.a -L$(P)/lib -lnag -lown"
            ),
            "lib/libown.a": "!<arch>\n",
            "lib/libnag.a": "!<arch>\n",
            "a.f90": EXTERNAL,
        },
    ),
    "included settings": (
        64,
        {
            "Makefile": makefile("include conf/make.inc"),
            "conf/make.inc": f"R = {OLD}\nFFLAGS = {WIDE} -I$(R)/nag_interface_blocks\n"
            "LIBS = $(R)/lib/libnag_nag.so",
            "conf/other.mk": "LIBS = $(ELSE)/lp64/lib/libnag_nag.a",
            "Makefile.orig": under("$(EARLIER)"),
        },
    ),
    "another name": (32, {"Makefile.linux": under("$(NAG)"), "Makefile": "all:\n\tfalse\n"}),
    "a folder called nag": (32, {"Makefile": under("$(NAG)"), "nag/lib/libnag_nag.a": "!<arch>\n"}),
    "a path in a rule": (32, {"Makefile": under(OLD)}, "Makefile"),
    "override": (32, {"Makefile": under("$(N)", f"override N = {OLD}")}, "Makefile"),
    "NAGLIB variables": (32, {"Makefile": NAGLIB}),
    "NAGLIB variables and a job": (
        64,
        {
            "Makefile": NAGLIB,
            "job.sh": "source $NAG_ROOT/scripts/nagvars.sh nag int64 static\nmake\n",
        },
    ),
    "job with a path": (
        64,
        {
            "job.slurm": f"#!/bin/bash\n#SBATCH -n 1\n. {OLD}/scripts/nagvars.sh "
            f"-quiet int64 vendor dynamic\n{COMPILE}"
        },
        "job.slurm",
    ),
    "job with a default": (
        32,
        {
            "build": f'#!/bin/sh\nR="${{R:-{OLD}}}"\n'
            'gfortran -I"$R"/nag_interface_blocks a.f90 "$R/lib/libnag_nag.a" -o prog\n'
        },
    ),
    "job with a module": (
        32,
        {"job.pbs": f"set -e\ncd ${{PBS_O_WORKDIR:?}}\nmodule load NAG/27\n{COMPILE}"},
        "job.pbs",
    ),
    "job that sets the Makefile's variable": (
        64,
        {
            "Makefile": under("$(NAG_DIR)", "", WIDE),
            "env.sh": f"export NAG_DIR={OLD}\n",
            "job.sh": ". ./env.sh\nmake\n",
        },
        "env.sh",
    ),
    "job for csh": (
        64,
        {
            "job.csh": f"#!/bin/tcsh\nsetenv R {OLD}\n"
            f"source $R/scripts/nagvars.csh int64 nag static\n{COMPILE}"
        },
        "job.csh",
    ),
    "CMake's cache": (
        64,
        {
            "CMakeLists.txt": cmake(
                f'set(NAG_DIR "{OLD}/ilp64" CACHE PATH "NAG (any Mark)")',
                f"add_compile_options({WIDE})",
            )
        },
    ),
    "CMake's finder": (
        32,
        {
            "CMakeLists.txt": cmake(
                "list(APPEND CMAKE_MODULE_PATH ${CMAKE_SOURCE_DIR}/cmake)",
                'option(BIG "64 bits" OFF)',
                f"if(BIG)\nadd_compile_options({WIDE})\nendif()",
                "find_package(NAG REQUIRED)",
                include="${MODULES}",
                link="${FOUND}",
            ),
            "cmake/FindNAG.cmake": "find_library(FOUND NAMES nag_mkl nag_nag REQUIRED\n"
            "HINTS ENV NAG_ROOT NO_DEFAULT_PATH)\nfind_path(MODULES nag_precisions.mod REQUIRED)",
        },
    ),
    "CMake with a path and the environment": (
        32,
        {
            "CMakeLists.txt": cmake(
                f"set(NAG_DIR {OLD})", "link_directories($ENV{NAGHOME}/lib)", link="nag_nag"
            )
        },
        "CMakeLists.txt",
    ),
    "Meson": (
        32,
        {
            "meson.build": "project('fit', 'fortran')\nroot = get_option('root')\n"
            "nag = meson.get_compiler('fortran').find_library('nag_nag',\n  dirs: root / 'lib')\n"
            "executable('prog', 'a.f90', dependencies: nag,\n"
            "  fortran_args: '-I' + join_paths(root, 'nag_interface_blocks'))\n",
            "meson_options.txt": f"option('root', type: 'string', value: '{OLD}')\n",
        },
    ),
}
RUN = "for p in prog build-nag/prog; do if [ -e $p ]; then ./$p; rm $p; fi; done"


@pytest.fixture(autouse=True)
def run_line(build_once, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return partial(run_sharing_layouts, build_once)


@pytest.mark.parametrize("project", PROJECTS.values(), ids=PROJECTS)
def test_every_line_builds_the_program(tmp_path, run_line, project):
    bits, files, *edited = project
    write(tmp_path, {"a.f90": PROGRAM} | files)
    lines = commands()
    assert lines
    for line in lines:
        assert ("--ilp64" in line) == (bits == 64)
        assert run_line(line, RUN).endswith(f"bits: {bits}\n")
    assert [name for name in files if (tmp_path / name).read_text() != files[name]] == edited
    for name in edited:
        assert (tmp_path / f"{name}.orig").read_text() == files[name]


def test_each_makefile_gets_its_own_variable_and_size(tmp_path, run_line):
    makefiles = {
        "one": under("$(NAG_A)"),
        "two b": under("$(NAG_B)", "", WIDE),
        "three": under("$(NAG_C)", f"NAG_C = {OLD}").replace("a.f90", "$(PWD)/a.f90"),
    }
    for folder, text in makefiles.items():
        write(tmp_path / folder, {"Makefile": text, "a.f90": PROGRAM})
    for line in commands():
        assert line.count("NAG_") == 1
        run_line(line)
    output = shell("one/prog; 'two b/prog'; three/prog", tmp_path)
    assert output == "bits: 32\nbits: 64\nbits: 32\n"


def test_one_line_serves_a_makefile_that_runs_others(tmp_path, run_line):
    top = f"export TOP = {OLD}\nPARTS = one two\nall:\n\tfor d in $(PARTS); do $(MAKE) -C $$d; done"
    write(tmp_path, {"Makefile": top})
    write(tmp_path / "one", {"Makefile": under("$(TOP)"), "a.f90": PROGRAM})
    write(tmp_path / "two", {"Makefile": under("$(OWN)/lp64"), "a.f90": PROGRAM})
    (line,) = commands()
    assert run_line(line, "one/prog; two/prog").endswith("bits: 32\nbits: 32\n")


def test_a_program_from_the_old_library_is_built_again(tmp_path, run_line):
    write(tmp_path, {"Makefile": under("$(NAG)"), "a.f90": PROGRAM})
    write(tmp_path, {".old.c": "void x02bbf_(void) {} int main(void) {}"})
    shell("cc -xc .old.c -o prog", tmp_path)
    assert run_line(*commands(), "./prog").endswith("bits: 32\n")
    assert commands() == ["nag-compat layout nag && make NAG=$PWD/nag"]


def test_an_edit_is_not_advised_twice(tmp_path, run_line):
    write(tmp_path, {"Makefile": under(OLD), "a.f90": PROGRAM})
    assert json.loads(scan("--json", ".").stdout)["commands"][0]["edits"] == ["Makefile"]
    run_line(*commands())
    assert commands() == ["nag-compat layout nag && make"]


def test_the_layout_is_made_for_the_makefiles_compiler(tmp_path):
    text = under("$(NAG)", "FC = gfortran-99").replace("\tgfortran", "\t$(FC)")
    write(tmp_path, {"Makefile": text, "a.f90": PROGRAM})
    (line,) = commands()
    assert line.startswith("FC=gfortran-99 nag-compat layout nag && ")
    assert "its compiler, gfortran-99, is not on the PATH" in scan(".").stderr


@pytest.mark.parametrize(
    "files",
    [
        {"Makefile": "L = -lnag_compat -lnagios -L/opt/nagios/lib # -lnag_nag"},
        {"Makefile": makefile("", "-I$(MANAGER_INC)", "$(NAG_COMPAT_LIBS)")},
        {"job.sh": "export NAG_COMPAT_OPTIONS=x NAG_KUSARI_FILE=/opt/key\ncut -i8\n./prog"},
        {"Makefile": makefile("NAG_DIR = ../own", "-I$(HOME)/nag_fit/include", "$(NAG_DIR)/a.o")},
        {"job.sh": "module load compilers/nag/7.1 nagfor"},
        {"build/CMakeCache.txt": "", "build/Makefile": under(OLD)},
    ],
)
def test_no_line_for_what_does_not_name_nags_files(tmp_path, files):
    write(tmp_path, {"a.f90": PROGRAM} | files)
    assert commands() == []
    assert "ilp64" not in scan(".").stdout


@pytest.mark.parametrize(
    ("start", "flags", "bits"),
    [
        ("use nag_precisions, only: nag_wp\nuse nag_f77_x_chapter, only: x02bbf", "", 32),
        ("use nag_library, only: x02bbf, a00aaf\nuse nag_f77_e_chapter", WIDE, 64),
    ],
)
def test_the_flags_for_what_only_a_layout_has(tmp_path, run_line, start, flags, bits):
    source = PROGRAM.replace(USE, start)
    write(tmp_path, {"a.f90": source.replace("call x", "call a00aaf\ncall x"), "make.inc": flags})
    outcome = scan(".")
    assert (outcome.status, outcome.stderr) == (0, "")
    assert "A00AAF: provided in a layout\n" in outcome.stdout
    output = run_line(f"gfortran a.f90 {outcome.stdout.splitlines()[-1]}", "./a.out")
    assert "nag_compat" in output
    assert output.endswith(f"bits: {bits}\n")


PIECES = [*"()${}'\"=:#\\/\t\n\n ", "$(A)", "${A}", "A", "A=", "A += ", "-L", "-I", "-lnag", "NAG"]
PIECES += ["/lib/libnag.a", "/nag_interface_blocks", "ifeq ", "else", "endif", "include ", "set("]
PIECES += ["if(", "find_library(", "module load ", "nagvars.sh", "source ", "make ", "\0", "."]


@given(st.lists(st.sampled_from(PIECES), max_size=30))
def test_any_build_file_can_be_read(tmp_path, pieces):
    names = "Makefile", "CMakeLists.txt", "meson.build", "job.sh"
    write(tmp_path, dict.fromkeys(names, "".join(pieces)) | {"a.f90": "end"})
    assert scan(tmp_path).status == 0
