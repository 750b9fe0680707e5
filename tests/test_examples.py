"""The example programs print their recorded output, and NAG's published output."""

import os
import shutil
import subprocess
import sys

import pytest
from users import ROOT

from nag_compat import _cli
from nag_compat._cli import examples as _examples

FOLDER = ROOT / "examples"
PUBLISHED = {"e04jcf": "e04jcfe.mark26.r", "e05jbf": "e05jbfe.r", "e05jcf": "e05jcfe.r"}


@pytest.fixture(params=["Fortran", "Python"])
def run_example(request, build_program):
    def run(name, data, options):
        if request.param == "Python":
            command = [sys.executable, FOLDER / f"{name}_example.py"]
        else:
            shared = [FOLDER / "peaks_problem.f90"] * (name != "e04jcf")
            command = [build_program([*shared, FOLDER / f"{name}_example.f90"], ["-std=f2018"])]
        return subprocess.check_output(
            command + [options] * options.exists(),
            input=data.read_bytes() if data.exists() else b"",
            env={k: v for k, v in os.environ.items() if k != "PYTHONSAFEPATH"},
        )

    return run


@pytest.mark.parametrize("name", PUBLISHED)
def test_recorded_output(run_example, name):
    stem = FOLDER / f"{name}_example"
    output = run_example(name, stem.with_suffix(".dat"), stem.with_suffix(".opt"))
    assert output == stem.with_suffix(".out").read_bytes()


@pytest.mark.parametrize("name", PUBLISHED)
def test_published_output_from_published_data(run_example, name, reference):
    folder = reference / "published"
    output = run_example(name, folder / f"{name}e.d", folder / f"{name}e.opt")
    assert output == (folder / PUBLISHED[name]).read_bytes()


def test_the_command_finds_every_figure_as_published(capsys):
    assert _cli.main(["examples"]) == 0
    assert "35 of 35 figures agree" in capsys.readouterr().out


@pytest.fixture
def own_copy(tmp_path, monkeypatch):
    shutil.copytree(FOLDER, tmp_path, dirs_exist_ok=True)
    monkeypatch.setattr(_examples, "FOLDER", tmp_path)
    return tmp_path


def test_the_command_fails_on_a_difference(own_copy, capsys):
    data = own_copy / "e05jbf_example.dat"
    data.write_text(data.read_text().replace("-3 -3", "-2 -3"))
    assert _cli.main(["examples"]) == 1
    assert "DIFFERS" in capsys.readouterr().out


def test_the_command_fails_when_a_program_does(own_copy, capsys):
    (own_copy / "e05jbf_example.dat").write_text("nothing\n")
    assert _cli.main(["examples"]) == 1
    assert "E05JBF example did not run" in capsys.readouterr().err
