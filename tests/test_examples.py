"""The example programs print their recorded output, and NAG's published output."""

import os
import shutil
import subprocess

import last_bit
import pytest
from building import program_environment
from configured import build_with
from users import ROOT

from nag_compat import _cli
from nag_compat._cli import examples as _examples

FOLDER = ROOT / "examples"
PUBLISHED = {"e04jcf": "e04jcfe.mark26.r", "e05jbf": "e05jbfe.r", "e05jcf": "e05jcfe.r"}
PUBLISHED_IN_C = {"e04jcc": "e04jcce.mark25.r", "e05jbc": "e05jbce.r", "e05jcc": "e05jcce.r"}


@pytest.fixture(params=["Fortran", "Python"])
def run_example(request, build_program):
    def run(name, data, options):
        if request.param == "Python":
            command = last_bit.python(FOLDER / f"{name}_example.py")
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


def run_c_example(build_once, name, data, options):
    sources = [FOLDER / f"{name}_example.c"] + [FOLDER / "peaks_report.c"] * (name != "e04jcc")
    program = build_with(build_once, "c_library", ["cc", "-std=c99", "-Wall", "-Werror", *sources])
    return subprocess.check_output(
        [program] + [options] * options.exists(),
        input=data.read_bytes() if data.exists() else b"",
        env=program_environment(),
    )


@pytest.mark.parametrize("name", PUBLISHED_IN_C)
def test_recorded_output_in_c(build_once, name):
    stem = FOLDER / f"{name}_example"
    output = run_c_example(build_once, name, stem.with_suffix(".dat"), stem.with_suffix(".opt"))
    assert output == stem.with_suffix(".out").read_bytes()


@pytest.mark.parametrize("name", PUBLISHED_IN_C)
def test_published_output_in_c_from_published_data(build_once, name, reference):
    folder = reference / "published"
    output = run_c_example(build_once, name, folder / f"{name}e.d", folder / f"{name}e.opt")
    assert output == (folder / PUBLISHED_IN_C[name]).read_bytes()


@pytest.mark.plain_build
def test_the_command_finds_every_figure_as_published(capsys):
    assert _cli.main(["examples"]) == 0
    printed = capsys.readouterr().out
    assert "70 of 70 figures agree" in printed
    assert all(f"{name} example" in printed for name in PUBLISHED_IN_C)


@pytest.mark.parametrize(("options", "status"), [([], 0), (["--c"], 1)])
def test_the_command_needs_a_c_compiler_only_on_request(options, status, monkeypatch, capsys):
    monkeypatch.setenv("PATH", "")
    assert _cli.main(["examples", *options]) == status
    printed = capsys.readouterr()
    assert ("35 of 35 figures agree" in printed.out) == (status == 0)
    assert ("E04JCC example did not run" in printed.err) == (status == 1)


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
