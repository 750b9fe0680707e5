"""Programs from gfortran and ifx whose source is lost, on a layout for each of those compilers."""

import pytest
from layout.layouts import HERE, old_binary, shared_layout, solved
from users import shell


@pytest.fixture(scope="module")
def commands(compilers):
    return {"gfortran": "gfortran", "ifx": str(compilers["ifx"])}


@pytest.fixture(scope="module")
def layouts(build_once, commands):
    return {name: shared_layout(build_once, "--companions", FC=fc) for name, fc in commands.items()}


@pytest.mark.parametrize(
    ("compiler", "width", "flag"),
    [
        ("gfortran", "lp64", ""),
        ("gfortran", "ilp64", "-fdefault-integer-8"),
        ("ifx", "lp64", ""),
        ("ifx", "ilp64", "-i8"),
    ],
)
def test_an_old_binary_runs_on_either_layout(layouts, commands, tmp_path, compiler, width, flag):
    old_binary(f"{commands[compiler]} {flag}", tmp_path, "libnag_mkl.so.28")
    for name, nag in layouts.items():

        def run(command, nag=nag, **variables):
            return shell(command, tmp_path, LD_LIBRARY_PATH=nag / width / "lib", **variables)

        assert run("./prog", NAG_COMPAT_OPTIONS="Static Limit = 9") == solved(width, 9)
        assert run(f"nag-compat record {name}.rec -- ./prog x04acf") == solved(width, 8)
        run(f"nag-compat verify {name}.rec")
        if name == compiler:
            assert run("./prog open") == solved(width, 8)
        else:
            message = " ".join(run("! ./prog open").replace("**", "").split())
            assert "the unit belongs to another compiler's run-time library" in message


@pytest.mark.parametrize(("size", "width"), [("int32", "lp64"), ("int64", "ilp64")])
def test_no_stand_in_hides_intels_own_libraries(layouts, tmp_path, size, width):
    (tmp_path / "p.f90").write_text(
        "use nag_library\nuse nag_precisions\nn = 0\n!$omp parallel num_threads(3) reduction(+:n)\n"
        "n = 1\n!$omp end parallel\nprint '(i0)', n\ncall a00aaf\nend\n"
    )
    lines = [
        f"$NAG/{width}/lib/libnag_nag.so -L$NAG/rtl/lib/intel64 -liomp5 -lifcoremt",
        f"$NAG/{width}/lib/libnag_mkl.a -L$NAG/mkl/lib/intel64 -lmkl_core -liomp5",
    ]
    source = f"source $NAG/scripts/nagvars.sh -quiet {size} nag static"
    for line in lines:
        build = f"$NAGLIB_F77 $NAGLIB_FFLAGS -qopenmp $NAGLIB_INCLUDE p.f90 {line}"
        printed = shell(f"{source}; {build} && ./a.out", tmp_path, NAG=layouts["ifx"])
        assert printed.startswith("3\n")
        assert "Compiler: intel" in printed and f"{size[3:]}-bit" in printed


def test_an_old_makefile_with_ifx(layouts, commands, tmp_path):
    make = f"make -s FC={commands['ifx']} FFLAGS= NAG_DIR={layouts['ifx']}"
    printed = shell(f"cp {HERE}/old_program/* . && {make} && ./fit", tmp_path)
    assert printed == (HERE / "old_program/fit.out").read_text().format(6, 32)


def test_an_ifx_binary_gets_no_wrong_number_from_the_systems_zdotc(layouts, commands, tmp_path):
    (tmp_path / "p.f90").write_text(
        "complex(8) :: z(1) = (3, 4), zdotc\nz = zdotc(1, z, 1, z, 1)\nprint *, z\nend\n"
    )
    mock = "echo 'void zdotc_(void) {}' | cc -shared -xc - -Wl,-soname,libnag_nag.so.26 -o mock.so"
    shell(f"{mock} && {commands['ifx']} p.f90 mock.so", tmp_path)
    assert "Relink" in shell("! ./a.out 2>&1", tmp_path, LD_LIBRARY_PATH=layouts["ifx"] / "lib")
