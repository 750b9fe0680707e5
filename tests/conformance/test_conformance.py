"""`nag-compat conformance`: our own report, other libraries', and reports that have travelled."""

import html
import json
import re
import subprocess
import textwrap
from email.message import EmailMessage
from pathlib import Path

import pytest
from building import compile_once
from users import ROOT, shell

from nag_compat._cli import main
from nag_compat._cli.config import flags
from nag_compat._cli.conformance import PROGRAM, STORED

HERE = Path(__file__).parent
FLAGS = flags()
OURS = STORED.read_text()


@pytest.fixture
def judged(tmp_path, capsys):
    """Give the exit status, the JSON and the plain text for a report."""

    def judge(report):
        path = tmp_path / "report.txt"
        path.write_bytes(report if isinstance(report, bytes) else report.encode())
        status, data = main(["conformance", "--json", str(path)]), capsys.readouterr().out
        assert main(["conformance", str(path)]) == status
        return status, data and json.loads(data), " ".join("".join(capsys.readouterr()).split())

    return judge


@pytest.fixture
def report_of(build_once, tmp_path):
    """Link some sources ahead of our library, and give what they print."""

    def run(*arguments, **variables):
        command = ["gfortran", *FLAGS["fflags"], *arguments, *FLAGS["libs"]]
        return shell(str(compile_once(build_once, command)), tmp_path, **variables)

    return run


def having(result, *verdicts):
    return {case["case"]: case for case in result["cases"] if case["verdict"] in verdicts}


def test_the_program_prints_the_stored_report(run_program, tmp_path):
    """After a change that is meant, docs/conformance.md says how to store the new report."""
    done = run_program(PROGRAM, ["-std=f95", "-fcheck=all"])
    assert (done.returncode, done.stderr, list(tmp_path.iterdir())) == (0, "", [])
    assert done.stdout == OURS


@pytest.mark.plain_build
def test_the_command_tries_the_installation(tmp_path):
    command = "nag-compat conformance --save ours.txt && nag-compat conformance --source > p.f90"
    printed = shell(command, tmp_path, NAG_COMPAT_OPTIONS="Static Limit = 2")
    assert re.search(rf"All +{OURS.count('case: ')}( +\.){{4}}\n", printed)
    assert (tmp_path / "ours.txt").read_text() == OURS
    assert (tmp_path / "p.f90").read_text() == PROGRAM.read_text()


@pytest.mark.plain_build
def test_mark_22_leaves_out_what_it_lacks_and_needs_no_closing_check(report_of, judged, tmp_path):
    source = tmp_path / "old.f90"
    source.write_text(re.sub(r".*Mark 23\n", "", PROGRAM.read_text()))
    assert "e04jcf(" not in source.read_text().replace("try_e04jcf(", "")
    report = report_of(source, HERE / "mark22.c", "-Wl,--wrap=e05jaf_,--wrap=e05jdf_")
    status, result, _ = judged(report)
    assert (status, result["library"]) == (0, "other")
    left_out = having(result, "left out")
    assert {"fixed.E05JAF_given_0", "bobyqa.camel_2", "argument.NPT"} < set(left_out)
    assert {"fixed.E05JAF_given_3", "slope.X_unit_1e6"} < set(having(result, "identical"))


@pytest.mark.plain_build
@pytest.mark.parametrize("algorithm", ["LN_BOBYQA", "LN_NELDERMEAD"])
def test_another_library(algorithm, report_of, judged):
    stand_in = ROOT / "tests/recorder/programs/stand_in.c"
    report = report_of(PROGRAM, stand_in, "-l:libnlopt.so.0", STAND_IN_ALGORITHM=algorithm)
    status, result, text = judged(report)
    assert status == 1
    assert result["subjects"]["local"]["identical"] == OURS.count("case: local.")
    # The stand-in checks no argument, and calls no monitor.
    assert "argument.NPT: different theirs ifail 0 ours ifail 1" in text
    valley = having(result, "same answer")["bobyqa.rosenbrock_3"]
    assert (valley["parts_within"] == [1, 4]) == (algorithm == "LN_NELDERMEAD")


@pytest.mark.plain_build
def test_other_options(report_of, judged):
    status, result, text = judged(report_of(PROGRAM, NAG_COMPAT_OPTIONS="Static Limit = 20"))
    assert status == 1
    assert having(result, "different")["default.Static_Limit"]["differences"]["value"] == {
        "theirs": ["20"],
        "ours": ["9"],
    }
    assert "local.camel_2: the same answer by another path; they part in calls 65 to 88" in text
    assert "global.shekel7_4" in having(result, "different")
    assert "stop.static" in having(result, "identical")


@pytest.mark.plain_build
@pytest.mark.parametrize(
    ("subject", "constant", "rival"),
    [
        *(("divisor", "hessian_divisor", rival) for rival in ("1.0", "2.0")),
        *(("slope", "flat_slope", rival) for rival in ("4.0e-6", "2.0e-4")),
    ],
)
def test_other_constants(subject, constant, rival, build_once, report_of, judged, tmp_path):
    """NAG's publications allow all these rivals but the first."""
    texts = [path.read_text() for path in (ROOT / "fortran").rglob("*.f90")]
    modules = {name: text for text in texts for name in re.findall(r"^module (\w+)$", text, re.M)}

    def write_modules(folder, name="nag_compat_mcs_local"):
        for used in re.findall(r"^ +use (\w+)", modules[name], re.M):
            if not (folder / f"{used}.mod").exists():
                write_modules(folder, used)
        command = ["gfortran", "-fsyntax-only", "-ffree-form", "-xf95", "-"]
        subprocess.run(command, input=modules[name], text=True, cwd=folder, check=True)

    changed, source = f"{constant} = {rival}_wp", tmp_path / "local.f90"
    source.write_text(re.sub(rf"{constant} = \S+_wp", changed, modules["nag_compat_mcs_local"]))
    report = report_of(PROGRAM, source, f"-I{build_once('local-modules', write_modules)}")
    status, result, _ = judged(report)
    assert status == 1
    assert subject in {
        case["subject"] for case in having(result, "same answer", "different").values()
    }
    assert result["subjects"]["global"]["identical"] == OURS.count("case: global.")
    assert not any(case["other_arithmetic"] for case in result["cases"])


@pytest.mark.plain_build
def test_a_compiler_that_reorders_is_told_from_a_library(report_of, judged):
    status, result, text = judged(report_of(PROGRAM, "-O1", "-ffast-math", "-fno-protect-parens"))
    assert status == 1
    changed = having(result, "same answer", "different").values()
    assert changed and all(case["other_arithmetic"] for case in changed)
    assert "F itself has other bits" in text


def mail(cte, attach=False):
    message = EmailMessage()
    message.set_content("Voilà.\n" + OURS * (not attach), cte=cte)
    if attach:
        message.add_attachment(OURS.encode("utf-16"), "text", "plain", filename="report.txt")
    return message.as_bytes()


TRAVELLED = {
    "Windows": OURS.replace("\n", "\r\n").encode("utf-8-sig") + b"\x1a",
    "PowerShell": OURS.encode("utf-16"),
    "quoted": "On Monday <a@example.org> wrote:\n" + textwrap.indent(OURS, "> >") + "Regards",
    "wrapped": textwrap.fill(OURS, 40, break_long_words=False, break_on_hyphens=False),
    "HTML": html.escape(OURS).replace("\n", "<br>").replace("  ", "&nbsp;\xa0"),
    "job log": OURS.replace("\ncase: ", "\nThe licence expires in 9 days.\ncase: "),
    "coloured": OURS.replace("\n", "\x1b[0m\n\x1b[1;32m"),
    "rerun": OURS[:5000] + "\n" + OURS,
    "quoted-printable": mail("quoted-printable"),
    "base64": mail("base64"),
    "attached": mail("8bit", attach=True),
}


@pytest.mark.parametrize("way", TRAVELLED)
def test_a_report_survives_its_journey(way, judged):
    status, result, _ = judged(TRAVELLED[way])
    assert (status, len(having(result, "identical"))) == (0, OURS.count("case: "))


def test_a_cut_or_damaged_report_never_passes_and_blames_no_library(judged):
    first = OURS.index("case: ")
    cut = [OURS[:length] for length in [*range(first, len(OURS), 9001), -16, -9, -5, -2]]
    gap = OURS[:first] + OURS[OURS.index("case: ", first + 1) :]
    for report in [*cut, gap, OURS.replace("calls: ", "calls: 1", 1)]:
        status, result, text = judged(report)
        assert (status, having(result, "different", "same answer", "left out")) == (1, {})
        assert "cut short or damaged" in text


def test_format_1_stays_readable(judged):
    status, result, _ = judged((HERE / "format1.txt").read_bytes())
    assert (status, result["format"], result["whole"]) == (1, 1, True)
    assert set(having(result, "identical")) == {"default.Static_Limit", "bobyqa.MAXCAL"}
    assert set(having(result, "different")) == {"argument.NPT"}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is not a report"),
        (bytes(range(256)), "is not a report"),
        (PROGRAM.read_text(), "is not a report"),
        (OURS.replace("format 1", "format 2"), "needs a later nag_compat"),
        (OURS + (HERE / "format1.txt").read_text(), "several reports"),
    ],
    ids=["empty", "binary", "the program", "later format", "two"],
)
def test_a_file_that_is_no_report(content, message, judged):
    status, _, text = judged(content)
    assert status == 2
    assert message in text
