"""What `layout` replaces and what it leaves, and what it makes on a machine that lacks tools."""

import hashlib
import sys

import pytest
from layouts import HERE, shared_layout, solved
from users import shell

from nag_compat import _cli
from nag_compat._cli import toolchain

pytestmark = pytest.mark.plain_build

#: The files of a layout that release 1.2 made with --c-library, less some headers and modules.
RELEASE_1_2 = [
    *(f"lib/lib{n}.{k}" for n in ("nag", "nag_nag", "nag_mkl", "nagc_nag") for k in ("a", "so")),
    "lib/libnag_compat.a",
    "lib/libnag_compat_c_library.a",
    "nag_interface_blocks/nag_library.mod",
    "include/nag_compat.h",
    "include/nag.h",
]


@pytest.fixture
def no_compiler(monkeypatch):
    """Be a machine that has only the wheel. A layout then takes no time."""
    monkeypatch.setattr(toolchain, "identify", lambda _: None)
    monkeypatch.setenv("PATH", "")
    monkeypatch.delenv("FC", raising=False)
    return monkeypatch


def layout(folder, *choices):
    return _cli.main(["layout", str(folder), *choices])


def contents(folder):
    paths = (path for path in folder.rglob("*") if path.name != ".nag-compat-layout")
    return {path: path.is_file() and path.read_bytes() for path in paths}


def make_as_release_1_2(folder):
    lines = ["# The files that nag-compat layout has made, and may replace."]
    for name in RELEASE_1_2:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(name)
        lines.append(f"{hashlib.sha256(name.encode()).hexdigest()}  {name}")
    (folder / ".nag-compat-layout").write_text("\n".join(lines) + "\n")


def test_layouts_of_release_1_2_are_upgraded_in_place(build_once, tmp_path):
    """That release's guide had a layout of its own made in each of lp64 and ilp64."""
    nag = tmp_path / "nag"
    for place in "", "lp64", "ilp64":
        make_as_release_1_2(nag / place)
    assert layout(nag) == 0
    fresh = shared_layout(build_once)
    assert {p.relative_to(nag) for p in nag.rglob("*")} == {
        p.relative_to(fresh) for p in fresh.rglob("*")
    }
    build = f"gfortran {HERE}/solves.f90 nag/lp64/lib/libnag_nag.a && ./a.out"
    assert shell(build, tmp_path) == solved()
    assert (nag / "lib/libnag_nag.so.22").samefile(nag / "lp64/lib/libnag_mkl.so.31")


def test_without_a_compiler_it_makes_what_it_can(no_compiler, tmp_path, capsys):
    assert layout(tmp_path / "nag") == 0
    said = capsys.readouterr().err
    assert "left out the shared libraries, A00AAF" in said and "no Fortran compiler" in said
    assert (tmp_path / "nag/ilp64").exists() != ("left out ilp64/" in said)
    assert not list(tmp_path.rglob("*.so.*"))
    no_compiler.undo()
    for line in "nag/lp64/lib/libnag_nag.a", "nag/lib/libnag_mkl.so -Lnag/mkl_intel64 -liomp5":
        assert shell(f"gfortran {HERE}/solves.f90 {line} && ./a.out", tmp_path) == solved()


def test_without_the_systems_libraries_the_shared_one_still_loads(monkeypatch, tmp_path):
    monkeypatch.setattr(toolchain.Toolchain, "system_libraries", lambda _: [])
    assert layout(tmp_path / "nag", "--companions") == 0
    (tmp_path / "load.py").write_text(
        "import ctypes\nnag = ctypes.CDLL('nag/lib/libnag_nag.so.26')\n"
        "print(*(hasattr(nag, name) for name in ('e04jyf_', 'c05qbf_', 'f07adf_')))\n"
    )
    assert shell(f"{sys.executable} load.py", tmp_path) == "True False False\n"


def test_a_second_layout_replaces_the_first_and_leaves_the_rest(no_compiler, tmp_path):
    (tmp_path / "nag/lib").mkdir(parents=True)
    (tmp_path / "nag/lib/libmine.a").write_text("mine")
    assert layout(tmp_path / "nag") == 0
    plain = contents(tmp_path)
    assert layout(tmp_path / "nag", "--companions", "--c-library") == 0
    assert layout(tmp_path / "nag") == 0
    assert contents(tmp_path) == plain
    assert (tmp_path / "nag/lib/libmine.a").read_text() == "mine"


@pytest.mark.parametrize(
    "spoil",
    [
        "mkdir -p nag/lib && echo real > nag/lib/libnag_mkl.a",
        "mkdir -p nag/mkl/lib/intel64 && echo real > nag/mkl/lib/intel64/libmkl_core.a",
        "mkdir -p nag/lib && ln -s nowhere nag/lib/libnag.a",
        "mkdir nag && echo mine > nag/include",
        "mkdir nag && echo mine > nag/mkl",
        "mkdir nag && echo mine > nag/.nag-compat-layout",
        "mkdir nag && ln -s . nag/lp64",
        "mv old nag && echo edited >> nag/lib/libnag_nag.a",
        "echo mine > nag",
    ],
)
def test_nothing_else_is_overwritten(request, tmp_path, capsys, spoil):
    make_as_release_1_2(tmp_path / "old")
    shell(spoil, tmp_path)
    before = contents(tmp_path)
    request.getfixturevalue("no_compiler")
    assert layout(tmp_path / "nag", "--c-library") == 1
    assert contents(tmp_path) == before
    assert spoil.split()[-1] in capsys.readouterr().err


def test_a_compiler_that_cannot_be_run_is_refused(monkeypatch, tmp_path, capsys):
    monkeypatch.setenv("FC", str(tmp_path / "absent"))
    assert layout(tmp_path / "nag") == 1
    assert "FC" in capsys.readouterr().err and not (tmp_path / "nag").exists()


def test_a_width_that_fails_to_build_is_not_taken_from_a_layout(monkeypatch, tmp_path, capsys):
    def only_32_bits(*, ilp64):
        if ilp64:
            raise toolchain.ToolchainError("the cache is full.")
        return toolchain.toolchain()

    make_as_release_1_2(tmp_path / "ilp64")
    before = contents(tmp_path)
    monkeypatch.setattr(_cli.layout, "toolchain", only_32_bits)
    assert layout(tmp_path) == 1
    assert contents(tmp_path) == before and "the cache is full" in capsys.readouterr().err
