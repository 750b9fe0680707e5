"""scripts/require, on a PATH that has only stand-ins for the system's tools."""

import shutil
import subprocess

import pytest
from users import ROOT


def require(folder, wanted="gfortran", **tools):
    for name in ("sh", "mktemp", "rm"):
        (folder / name).symlink_to(shutil.which(name))
    for name, body in tools.items():
        path = folder / name.replace("_", "-")
        path.write_text(f"#!/bin/sh\n{body}\n")
        path.chmod(0o755)
    command = [ROOT / "scripts/require", wanted]
    return subprocess.run(command, env={"PATH": str(folder)}, capture_output=True, text=True)


def test_a_tool_that_is_there_is_left_alone(tmp_path):
    done = require(tmp_path, gfortran="", apt_get="echo ran")
    assert (done.returncode, done.stdout) == (0, "")


@pytest.mark.parametrize(("manager", "package"), [("apt_get", "gfortran"), ("dnf", "gcc-gfortran")])
def test_root_installs_it(tmp_path, manager, package):
    done = require(tmp_path, id="echo 0", **{manager: 'echo "ran $*"'})
    lines = done.stdout.splitlines()
    assert (done.returncode, lines[0], lines[-1]) == (
        0,
        "Missing: gfortran",
        f"ran install -y {package}",
    )


@pytest.mark.parametrize(
    ("wanted", "packages"),
    [
        ("c++", "g++"),
        ("cminpack", "libcminpack-dev"),
        ("lapack", "liblapack-dev libblas-dev"),
        ("mpi", "libopenmpi-dev openmpi-bin"),
    ],
)
def test_what_the_tests_of_the_extras_need(tmp_path, wanted, packages):
    done = require(tmp_path, wanted, cc="exit 1", id="echo 0", apt_get='echo "ran $*"')
    assert done.stdout.splitlines()[-1] == f"ran install -y {packages}"


def test_a_library_that_links_is_left_alone(tmp_path):
    done = require(tmp_path, "cminpack", cc="", apt_get="echo ran")
    assert (done.returncode, done.stdout) == (0, "")


def test_anyone_else_is_given_the_line(tmp_path):
    done = require(tmp_path, id="echo 1000", sudo="exit 1", apt_get="echo ran")
    assert (done.returncode, done.stdout) == (1, "Missing: gfortran\n")
    assert done.stderr.splitlines()[-1].endswith("apt-get install -y gfortran'")
