"""The Python package as a new user gets it, from what has been committed."""

import subprocess
import sys

import pytest
from users import CONSUMER, ROOT, check_caller, other_gfortran, shell

pytestmark = pytest.mark.plain_build

SOLVE = "from nag_compat.optimize import mcs; print(mcs(lambda x: x @ x, [(-1, 2)] * 2).success)"


@pytest.fixture
def check_installation(make_environment, sharing_builds, tmp_path):
    """Install into a new environment, which then has NumPy and nothing else, and use it."""

    def check(source):
        make_environment(tmp_path / "env")
        shell(f"env/bin/pip install {source}", tmp_path, **sharing_builds)
        shell("env/bin/nag-compat examples --fortran", tmp_path)
        flags = "$(env/bin/nag-compat config --fflags --libs)"
        build = f"gfortran -ffp-contract=off {CONSUMER}/caller.f90 {flags}"
        check_caller(shell(f"{build} && env -i ./a.out", tmp_path))
        assert shell(f'env/bin/python -c "{SOLVE}"', tmp_path) == "True\n"

    return check


def test_make_dist(checkout, sharing_builds, check_installation, tmp_path):
    """The target checks the wheel without a compiler. It must serve a user who has any, too."""
    shell("make dist", checkout, **sharing_builds)
    wheel, sdist = sorted((checkout / "dist").iterdir(), key=lambda file: file.suffix != ".whl")
    assert "manylinux" in wheel.name and sdist.name.endswith(".tar.gz")
    check_installation(wheel)
    other = {"FC": other_gfortran(tmp_path), "NAG_COMPAT_CACHE": tmp_path / "cache"}
    shell("env/bin/nag-compat examples --fortran && ls cache/*/lib", tmp_path, **other)


def test_a_git_url(checkout, check_installation):
    check_installation(f"git+file://{checkout}")


def test_an_editable_installation(checkout, make_environment, sharing_builds, tmp_path):
    make_environment(tmp_path / "env")
    path = {"PATH": f"{tmp_path}/env/bin:{sharing_builds['PATH']}"}
    script = f"""
        pip install 'meson<1.13' meson-python ninja numpy
        pip install --no-build-isolation -Csetup-args=-Dbundle_ilp64=false -e {checkout}
        nag-compat examples --fortran
        nag-compat scan {CONSUMER}/caller.f90
    """
    assert "70 of 70 figures agree" in shell(script, tmp_path, **sharing_builds | path)


def test_the_check_of_the_wheel_refuses_a_package_that_is_not_repaired(tmp_path):
    command = [sys.executable, ROOT / "scripts/check_wheel.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 1 and "needs the system's" in done.stderr
