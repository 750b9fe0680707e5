"""The X02 constants and the X04 units."""

import re

import numpy as np
import pytest
from calls import new_comm

import nag_compat as nc

CONSTANTS = {
    "x02ajf": 1.110223024625156540e-16,
    "x02akf": 2.225073858507201383e-308,
    "x02alf": 1.797693134862315708e308,
    "x02amf": 2.225073858507201877e-308,
    "x02bbf": 2147483647,
    "x02bef": 15,
    "x02bhf": 2,
    "x02bjf": 53,
    "x02bkf": -1021,
    "x02blf": 1024,
}


@pytest.fixture(autouse=True)
def restore_units():
    yield
    nc.x04aaf(1, 6)
    nc.x04abf(1, 6)


def test_constants():
    assert {name: getattr(nc, name)() for name in CONSTANTS} == CONSTANTS


def test_constants_are_the_published_ones(reference):
    text = (reference / "published/x02ajfe.r").read_text().lower()
    published = dict(re.findall(r"(x02\w+) = +(\S+)", text))
    assert {name: float(published[name]) for name in CONSTANTS} == CONSTANTS


def test_the_two_units_default_to_6_and_are_separate():
    assert (nc.x04aaf(0, None), nc.x04abf(0, 0)) == (6, 6)
    assert nc.x04aaf(1, 9) == 9
    place = np.array(0)
    assert (nc.x04aaf(0, place), place, nc.x04abf(0, None)) == (9, 9, 6)
    with pytest.raises(TypeError, match="nerr"):
        nc.x04aaf(1, None)


def test_messages_follow_the_error_unit(tmp_path, capsys):
    nc.x04acf(21, tmp_path / "log", 1, 0)
    nc.x04aaf(1, 21)
    nc.e05jdf("Unknown", new_comm(), 100, -1)
    nc.x04adf(21, 0)
    assert "soft failure" in (tmp_path / "log").read_text()
    assert capsys.readouterr() == ("", "")
    nc.x04aaf(1, 0)
    nc.e05jdf("Unknown", new_comm(), 100, -1)
    assert capsys.readouterr() == ("", (tmp_path / "log").read_text())


def test_a_negative_unit_is_silent_but_a_hard_failure_still_raises(capsys):
    nc.x04aaf(1, -1)
    with pytest.raises(nc.NagError, match="not an option keyword"):
        nc.e05jdf("Unknown", new_comm(), 100, 0)
    assert capsys.readouterr() == ("", "")


def test_an_unwritable_error_unit_loses_only_the_message(tmp_path):
    (tmp_path / "input").write_text("kept\n")
    nc.x04acf(22, tmp_path / "input", 0, 0)
    nc.x04aaf(1, 22)
    assert nc.e05jdf("Unknown", new_comm(), 100, -1) == 2
    nc.x04adf(22, 0)
    assert (tmp_path / "input").read_text() == "kept\n"


def test_write_replaces_and_append_adds(tmp_path):
    path = tmp_path / "a file"
    path.write_text("old\nlines\n")
    for mode, record in [(1, "first  "), (2, ""), (2, " last")]:
        nc.x04acf(23, path, mode, 0)
        nc.x04baf(23, record)
    nc.x04baf(-1, "nowhere")
    assert nc.x04adf(23, 0) == 0
    assert path.read_text() == "first\n \n last\n"
