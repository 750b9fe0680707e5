"""E05JCF reads a unit whatever the modes of its OPEN, and leaves the unit fit for use."""

from pathlib import Path

import pytest

PROGRAM = Path(__file__).with_name("connection_modes.f90")
DEFAULTS = {
    "access": "sequential",
    "form": "formatted",
    "pad": "yes",
    "encoding": "default",
    "decimal": "point",
    "blank": "null",
    "recl": 0,
}
REST = "0123456789abcdef"
TEXT = (
    "\ufeffBegin\n* r\u00e9glage, \u4e0a \U0001f600\n\nStatic\u00a0Limit =\u200917   \nEnd\n"
    f"Begin\nTarget Objective Value = \u22122.5\nEnd\n{REST}\n"
)


@pytest.fixture
def read(run_program, tmp_path):
    def read(text=TEXT, codec="utf-8", **modes):
        (tmp_path / "options").write_bytes(text.encode(codec))
        done = run_program(PROGRAM, args=(DEFAULTS | modes).values())
        return done.stdout + done.stderr

    return read


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("pad", ["yes", "no"])
@pytest.mark.parametrize("encoding", ["default", "utf-8"])
@pytest.mark.parametrize("access", ["sequential", "stream"])
def test_formatted_modes(read, access, encoding, pad, newline):
    modes = {"access": access, "encoding": encoding, "pad": pad}
    expected = f"17 -2.50 {REST} {pad.upper()}\n"
    text = TEXT.replace("\n", newline)
    assert read(text, **modes) == expected
    assert read(text, decimal="comma", blank="zero", **modes) == expected
    for blanks in range(232, 258, 3):  # across the end of the reader's buffer
        assert read(text.replace("Static", " " * blanks + "Static"), **modes) == expected


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("pad", ["yes", "no"])
@pytest.mark.parametrize("encoding", ["default", "utf-8"])
def test_recl_cuts_neither_the_options_nor_the_next_record(read, encoding, pad, newline):
    text = TEXT.replace("\n", newline)
    for recl in [*range(32, 42), 72, 80, 132, 256, 1024]:
        printed = read(text, recl=recl, pad=pad, encoding=encoding)
        assert printed == f"17 -2.50 {REST} {pad.upper()}\n", recl


@pytest.mark.parametrize(
    "modes",
    [
        {"form": "unformatted"},
        {"form": "unformatted", "access": "stream"},
        {"access": "direct", "recl": 80},
        {"encoding": "utf-8", "codec": "utf-16"},
    ],
    ids=["unformatted", "unformatted stream", "direct", "wrong encoding"],
)
def test_a_unit_that_gives_no_text_is_refused_with_the_cause(read, modes):
    printed = read(**modes)
    assert "cannot be read as text" in printed
    assert "IFAIL =     2" in printed


def test_utf16_is_read_under_any_mode_that_gives_bytes(read):
    text = TEXT.replace("\n", "\r\n").replace("End\r\nBegin", "")
    for modes in {"pad": "no"}, {"recl": 80}:
        printed = read(text.replace("2.5", "2.5 x"), "utf-16-le", **modes)
        assert 'line 6 of the options file: "Target Objective Value' in printed


def test_a_line_longer_than_recl_is_never_cut(read):
    for recl in range(len(REST), 32):
        assert read(recl=recl) == f"17 -2.50 {REST} YES\n", recl
    text = "Begin\nStatic Limit = 12345\nEnd\n"
    assert "IFAIL =     2" in read(text, recl=18, encoding="utf-8")


@pytest.mark.parametrize("end", ["End", "  END of options", "\tend   "])
@pytest.mark.parametrize("modes", [{"pad": "no"}, {"recl": 40}, {"encoding": "utf-8"}], ids=str)
def test_the_last_line_needs_no_newline(read, modes, end):
    text = f"Endurance run\nBegin\nStatic Limit 17\n{end}\nBegin\nTarget Objective Value 2\n{end}"
    assert read(text, **modes).split()[:2] == ["17", "2.00"]


@pytest.mark.parametrize("modes", [{"encoding": "utf-8"}, {"recl": 50000}], ids=["utf-8", "recl"])
@pytest.mark.parametrize("filler", ["x", "\u4e0a"])
def test_a_line_too_long_is_refused(read, modes, filler):
    assert "at most 4096 bytes" in read(f"Begin\n* {filler * 10000}\nEnd\n", **modes)
