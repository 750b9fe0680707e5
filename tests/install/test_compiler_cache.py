"""The tests' cache of objects must never stand in for a compilation that would differ."""

import pytest
from users import shell

pytestmark = pytest.mark.plain_build

CONSTANTS = "module constants\ninteger, parameter :: k = {}\nend module"
MAIN = "use constants\nprint '(i0)', {}\nend"


def run(folder, variables, k=1, expression="k*kind(0)", flags=""):
    """Return what the program prints, and its object, which holds the path of its source."""
    folder.mkdir()
    (folder / "constants.F90").write_text(CONSTANTS.format(k))
    (folder / "main.f90").write_text(MAIN.format(expression))
    for source in ("constants.F90", "main.f90"):
        shell(f"gfortran {flags} -J. -o {source}.o -c {folder / source}", folder, **variables)
    return int(shell("gfortran *.o && ./a.out", folder)), (folder / "main.f90.o").read_bytes()


def test_the_same_source_is_compiled_once_wherever_it_lies(sharing_builds, tmp_path):
    assert run(tmp_path / "a", sharing_builds) == run(tmp_path / "b", sharing_builds)
    assert run(tmp_path / "c", {}) != run(tmp_path / "d", {})


@pytest.mark.parametrize(
    ("change", "printed"),
    [
        ({"k": 2}, 8),
        ({"expression": "k + 2"}, 3),
        ({"flags": "-fdefault-integer-8"}, 8),
        ({"k": "MACRO", "flags": "-DMACRO=5"}, 20),
    ],
    ids=["module", "source", "flag", "macro"],
)
def test_a_change_is_compiled(sharing_builds, tmp_path, change, printed):
    assert run(tmp_path / "before", sharing_builds, k="MACRO", flags="-DMACRO=1")[0] == 4
    assert run(tmp_path / "after", sharing_builds, **change)[0] == printed
