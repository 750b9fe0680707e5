"""The Python package as a new user gets it, from what has been committed."""

import pytest
from users import CONSUMER, ROOT, check_caller, shell

pytestmark = [
    pytest.mark.plain_build,
    pytest.mark.skipif(not (ROOT / ".git").exists(), reason="the sdist is made from git"),
]


@pytest.fixture(scope="module")
def wheel(build_once, sharing_builds):
    """`build` makes the sdist, and then the wheel from that."""
    command = f"git clone -q {ROOT} source && python -m build -o . source"
    folder = build_once("wheel", lambda folder: shell(command, folder, **sharing_builds))
    return next(folder.glob("*.whl"))


@pytest.fixture
def install(make_environment, sharing_builds, tmp_path):
    """Install into a new environment, which then has NumPy and nothing else."""
    make_environment(tmp_path / "env")
    return lambda source: shell(f"env/bin/pip install {source}", tmp_path, **sharing_builds)


def check_use(folder):
    assert "DIFFERS" not in shell("env/bin/nag-compat examples --fortran", folder)
    flags, libs = (f"$(env/bin/nag-compat config --{name})" for name in ("fflags", "libs"))
    build = f"gfortran -ffp-contract=off {flags} {CONSUMER}/caller.f90 {libs}"
    check_caller(shell(f"{build} && env -i ./a.out", folder))
    solve = (
        "from nag_compat.optimize import mcs; print(mcs(lambda x: x @ x, [(-1, 2)] * 2).success)"
    )
    assert shell(f'env/bin/python -c "{solve}"', folder) == "True\n"


def test_a_wheel_built_from_the_sdist(wheel, install, tmp_path):
    install(wheel)
    check_use(tmp_path)


def test_a_git_url(install, tmp_path):
    shell(f"git clone -q {ROOT} source", tmp_path)
    install(f"git+file://{tmp_path}/source")
    check_use(tmp_path)


def test_a_repaired_wheel_needs_no_fortran_library_of_the_system(wheel, install, tmp_path):
    shell(f"auditwheel repair -w . {wheel}", tmp_path)
    install(next(tmp_path.glob("*.whl")))
    check_use(tmp_path)
    script = "import nag_compat; print(open('/proc/self/maps').read())"
    mapped = shell(f'env/bin/python -c "{script}"', tmp_path).split()
    fortran = [path for path in mapped if "libgfortran" in path or "libquadmath" in path]
    assert any("nag_compat.libs" in path for path in fortran)
    assert all(path.startswith(str(tmp_path)) for path in fortran)
