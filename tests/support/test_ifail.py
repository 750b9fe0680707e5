"""The IFAIL convention, in a real Fortran process and in Python."""

import pickle
import re
import subprocess

import numpy as np
import pytest
from calls import new_comm
from users import ROOT

import nag_compat as nc
from nag_compat._cli.config import PACKAGE

CODES = {"e05jaf": [1], "x04acf": [1, 2, 3, 4], "x04adf": [1]}
CODES |= {name: [1, 2, 3, 5] for name in ("e05jcf", "e05jdf")}
CODES |= {name: [1, 2, 3] for name in ("e05jef", "e05jff", "e05jgf")}
CODES |= {name: [1, 2] for name in ("e05jhf", "e05jjf", "e05jkf", "e05jlf")}
SOFT = " ** NAG soft failure - control returned"
HARD = " ** NAG hard failure - execution terminated"


def abnormal_exit(routine, code):
    return f" ** ABNORMAL EXIT from NAG Library routine {routine}: IFAIL ={code:6}"


@pytest.mark.parametrize(("routine", "code"), [(r, c) for r in CODES for c in CODES[r]])
def test_every_error_in_every_mode(run_program, routine, code):
    def run(mode):
        done = run_program("support_failures.f90", args=[routine, code, mode])
        assert done.stderr == ""
        return done.returncode, done.stdout.splitlines()

    assert run(1) == run(110) == (0, [f"returned {code}"])
    status, lines = run(-1)
    message = lines[:-3]
    assert (status, lines[-3:]) == (0, [abnormal_exit(routine, code), SOFT, f"returned {code}"])
    assert message
    assert all(line.startswith(" ** ") and len(line) <= 80 for line in message)
    assert run(-13) == (0, lines)
    assert run(0) == (1, [*message, abnormal_exit(routine, code), HARD])


def test_the_closing_lines_are_nags(reference, capsys):
    published = (reference / "published/e04jyfe.softfail.r").read_text().splitlines()[3:5]
    nc.e05jdf("Static Limit = x", new_comm(), 100, -1)
    printed = capsys.readouterr().out.replace("e05jdf", "e04jyf").splitlines()
    assert printed[-2:] == published


@pytest.mark.parametrize("mode", [0, 1, -1, 77, -(2**31), None])
def test_the_mode_never_affects_a_success(mode, capsys):
    assert nc.e05jaf(0, np.zeros(100), 100, mode) == 0
    assert capsys.readouterr().out == ""


def test_python_raises_where_fortran_stops(capsys):
    ifail = np.array(0)
    with pytest.raises(nc.NagError) as caught:
        nc.e05jkf("Static Limit", None, new_comm(), 99, ifail)
    for error in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        assert (error.ifail, error.routine, error.result) == (1, "e05jkf", (0, 1))
        assert error.message == "LCOMM is 99. It must be at least 100."
        assert error.message in str(error)
    assert ifail == 1
    assert capsys.readouterr().out.splitlines()[-2:] == [abnormal_exit("e05jkf", 1), HARD]


def test_a_long_message_is_wrapped_and_loses_nothing(capsys):
    nc.e05jdf("Static Limit = " + "1234567890" * 10, new_comm(), 100, -1)
    lines = capsys.readouterr().out.splitlines()
    assert max(map(len, lines)) <= 80
    assert "1234567890" * 10 in "".join(line[4:] for line in lines)


@pytest.mark.parametrize(
    ("path", "start"),
    [
        ("{}/{}", 'FILE "{}/{}" cannot be opened on unit 71.'),
        ("x" * 700, 'FILE "' + "x" * 634),
    ],
    ids=["braces", "overlong"],
)
def test_a_callers_text_is_shown_as_it_is(path, start):
    with pytest.raises(nc.NagError) as caught:
        nc.x04acf(71, path, 0, 0)
    assert caught.value.message.startswith(start)


@pytest.mark.plain_build
def test_messages_are_made_without_allocating():
    listing = subprocess.check_output(["nm", "-A", PACKAGE / "lib/libnag_compat.a"], text=True)
    allocating = set(
        re.findall(r"fortran_(\w+\.f90)\.o: +U (?:malloc|_gfortran_string_trim)\n", listing)
    )
    sources = (ROOT / "fortran").rglob("*.f90")
    wording = {f"{p.parent.name}_{p.name}" for p in sources if "nag_compat_text" in p.read_text()}
    # The drivers have workspace too, so their tests make each allocation fail instead.
    assert allocating & wording == {"drivers_e04jcf_driver.f90", "drivers_e05jbf_driver.f90"}
