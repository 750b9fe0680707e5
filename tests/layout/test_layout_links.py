"""The link lines that NAG's users have, each built and run with no edit."""

import re

import pytest
from layouts import HERE, WIDTHS, shared_layout, solved
from users import CONSUMER, ROOT, check_caller, shell

pytestmark = pytest.mark.plain_build

OLD_MKL = "mkl_intel64 mkl_intel64_11.2.0/lib mkl_intel64_11.3.3/lib mkl_intel64_2017.0.1/lib"
STATIC_MKL = (
    "$LIB/libnag_mkl.a -Wl,--start-group {0}/libmkl_intel_$WIDTH.a {0}/libmkl_intel_thread.a "
    "{0}/libmkl_core.a -Wl,--end-group -liomp5 -lpthread"
)
SHARED_MKL = (
    "$LIB/libnag_mkl.so -L$NAG/mkl/lib/intel64 -lmkl_intel_$WIDTH -lmkl_intel_thread -lmkl_core "
    "-liomp5"
)
RUNTIME = "$LIB/libnag_nag.so -L$NAG/rtl/lib/intel64 -liomp5 -lifcoremt"
LINES = [
    "$LIB/libnag_nag.a -lstdc++",
    "$LIB/libnag_nag.a -lm -ldl -lpthread -lstdc++",
    "$LIB/libnag_acml.a",
    "-L$LIB -lnag",
    *(STATIC_MKL.format(f"$NAG/{folder}") for folder in OLD_MKL.split()),
    SHARED_MKL,
    "-L$LIB -lnag_mkl -L$NAG/mkl/lib/intel64 -lmkl_gf_$WIDTH -lmkl_gnu_thread -lmkl_sequential "
    "-lmkl_rt",
    RUNTIME,
]
#: conda-forge's gfortran spells one option in a way that gold refuses, whatever it links.
GOLD = '#!/bin/bash\nexec ld.gold "${@/#-disable-new-dtags/--disable-new-dtags}"\n'
PLACES = [("lib", "lp64"), ("lp64/lib", "lp64"), ("ilp64/lib", "ilp64")]


@pytest.fixture(scope="module")
def nag(build_once):
    return shared_layout(build_once)


@pytest.fixture(scope="module")
def full(build_once):
    return shared_layout(build_once, "--companions", "--c-library")


@pytest.fixture(scope="module")
def objects(build_once):
    def compile_both(folder):
        for width, flag in WIDTHS.items():
            shell(f"gfortran {flag} -c {HERE}/solves.f90 -o {width}.o", folder)
        (folder / "ld.gold").write_text(GOLD)
        (folder / "ld.gold").chmod(0o755)

    return build_once("layout-objects", compile_both)


@pytest.fixture
def link(nag, objects, tmp_path):
    """Link without a warning, run with no variable set, and give the libraries that are needed."""

    def run(line, lib="lib", width="lp64", root=nag, **variables):
        variables |= {"NAG": root, "LIB": root / lib, "WIDTH": width, "COMPILER_PATH": objects}
        assert not shell(f"gfortran {objects}/{width}.o {line} 2>&1", tmp_path, **variables)
        assert shell("env -i ./a.out", tmp_path) == solved(width)
        return re.findall(r"NEEDED.*\[lib(.*)\.so", shell("readelf -d a.out", tmp_path))

    return run


@pytest.mark.parametrize(("lib", "width"), PLACES)
@pytest.mark.parametrize("line", LINES)
def test_lines_in_use(link, line, lib, width):
    link(line, lib, width)


@pytest.mark.parametrize(("lib", "width"), PLACES)
def test_with_library_path(link, nag, lib, width):
    link("-lnag_mkl", lib, width, LIBRARY_PATH=nag / lib)


@pytest.mark.parametrize("width", WIDTHS)
@pytest.mark.parametrize("line", [LINES[1], LINES[4], SHARED_MKL, RUNTIME])
def test_with_every_choice(link, full, line, width):
    needed = link(line, f"{width}/lib", width, full)
    assert not any("lapack" in name or "minpack" in name for name in needed)


@pytest.mark.parametrize("width", WIDTHS)
@pytest.mark.parametrize(
    "line",
    [
        "-L$LIB -Wl,-Bstatic -l{} -Wl,-Bdynamic",
        "-static-libgfortran $LIB/lib{}.a",
        "-fuse-ld=mold $LIB/lib{}.a",
        "-fuse-ld=gold $LIB/lib{}.a",
    ],
)
def test_a_line_links_as_it_does_with_our_own_archive(link, line, width):
    ours, nags = (link(line.format(n), f"{width}/lib", width) for n in ("nag_compat", "nag_nag"))
    assert nags == ours
    assert ("gfortran" in nags) != ("-static-libgfortran" in line)


@pytest.mark.parametrize("width", WIDTHS)
@pytest.mark.parametrize("linker", ["gold", "mold"])
def test_other_linkers_read_the_scripts_and_get_the_right_width(link, nag, linker, width):
    link(f"-fuse-ld={linker} {SHARED_MKL}", f"{width}/lib", width, LIBRARY_PATH=nag / "lib")


def test_a_layout_made_for_mold_needs_no_search_path(link, tmp_path):
    shell("nag-compat layout nag", tmp_path, LDFLAGS="-fuse-ld=mold")
    link(f"-fuse-ld=mold {SHARED_MKL}", root=tmp_path / "nag")


@pytest.mark.parametrize("line", [LINES[4], SHARED_MKL, RUNTIME])
def test_openmp_still_has_its_library(nag, tmp_path, line):
    (tmp_path / "p.f90").write_text(
        "use omp_lib\nn = 0\n!$omp parallel num_threads(3) reduction(+:n)\n"
        "n = omp_get_thread_num()\n!$omp end parallel\nprint '(i0)', n\nend\n"
    )
    build = f"gfortran -fopenmp -c p.f90 && gfortran p.o {line} && env -i ./a.out"
    assert shell(build, tmp_path, NAG=nag, LIB=nag / "lib", WIDTH="lp64") == "3\n"


@pytest.mark.parametrize("width", WIDTHS)
def test_a_program_that_calls_mkl_gets_the_systems_blas_or_does_not_link(
    nag, full, tmp_path, width
):
    (tmp_path / "blas.f90").write_text(
        "double precision dnrm2\nprint '(f3.1)', dnrm2(2, [3d0, 4d0], 1)\nend\n"
    )
    (tmp_path / "own.f90").write_text("call mkl_set_num_threads(1)\nend\n")

    def build(root, source, ending):
        command = f"gfortran {WIDTHS[width]} {source} {SHARED_MKL} 2>&1 {ending}"
        return shell(command, tmp_path, NAG=root, LIB=root / width / "lib", WIDTH=width)

    assert "dnrm2_" in build(nag, "blas.f90", "|| test ! -e a.out")
    assert "mkl_set_num_threads_" in build(full, "own.f90", "|| test ! -e a.out")
    assert build(full, "blas.f90", "&& ./a.out") == "5.0\n"


def test_the_loader_finds_nothing_in_the_folders_of_the_stand_ins(nag):
    found = {path.name for top in ("mkl*", "rtl") for path in nag.glob(f"{top}/**/*.so*")}
    assert found == {"libifcoremt.so"}


@pytest.mark.parametrize("headers", ["c_headers", "include", "lp64/include", "ilp64/include"])
def test_c_needs_no_other_flag(nag, full, tmp_path, headers):
    lib = f"{headers.rpartition('/')[0]}/lib"
    cc = "cc -Wall -Werror -ffp-contract=off"
    caller = f"{cc} -I{nag}/{headers} -include nagmk24.h {CONSUMER}/caller.c"
    check_caller(shell(f"{caller} -L{nag}/{lib} -lnag_nag && ./a.out", tmp_path))
    example = ROOT / "examples/e04jcc_example"
    shell(f"{cc} -I{full}/{headers} -c {example}.c -o example.o", tmp_path)
    for name in "libnagc_nag.a", "libnag_nag.a":
        printed = shell(f"cc example.o {full}/{lib}/{name} && ./a.out", tmp_path)
        assert printed == example.with_suffix(".out").read_text()
