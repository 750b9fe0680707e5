"""The option functions, the files, the names, and what becomes of an error."""

import re

import numpy as np
import pytest
from c_calls import HANDLER, NagError, c_library  # noqa: F401
from calls import new_comm

from nag_compat._cli.config import PACKAGE

OK = "NE_NOERROR"
OPTIONS = "Begin\n  Static Limit = 7  * a comment\n\nEnd\nbegin\nSplits Limit 30\nend"


def opened(c, path, mode=0):
    fileid = np.zeros(1, np.intc)
    assert c.call("x04acc", str(path), mode, fileid).code == OK
    return int(fileid[0])


def test_each_setter_leaves_the_comm_that_fortran_would(c):
    state = c.state("Maximize")
    assert c.call("e05jec", "Local Searches", "off", state).code == OK
    assert c.call("e05jfc", "static limit", 11, state).code == OK
    assert c.call("e05jgc", "Target Objective Value", 0.1, state).code == OK
    options = "Maximize", "Local Searches OFF", "Static Limit 11", "Target Objective Value 0.1"
    assert state.tolist() == new_comm(*options, n=0).tolist()

    real = np.zeros(1)
    assert (c.call("e05jlc", "Target Objective Value", real, state).code, real[0]) == (OK, 0.1)
    assert c.integer_option("Static Limit", state) == 11
    assert [c.call("e05jhc", name, state).value for name in ("Maximize", "Minimize")] == [1, 0]


@pytest.mark.parametrize(
    ("call", "code"),
    [
        (("e05jdc", "Static Limt = 3"), "NE_OPT_NOT_READ"),
        (("e05jdc", ""), "NE_OPT_NOT_READ"),
        (("e05jdc", "Static Limit = 3" + " " * 5000 + "4"), "NE_OPT_NOT_READ"),
        (("e05jdc", "Static Limit = 0"), "NE_OUT_OF_RANGE"),
        (("e05jdc", "Static Limit = many"), "NE_PARSE_ERROR"),
        (("e05jec", "Local Searches", "maybe"), "NE_OUT_OF_RANGE"),
        (("e05jfc", "Local Searches", 1), "NE_OPT_NOT_READ"),
        (("e05jgc", "Target Objective Value", np.nan), "NE_OUT_OF_RANGE"),
        (("e05jhc", "Defaults"), "NE_OPT_NOT_READ"),
        (("e05jkc", "Infinite Bound Size", np.zeros(1, np.intc)), "NE_OPT_NOT_READ"),
        (("e05jlc", "Static Limit", np.zeros(1)), "NE_OPT_NOT_READ"),
        (("e05jcc", -1), "NE_FILE_NOT_READ"),
        (("e05jcc", 9999), "NE_FILE_NOT_READ"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_an_error_has_its_code_and_changes_nothing(c, call, code):
    state = c.state("Static Limit = 9")
    outcome = c.call(*call, state)
    assert (outcome.code, state.tolist()) == (code, c.state("Static Limit = 9").tolist())
    assert not re.search(r"E05J.F", outcome.message)
    assert c.call(*call, np.zeros(100)).code == "NE_NOT_INIT"
    arguments = [*call[1:], state]
    for i, argument in enumerate(arguments):
        if isinstance(argument, str | np.ndarray):
            assert c.call(call[0], *arguments[:i], None, *arguments[i + 1 :]).code == "NE_BAD_PARAM"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig", "utf-16", "utf-16-be"])
def test_a_file_is_read_a_block_at_a_time(c, tmp_path, encoding, newline):
    path = tmp_path / "options"
    path.write_text(OPTIONS, encoding=encoding, newline=newline)
    state, fileid = c.state(), opened(c, path)
    for limits in ([7, 0], [7, 30]):
        assert c.call("e05jcc", fileid, state).code == OK
        assert [c.integer_option(f"{k} Limit", state) for k in ("Static", "Splits")] == limits
    assert c.call("e05jcc", fileid, state).code == "NE_FILE_NOT_READ"
    assert c.call("x04adc", fileid).code == OK


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        ("Begin\nStatic Limit = 7\n", "NE_FILE_NOT_READ", "no End line"),
        ("Static Limit = 7\nEnd\n", "NE_FILE_NOT_READ", "no Begin line"),
        ("Begin\n" + "x" * 5000, "NE_FILE_NOT_READ", "At line 2"),
        ("\0" * 20000, "NE_FILE_NOT_READ", "At line 1"),
        ("Begin\r\nStatic Limit 7\r\n\r\nSpeed = 1\r\nEnd", "NE_OPT_NOT_READ", "At line 4"),
        ("Begin\nStatic Limit = 0\nEnd", "NE_OUT_OF_RANGE", "At line 2"),
    ],
    ids=range(6),
)
def test_a_faulty_file_sets_nothing(c, tmp_path, text, code, words):
    (tmp_path / "options").write_bytes(text.encode())
    state, fileid = c.state(), opened(c, tmp_path / "options")
    outcome = c.call("e05jcc", fileid, state)
    assert (outcome.code, state.tolist()) == (code, c.state().tolist())
    assert words in outcome.message
    c.call("x04adc", fileid)


def test_a_file_may_be_open_twice(c, tmp_path):
    (tmp_path / "options").write_text(f"Title\n{OPTIONS}")
    for fileid in [opened(c, tmp_path / "options") for _ in range(2)]:
        state = c.state()
        assert c.call("e05jcc", fileid, state).code == c.call("x04adc", fileid).code == OK
        assert c.integer_option("Static Limit", state) == 7


@pytest.mark.parametrize(("mode", "left"), [(0, "old"), (1, ""), (2, "old")])
def test_only_writing_empties_a_file(c, tmp_path, mode, left):
    (tmp_path / "file").write_text("old")
    assert c.call("x04adc", opened(c, tmp_path / "file", mode)).code == OK
    assert (tmp_path / "file").read_text() == left


def test_the_codes_of_x04acc_and_x04adc(c, tmp_path):
    fileid, path = np.zeros(1, np.intc), str(tmp_path / "missing/file")
    assert [c.call("x04acc", path, mode, fileid).code for mode in range(-1, 4)] == [
        *("NE_INT", "NE_NOT_READ_FILE", "NE_NOT_WRITE_FILE", "NE_NOT_APPEND_FILE", "NE_INT")
    ]
    assert c.call("x04acc", "x" * 2000, 0, fileid).code == "NE_NOT_READ_FILE"
    assert c.call("x04acc", path, 0, None).code == "NE_BAD_PARAM"
    assert {c.call("x04adc", bad).code for bad in (-1, 9999)} == {"NE_NOT_CLOSE_FILEID"}


def test_every_name_in_the_headers_converts_both_ways(c):
    headers, x04 = PACKAGE / "include/c_library", c.library
    codes = re.findall(rb"#define (NE_\w+) (\d+)", (headers / "nag_errlist.h").read_bytes())
    assert len(codes) == 30
    for name, code in codes:
        assert (x04.x04ncc(name), x04.x04ndc(int(code))) == (int(code), name)
    known = {b"NE_NOERROR": 0, b"NE_CODE_NOT_SET": 1, b"NE_BAD_PARAM": 70}
    assert {name: x04.x04ncc(name) for name in known} == known

    names = b"""Nag_FALSE Nag_TRUE Nag_BoundNotSet Nag_Bounds Nag_BoundsZero Nag_BoundsEqual
        Nag_NoBounds Nag_NoBounds_One_Call Nag_SimpleBdry Nag_SimpleOffBdry Nag_Linesearch
        Nag_UserSet Nag_Random""".split()
    for name, value in zip(names, [0, 1, *range(1181, 1187), *range(2670, 2675)], strict=True):
        assert (x04.x04nac(name), x04.x04nbc(value)) == (value, name)

    assert {f(name) for f in (x04.x04nac, x04.x04ncc) for name in (None, b"", b"Nag")} == {-1}
    assert {f(value) for f in (x04.x04nbc, x04.x04ndc) for value in (-1, 5000)} == {None}


def test_an_error_is_printed_and_handled_only_on_request(c, capfd):
    calls, state = [], c.state()
    c.call("e05jfc", "Static Limit", 0, state)
    fail = NagError(print=1, handler=HANDLER(lambda *arguments: calls.append(arguments)))
    assert c.call("e05jfc", "Static Limit", 1, state, fail=fail).code == OK
    assert (calls, capfd.readouterr()) == ([], ("", ""))
    message = c.call("e05jfc", "Static Limit", 0, state, fail=fail).message
    assert calls == [(message.encode(), fail.code, b"e05jfc")]
    assert capfd.readouterr() == ("", f"e05jfc: {message}\n")
