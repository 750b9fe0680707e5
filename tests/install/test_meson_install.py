"""The library without Python: meson, pkg-config, CMake and make."""

import re
import shutil

import pytest
from users import CONSUMER, ROOT, check_caller, shell

pytestmark = pytest.mark.plain_build

EXACT = {"FFLAGS": "-ffp-contract=off", "CFLAGS": "-ffp-contract=off"}
PROJECT = """
project('consumer', 'c', 'fortran')
add_project_arguments('-ffp-contract=off', language: 'c')
executable('from_c', 'e04jcc_example.c', dependencies: dependency('nag_compat_c_library'))
executable('from_fortran', 'nested.f90', dependencies: dependency('nag_compat_companions'))
"""


@pytest.fixture(scope="module")
def install(build_once, sharing_builds):
    """Install an unoptimised build, and return the variables with which pkg-config finds it."""

    def install_as(name, options=""):
        def build(folder):
            setup = f"meson setup build {ROOT} --prefix $PWD --libdir lib --buildtype debug"
            shell(f"{setup} {options} && meson install -C build", folder, **sharing_builds)
            assert "python" not in (folder / "build/meson-info/intro-dependencies.json").read_text()

        return {"PKG_CONFIG_PATH": build_once(name, build) / "lib/pkgconfig"}

    return install_as


@pytest.fixture(scope="module")
def installed(install):
    return install("prefix")


def fingerprint(folder, variables, flags=""):
    return shell(
        f"gfortran {flags} -ffp-contract=off $(pkg-config --cflags nag_compat) "
        f"{ROOT}/tests/programs/fingerprint.f90 $(pkg-config --libs nag_compat) "
        "&& LD_LIBRARY_PATH=$(pkg-config --variable=libdir nag_compat) ./a.out",
        folder,
        **variables,
    )


def check_consumer(folder):
    for program in ("from_fortran", "from_c"):
        check_caller(shell(f"env -i ./{program}", folder))


def test_what_is_installed(installed):
    prefix = installed["PKG_CONFIG_PATH"].parents[1]
    modules = [f"include/nag_compat/nag_library{suffix}" for suffix in (".mod", ".f90")]
    for name in ["lib/libnag_compat.a", "lib/libnag_compat.so", "include/nag_compat.h", *modules]:
        assert (prefix / name).exists()
    assert " RWE " not in shell("readelf -lW lib/libnag_compat.so", prefix), "executable stack"


def test_the_port_alone_prints_the_examples_and_refuses_an_extra(install, tmp_path):
    alone = install("port", "-Dextras=false")
    library = alone["PKG_CONFIG_PATH"].parent / "libnag_compat.a"
    symbols = shell(f"nm {library}", tmp_path)
    assert "nag_compat_mcs" in symbols
    assert not re.search("nag_compat_(descent|evolution|extensions|strong)", symbols)
    shutil.copytree(ROOT / "examples", tmp_path, dirs_exist_ok=True)
    for name, arguments in [("e04jcf", ""), ("e05jcf", "$e.opt <$e.dat"), ("e05jbf", "<$e.dat")]:
        script = f"""e={name}_example
            gfortran -ffp-contract=off $(pkg-config --cflags nag_compat) \\
                peaks_problem.f90 $e.f90 {library}
            ./a.out {arguments}"""
        assert shell(script, tmp_path, **alone) == (tmp_path / f"{name}_example.out").read_text()
    for extra in ("Strong Search", "Local BOBYQA", "Reuse Evaluations", "Closing Check"):
        script = "./a.out <e05jbf_example.dat 2>&1 || true"
        assert "-Dextras=false" in shell(script, tmp_path, NAG_COMPAT_OPTIONS=f"{extra} = ON")


def test_cmake(installed, tmp_path):
    shell(f"cmake {CONSUMER} && cmake --build .", tmp_path, **installed, **EXACT)
    check_consumer(tmp_path)


def test_make(installed, tmp_path):
    shutil.copytree(CONSUMER, tmp_path, dirs_exist_ok=True)
    shell("make", tmp_path, **installed, **EXACT)
    check_consumer(tmp_path)


def test_a_meson_project_with_the_c_interface_and_the_companions(installed, tmp_path):
    shutil.copy(ROOT / "examples/e04jcc_example.c", tmp_path)
    shutil.copy(ROOT / "tests/companions/nested.f90", tmp_path)
    (tmp_path / "meson.build").write_text(PROJECT)
    shell("meson setup build && meson compile -C build", tmp_path, **installed)
    recorded = (ROOT / "examples/e04jcc_example.out").read_text()
    assert shell("env -i build/from_c", tmp_path) == recorded
    assert shell("env -i build/from_fortran", tmp_path).startswith(" 2.000 1.000 4.000 2.000")


def test_the_plain_flags_lead_to_neither_of_those(installed, tmp_path):
    found = shell("pkg-config --cflags --libs --static nag_compat", tmp_path, **installed)
    assert "c_library" not in found and "companions" not in found
    prefix = installed["PKG_CONFIG_PATH"].parents[1]
    assert [path.parent.name for path in prefix.glob("include/**/nag.h")] == ["c_library"]
    symbols = shell("nm -D lib/libnag_compat.so", prefix).split()
    assert "e04jcf_" in symbols and not {"e04jcc", "c05qbf_", "hybrd1"} & set(symbols)


def test_o0_and_o3_evaluate_the_same_points(installed, run_program, tmp_path):
    optimised = run_program("fingerprint.f90").stdout
    assert len(set(optimised.splitlines())) > 100
    assert fingerprint(tmp_path, installed) == optimised


def test_64_bit_integers(install, run_program, tmp_path):
    variables = install("prefix-ilp64", "-Dilp64=true")
    shutil.copytree(CONSUMER, tmp_path, dirs_exist_ok=True)
    flags = EXACT | {"FFLAGS": "-ffp-contract=off -fdefault-integer-8"}
    shell("make", tmp_path, **variables, **flags)
    check_consumer(tmp_path)
    wide = fingerprint(tmp_path, variables, "-fdefault-integer-8")
    assert wide == run_program("fingerprint.f90").stdout

    (tmp_path / "wide.f90").write_text(
        """use nag_library
        real(nag_wp) :: comm(100)
        ifail = 0
        call e05jaf(100000, comm, 100, ifail)
        call e05jkf("Function Evaluations Limit", limit, comm, 100, ifail)
        call e05jdf("Static Limit = 5000000000", comm, 100, ifail)
        call e05jkf("Static Limit", ivalue, comm, 100, ifail)
        print *, limit, ivalue, x02bbf()
        end"""
    )
    prefix = variables["PKG_CONFIG_PATH"].parents[1]
    build = f"gfortran -fdefault-integer-8 -I{prefix}/include/nag_compat wide.f90"
    printed = shell(f"{build} {prefix}/lib/libnag_compat.a && ./a.out", tmp_path)
    assert [int(word) for word in printed.split()] == [10**12, 5 * 10**9, 2**63 - 1]
