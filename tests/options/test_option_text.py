"""Option strings and files, as people write and save them."""

import codecs
import re

import numpy as np
import pytest
from calls import new_comm
from hypothesis import given, settings
from hypothesis import strategies as st

import nag_compat as nc

OPTIONS = ["Static Limit = 17", "Target Objective Value = -2.5D-3", "Local Searches = OFF"]
# In UTF-16 the comment holds the bytes of a line feed and of a carriage return.
COMMENT = "* r\u00e9glage \u010d \u4e0a \u4e0d, not an option"
LINES = ["Settings for run 4", "Begin now", COMMENT, OPTIONS[0], "", *OPTIONS[1:], "End"]
ENCODINGS = {
    "utf-8": ("utf-8", b""),
    "utf-8 with mark": ("utf-8", codecs.BOM_UTF8),
    "cp1252": ("cp1252", b""),
    "utf-16-le": ("utf-16-le", b""),
    "utf-16-be": ("utf-16-be", b""),
    "utf-16-le with mark": ("utf-16-le", codecs.BOM_UTF16_LE),
    "utf-16-be with mark": ("utf-16-be", codecs.BOM_UTF16_BE),
}


def encode(lines, encoding="utf-8", newline="\n", last=True):
    codec, mark = ENCODINGS[encoding]
    return mark + (newline.join(lines) + newline * last).encode(codec, errors="replace")


@pytest.fixture
def read(tmp_path):
    def read(content, comm=None, ifail=0):
        comm = new_comm() if comm is None else comm
        (tmp_path / "options").write_bytes(content)
        return nc.e05jcf(tmp_path / "options", comm, 100, ifail), comm

    return read


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
class TestSavedForms:
    @pytest.mark.parametrize("last", [True, False])
    @pytest.mark.parametrize(
        "lines", [LINES, LINES[1:], ["", *LINES]], ids=["title", "bare", "gap"]
    )
    def test_all_give_the_same_options(self, read, encoding, newline, last, lines):
        lines = [line.replace(" = ", "\u00a0=\t") for line in lines]
        _, comm = read(encode(lines, encoding, newline, last))
        assert np.array_equal(comm, new_comm(*OPTIONS))

    def test_an_error_gives_its_line(self, read, encoding, newline):
        lines = [*LINES[:-1], "Splits Limt = 40", "End"]
        with pytest.raises(nc.NagError, match=r'line 8 .*"Splits Limt = 40".*"Splits Limit"'):
            read(encode(lines, encoding, newline))


@pytest.mark.parametrize(
    "text",
    [
        "STATIC LIMIT=17",
        "  static   limit 17  ",
        "\tStatic\tLimit\t17\r\n",
        "Static\u00a0Limit\u202f=\u200917",
        "\ufeffStatic Limit = +017",
        "Static = Limit = 17",
        "Static Limit = 17 * 2 was too few",
        "Static Limit = 17*seventeen",
        "Static Limit" + " " * 59 + "17",
        "Static Limit = 17" + " " * 10000,
        "Static Limit = 17\0",
    ],
)
def test_spellings_of_one_option(read, text):
    expected = new_comm("Static Limit = 17")
    assert np.array_equal(new_comm(text), expected)
    assert np.array_equal(read(encode(["begin", text.rstrip(), "END of options"]))[1], expected)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("100", 100),
        ("1.", 1),
        (".5", 0.5),
        ("-1.5d2", -150),
        ("+1E-3", 1e-3),
        ("\u22122", -2),
        ("0.017976931348623158e310", 1.7976931348623157e308),
        ("179.76931348623157e306", 1.7976931348623157e308),
        ("0e9999", 0),
        ("5e-324", 5e-324),
        ("0." + "0" * 90 + "25", 2.5e-91),
    ],
)
def test_forms_of_a_real(text, value):
    comm = new_comm(f"Target Objective Value = {text}")
    assert nc.e05jlf("Target Objective Value", None, comm, 100, 0).rvalue == value


NEVER_NUMBERS = ["1,5", "3/2", "1 7", "1\u00a0000", "NaN", "inf", "", "-", "3*2", "10**6", "1-5"]
NEVER_NUMBERS += ["1;", "0x10", "1_000", "--1", "'4'", "4%", "\u0664", "2 ! two", "many more"]
NOT_INTEGERS = ["2147483648", "4294967301", "9" * 50, "1.5", "1.000", "1e3"]
NOT_REALS = [
    "1e999",
    "1.8e308",
    "-17.976931348623159e307",
    ".018e310",
    "2" + "0" * 308,
    "1e-999",
    "1e4294967297",
    "1e",
    "e5",
    ".",
    "1.2.3",
    "1e1.5",
    "1q2",
]


@pytest.mark.parametrize(
    "text",
    [f"Static Limit = {word}" for word in NEVER_NUMBERS + NOT_INTEGERS]
    + [f"Target Objective Value = {word}" for word in NEVER_NUMBERS + NOT_REALS],
)
def test_what_is_not_one_number_is_ifail_5_and_leaves_comm(read, text):
    comm = new_comm()
    assert nc.e05jdf(text, comm, 100, 1) == 5
    assert read(encode(["Begin", "Maximize", text, "End"]), comm, 1)[0] == 5
    assert np.array_equal(comm, new_comm())


@pytest.mark.parametrize(
    ("text", "nearest"),
    [
        ("Statc Limit = 3", "Static Limit"),
        ("Stat Lim 3", "Static Limit"),
        ("StaticLimit=3", "Static Limit"),
        ("Local Searches Limt = 4", "Local Searches Limit"),
        ("Local Searches Tol 1e-3", "Local Searches Tolerance"),
        ("Local Search on", "Local Searches"),
        ("Function Evaluation Limit = 10", "Function Evaluations Limit"),
        ("Target Value = 1", "Target Objective Value"),
        ("Maximise", "Maximize"),
        ("Maximize Static Limit = 3", "Static Limit"),
    ],
)
def test_a_misspelling_is_ifail_2_with_the_nearest_keyword(text, nearest):
    with pytest.raises(nc.NagError, match=f'nearest keyword is "{nearest}"') as caught:
        new_comm(text)
    assert caught.value.ifail == 2


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "no Begin"),
        (b"\n", "no Begin"),
        (b"Static Limit = 3\nEnd\n", "no Begin"),
        (b"Beginning\nStatic Limit = 3\nEnd\n", "no Begin"),
        (b"Begin\nStatic Limit = 3\n", "no End"),
        (b"Begin\nStatic Limit = 3\nBegin\nEnd\n", "line 3"),
        (b"Begin\n*" + b"x" * 4096 + b"\nEnd\n", "line 2 .* at most 4096 bytes"),
        (b"Begin\n" + b"\n" * 99999 + b"End\n", "within 100000 lines"),
    ],
    ids=range(8),
)
def test_a_bad_file_is_ifail_2_and_leaves_comm(read, content, message):
    comm = new_comm()
    with pytest.raises(nc.NagError, match=message) as caught:
        read(content, comm)
    assert caught.value.ifail == 2
    assert np.array_equal(comm, new_comm())


def test_a_file_at_both_limits_is_read(read):
    lines = ["Begin", "Static Limit = 17".rjust(4096), *[""] * 99997, "End"]
    assert np.array_equal(read(encode(lines))[1], new_comm("Static Limit = 17"))


def test_an_overlong_string_is_refused():
    assert nc.e05jdf("Static Limit = 17".rjust(4097), new_comm(), 100, 1) == 2


@pytest.mark.parametrize("source", ["/dev/zero", "/", "absent.opt", "", 41, -3, 6])
def test_what_cannot_be_read_is_ifail_2_and_makes_no_file(source, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert nc.e05jcf(source, new_comm(), 100, 1) == 2
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le with mark"])
def test_a_unit_is_left_after_end(tmp_path, encoding):
    lines = ["Begin", OPTIONS[0], "End", "Begin", *OPTIONS[1:], "End"]
    (tmp_path / "options").write_bytes(encode(lines, encoding, "\r\n"))
    comm = new_comm()
    nc.x04acf(11, tmp_path / "options", 0, 0)
    nc.e05jcf(11, comm, 100, 0)
    assert np.array_equal(comm, new_comm(OPTIONS[0]))
    nc.e05jcf(11, comm, 100, 0)
    assert np.array_equal(comm, new_comm(*OPTIONS))
    assert [nc.e05jcf(11, comm, 100, 1) for _ in range(2)] == [2, 2]
    nc.x04adf(11, 0)


def test_an_existing_fort_file_serves_an_unopened_unit(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "fort.12").write_bytes(encode(LINES))
    comm = new_comm()
    nc.e05jcf(12, comm, 100, 0)
    nc.x04adf(12, 0)
    assert np.array_equal(comm, new_comm(*OPTIONS))


def test_options_inside_a_data_file_leave_the_rest_to_the_program(run_program):
    data = "3\nBegin\nStatic Limit = 17\nEnd\nBegin\nTarget Objective Value 1e999\n4\n"
    done = run_program("options_in_data.f90", ["-ffpe-trap=invalid,zero,overflow"], stdin=data)
    assert (done.returncode, done.stdout.split()) == (0, ["3", "17", "5", "4"])


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_any_real_survives_the_echo_and_the_parser(capsys, value):
    nc.e05jgf("Target Objective Value", value, new_comm("List"), 100, 0)
    comm = new_comm(capsys.readouterr().out.splitlines()[-1])
    assert nc.e05jlf("Target Objective Value", None, comm, 100, 0).rvalue == value


@settings(max_examples=1000)
@given(st.text("0123456789+-.eEdD,/ ", max_size=9))
def test_a_real_is_accepted_only_with_the_value_that_python_reads(word):
    comm = new_comm()
    if nc.e05jdf(f"Target Objective Value = {word}", comm, 100, 1) == 0:
        value = nc.e05jlf("Target Objective Value", None, comm, 100, 0).rvalue
        assert value == float(re.sub("[dD]", "e", word))
    else:
        assert not re.fullmatch(r" *[+-]?\d+\.?\d*([eEdD][+-]?\d\d?)? *", word)


PIECES = [*(line.encode() for line in LINES), b"\n", b"\r", b"\0", b"\xff\xfe", b"=", b"*"]


@settings(max_examples=500)
@given(st.lists(st.sampled_from(PIECES) | st.binary(max_size=6), max_size=20).map(b"".join))
def test_any_bytes_give_a_valid_comm_and_an_error_changes_nothing(read, content):
    for attempt in (lambda c: read(content, c, 1)[0], lambda c: nc.e05jdf(content, c, 100, 1)):
        comm = new_comm()
        ifail = attempt(comm)
        assert ifail in (0, 2, 3, 5)
        assert nc.e05jhf("List", comm, 100, 1).ifail == 0
        assert ifail == 0 or np.array_equal(comm, new_comm())
