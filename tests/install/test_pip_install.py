"""The Python package as a new user gets it, from what has been committed."""

import sys

import pytest
from users import CONSUMER, ROOT, check_caller, shell

pytestmark = [
    pytest.mark.plain_build,
    pytest.mark.skipif(not (ROOT / ".git").exists(), reason="the sdist is made from git"),
]


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """`build` makes the sdist, and then the wheel from that."""
    folder = tmp_path_factory.mktemp("wheel")
    shell(f"git clone -q {ROOT} source && python -m build -o . source", folder)
    return next(folder.glob("*.whl"))


def install_and_use(source, folder):
    """Install into a new environment, which then has NumPy and nothing else."""
    shell(f"{sys.executable} -m venv env && env/bin/pip install {source}", folder)
    assert "DIFFERS" not in shell("env/bin/nag-compat examples --fortran", folder)
    flags, libs = (f"$(env/bin/nag-compat config --{name})" for name in ("fflags", "libs"))
    build = f"gfortran -ffp-contract=off {flags} {CONSUMER}/caller.f90 {libs}"
    check_caller(shell(f"{build} && env -i ./a.out", folder))
    solve = (
        "from nag_compat.optimize import mcs; print(mcs(lambda x: x @ x, [(-1, 2)] * 2).success)"
    )
    assert shell(f'env/bin/python -c "{solve}"', folder) == "True\n"


def test_a_wheel_built_from_the_sdist(wheel, tmp_path):
    install_and_use(wheel, tmp_path)


def test_a_git_url(tmp_path):
    shell(f"git clone -q {ROOT} source", tmp_path)
    install_and_use(f"git+file://{tmp_path}/source", tmp_path)


def test_a_repaired_wheel_needs_no_fortran_library_of_the_system(wheel, tmp_path):
    shell(f"auditwheel repair -w . {wheel}", tmp_path)
    install_and_use(next(tmp_path.glob("*.whl")), tmp_path)
    script = "import nag_compat; print(open('/proc/self/maps').read())"
    mapped = shell(f'env/bin/python -c "{script}"', tmp_path).split()
    fortran = [path for path in mapped if "libgfortran" in path or "libquadmath" in path]
    assert any("nag_compat.libs" in path for path in fortran)
    assert all(path.startswith(str(tmp_path)) for path in fortran)
