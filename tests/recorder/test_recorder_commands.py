"""nag-compat record, compare and show, and what every command does with a bad file."""

import gzip
import os
import sys
import time

import pytest
from matplotlib.figure import Figure
from recording import RECORD, RESUME, check_cost, command, jobs, report, rewrite, verdicts

from nag_compat._cli.config import PACKAGE
from nag_compat._records.reading import read

__all__ = ["jobs"]

RECORD_COMMAND = [sys.executable, "-m", "nag_compat", "record", "run.rec", "--"]
SIMPLEX = {"STAND_IN_ALGORITHM": "LN_NELDERMEAD"}


@pytest.fixture
def record(jobs, monkeypatch, capfd):
    """Run nag-compat record, and return its status and all that it and the program printed."""

    def run(*words, **settings):
        with monkeypatch.context() as patch:
            for name, value in jobs.environment({}, **settings).items():
                patch.setenv(name, value)
            # A file that is newer than the command is that of a process launched with it.
            patch.setattr("nag_compat._cli.record._start_time", time.time)
            status, printed = command("record", *words)
        return status, printed + "".join(capfd.readouterr())

    return run


@pytest.mark.plain_build
def test_record_as_a_user_runs_it(jobs):
    done = jobs.run("shared", env={}, before=RECORD_COMMAND, solves=2)
    assert (done.stdout, done.stderr) == (jobs.run("shared", env={}, solves=2).stdout, "")
    assert verdicts() == 2 * ["identical"]
    before = (jobs.folder / "run.rec").read_bytes()
    assert "run.rec exists" in jobs.run("shared", env={}, before=RECORD_COMMAND, status=2).stderr
    assert (jobs.folder / "run.rec").read_bytes() == before


@pytest.mark.plain_build
@pytest.mark.parametrize("ending", ["kill", "terminate"])
def test_ending_record_ends_the_program(jobs, ending):
    running = jobs.start("shared", env={}, before=RECORD_COMMAND, wait_at=9)
    running.stdout.readline()
    getattr(running, ending)()
    # The pipe closes once the program has gone too.
    assert running.stdout.read() == ""
    running.communicate()
    assert report("show", "run.rec")["state"] == "killed"


@pytest.mark.plain_build
def test_record_resumes_and_overwrites_when_asked(jobs, record):
    program = jobs.program("shared")
    assert record("run.rec", "--", program, kill_at=20)[0] == 128 + 9
    status, printed = record("run.rec", "--resume", "--", program)
    assert status == 0
    assert "Skipped 19 calls" in printed
    jobs.run()
    assert record("--overwrite", "run.rec", "--", program, solves=3)[0] == 0
    assert len(read("run.rec").solves) == 3
    assert not (jobs.folder / "run.rec.run2").exists()


@pytest.mark.plain_build
def test_record_deletes_nothing_but_an_idle_record(jobs, record):
    (jobs.folder / "thesis").write_text("years of work")
    running = jobs.start(wait_at=5)
    running.stdout.readline()
    for name, reason in ("thesis", "is not a record"), ("run.rec", "is in use"):
        status, printed = record("--overwrite", name, "--", "true")
        assert (status, reason in printed, (jobs.folder / name).stat().st_size > 0) == (
            2,
            True,
            True,
        )
    running.communicate("\n")


@pytest.mark.plain_build
def test_record_from_a_package_with_a_blank_in_its_path(jobs, record, monkeypatch):
    (jobs.folder / "my packages").symlink_to(PACKAGE)
    monkeypatch.setattr("nag_compat._cli.record.PACKAGE", jobs.folder / "my packages")
    assert record("run.rec", "--", jobs.program("shared"))[0] == 0
    assert verdicts() == ["identical"]


@pytest.mark.plain_build
def test_record_under_a_launcher(jobs, record, monkeypatch):
    for rank in "1", "0", "2":
        monkeypatch.setenv("PMI_RANK", rank)
        assert record("--overwrite", "run.rec", "--", jobs.program("shared"))[0] == 0
    assert jobs.files() == ["bill", "run.rec", "run.rec.rank1", "run.rec.rank2"]


@pytest.mark.plain_build
def test_record_says_why_it_saw_nothing(jobs, record):
    status, printed = record("run.rec", "--", jobs.program("bare"))
    assert status == 1
    assert "no solve was recorded" in printed
    assert "linked statically" in printed
    status, printed = record("run.rec", "--", "sh", "-c", 'echo "[$*]"; exit 7', "sh", "--", "-h")
    assert (status, "[-- -h]" in printed) == (7, True)
    assert record("run.rec", "--", "./missing")[0] == 127
    assert record("run.rec")[0] == record("no/run.rec", "--", "true")[0] == 2


@pytest.mark.plain_build
def test_record_says_when_it_resumed_nothing(jobs, record):
    jobs.run("shared linked")
    os.utime("run.rec", (1e9, 1e9))
    status, printed = record("--resume", "run.rec", "--", jobs.program("bare"))
    assert (status, "linked statically" in printed) == (1, True)
    for options, cost in ([], check_cost()), (["--no-check"], 0):
        os.utime("run.rec", (1e9, 1e9))
        (jobs.folder / "bill").write_bytes(b"")
        assert record("--resume", *options, "run.rec", "--", jobs.program("shared"))[0] == 0
        assert (jobs.folder / "bill").stat().st_size == cost


@pytest.mark.plain_build
@pytest.mark.parametrize(
    ("variables", "left"),
    [
        ({}, []),
        ({"SLURM_PROCID": "0", "SLURM_NTASKS": "3"}, []),
        ({"SLURM_PROCID": "0", "SLURM_STEP_NUM_TASKS": "2"}, ["run.rec.rank1"]),
    ],
    ids=["alone", "in a batch script", "under srun"],
)
def test_overwrite_deletes_the_ranks_that_no_other_process_will(
    jobs, record, monkeypatch, variables, left
):
    text = jobs.record("run.rec").read_bytes()
    for name in "run.rec", "run.rec.rank1", "run.rec.rank2.run2":
        (jobs.folder / name).write_bytes(text)
        os.utime(name, (time.time() + 3600,) * 2)
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    assert record("--overwrite", "run.rec", "--", jobs.program("shared"), solves=2)[0] == 0
    assert jobs.files() == ["bill", "run.rec", *left]
    assert len(read("run.rec").solves) == 2


@pytest.mark.plain_build
def test_overwrite_deletes_what_was_written_the_moment_before(jobs):
    jobs.record("old.rec")
    script = 'cp old.rec run.rec.rank1; "$0" -m nag_compat record --overwrite run.rec -- "$1"'
    for _ in range(3):
        jobs.run("shared", env={}, before=["sh", "-c", script, sys.executable])
        assert jobs.files() == ["bill", "old.rec", "run.rec"]


def test_compare_fails_if_the_new_program_has_the_old_library(jobs):
    """Ours is on the link line too, but after it."""
    old, new = jobs.record("old.rec", "static"), jobs.record("new.rec", "both static")
    status, printed = command("compare", old, new)
    assert (status, "still linked to the old library" in printed) == (1, True)
    result = report("compare", old, new, status=1)
    assert (result["agree"], result["libraries"]["new"][0]["name"]) == (False, "other")
    rewrite(new, " library=other", "")
    status, printed = command("compare", old, new)
    assert (status, "New: a library that it does not name" in printed) == (0, True)


def test_compare_does_not_pass_unfinished_solves(jobs):
    old, new = (jobs.record(name, kill_at=2, status=-9) for name in ("old.rec", "new.rec"))
    status, printed = command("compare", old, new)
    assert (status, "0 the same, 0 different, 1 unfinished" in printed) == (1, True)


@pytest.mark.parametrize("error", [0, 1e-15])
def test_compare_pairs_solves_that_begin_alike(jobs, error):
    settings = {"solves": 12, "twins": 1, "wall": 0.8, "n": 2}
    old = jobs.record("old.rec", **settings)
    new = jobs.record("new.rec", backwards=1, error=error, **settings)
    rewrite(new, "^(2 begin) thread=1", r"\1 thread=2")
    solves = report("compare", old, new, "--x-abs=1e-3", "--f-abs=1e-3")["solves"]
    assert [solve["new"]["solve"] for solve in solves] == list(range(12, 0, -1))


def test_compare_identical_runs(jobs):
    old, new = jobs.record("old.rec", "static", solves=2), jobs.record("new.rec", solves=2)
    status, printed = command("compare", old, new, "--x-tol=0", "--f-tol=0", "--calls-tol=0")
    assert status == 0
    assert "Results of 2 solves: 2 the same, 0 different. Paths: 2 identical." in printed


def test_compare_another_path_to_the_same_result(jobs):
    old, new = jobs.record("old.rec", "static", SIMPLEX), jobs.record("new.rec")
    (solve,) = report("compare", old, new)["solves"]
    assert solve["parting"] == {"call": 3, "old": [0.5, 0.5, 0], "new": [0, 0.5, 0]}
    assert solve["old"]["calls"] > 2 * solve["new"]["calls"]
    for option, name in [
        ("--x-tol=1e-9", "X"),
        ("--x-abs=1e-9", "X"),
        ("--f-tol=1e-15", "F"),
        ("--f-abs=1e-15", "F"),
        ("--calls-tol=0.1", "calls"),
    ]:
        assert report("compare", old, new, option, status=1)["solves"][0]["differences"] == [name]
    assert command("compare", old, new, "--x-abs=1e-4", "--f-abs=1e-9", "--calls-tol=0.9")[0] == 0


def test_compare_says_what_changed(jobs):
    old = jobs.record("old.rec")
    status, printed = command("compare", old, jobs.record("data.rec", centre=0.5))
    assert status == 1
    assert "other X\n" in printed
    assert "OBJFUN itself gave another F at the same point, first at call 1" in printed
    status, printed = command("compare", old, jobs.record("limit.rec", limit=10))
    assert status == 1
    assert "other X, F, IFAIL" in printed
    assert "The arguments differ: maxcal." in printed
    for other in jobs.record("more.rec", solves=2), jobs.record("wider.rec", n=4):
        status, printed = command("compare", old, other)
        assert (status, "no counterpart" in printed) == (1, True)
    jobs.run(kill_at=30, status=-9)
    assert "IFAIL" in report("compare", old, "run.rec", status=1)["solves"][0]["differences"]


def test_compare_nested_solves_until_the_outer_paths_part(jobs):
    old, new = (jobs.record(name, nested=1, n=2) for name in ("old.rec", "new.rec"))
    rewrite(new, r"^(1 8 \S+) \S+", r"\1 9.0")
    summary = report("compare", old, new)["summary"]
    assert summary["paths"] == {"identical": 7, "rounding": 0, "parts": 1}
    assert summary["not_compared"] == 2 * (read(old).solves[0].count - 7)


@pytest.mark.parametrize("twins", [0, 1])
def test_compare_finds_each_solve_among_threads(jobs, twins):
    """The values differ by rounding, as they would with another compiler."""
    settings = {"solves": 30, "twins": twins}
    old = jobs.record("old.rec", **settings)
    new = jobs.record("new.rec", backwards=1, centre=1e-15, **settings)
    rewrite(new, "^(2 begin) thread=1", r"\1 thread=2")
    solves = report("compare", old, new)["solves"]
    assert {solve["old"]["solve"] + solve["new"]["solve"] for solve in solves} == {31}
    assert len(command("compare", old, new)[1].splitlines()) == 3


def test_show_a_running_killed_and_finished_job(jobs):
    running = jobs.start(routine="e05jbf", wait_at=40, options="Maximize", sign=-1)
    running.stdout.readline()
    state = report("show", "run.rec")
    (solve,) = state["solves"]
    assert (state["state"], solve["calls"], solve["ifail"]) == ("running", 39, None)
    assert solve["f"] == max(call.f for call in read("run.rec").solves[0].calls())
    assert "unfinished, 39 calls, best F" in command("show", "run.rec")[1]
    running.kill()
    running.communicate()
    assert "the program was killed" in command("show", "run.rec")[1]
    jobs.run(env=RECORD | {"NAG_COMPAT_RESUME": "1"}, routine="e05jbf", options="Maximize", sign=-1)
    printed = command("show", "run.rec")[1]
    assert "1 solve: 1 with IFAIL = 0" in printed
    assert "the program has exited. It was resumed 1 time." in printed


def test_pictures(jobs, monkeypatch):
    figures, save = [], Figure.savefig
    monkeypatch.setattr(Figure, "savefig", lambda f, *a, **k: figures.append(f) or save(f, *a, **k))
    old = jobs.record("old.rec", "static", SIMPLEX, solves=2)
    new = jobs.record("new.rec", solves=2)
    assert command("show", new, "--plot", "one.png", "--solve", 2)[0] == 0
    assert command("compare", old, new, "--plot", "two.svg", "--solve", 2)[0] == 0
    assert (jobs.folder / "one.png").read_bytes().startswith(b"\x89PNG")
    values = [[call.f for call in read(path).solves[1].calls()] for path in (old, new)]
    one, two = ([list(line.get_ydata()) for line in f.axes[0].lines] for f in figures)
    assert [one[0], one[1][-1]] == [values[1], min(values[1])]
    assert [two[0], two[2]] == values
    assert list(figures[1].axes[0].lines[4].get_xdata()) == [5, 5]
    for bad in ["--plot", "no/a.png"], ["--plot", new], ["--plot", "a.png", "--solve", 3]:
        assert command("show", new, *bad)[0] == 2


@pytest.mark.parametrize(
    ("pattern", "replacement", "reseal", "message"),
    [
        (r"(?s).*", "x = 1\n", False, "is not a record"),
        ("format 1", "format 2", False, "needs a newer nag_compat"),
        (r"^1 4 0", "1 4 1", False, "is damaged at line 7"),
        (r"^1 4 .*\n", "", False, "is damaged at line 7"),
        (r"^1 4 ", "2 4 ", True, "is damaged at line 7"),
        (" n=3", " n=three", True, "has no valid n"),
        (r"^1 end ifail=0", "1 end", True, "has no valid ifail"),
    ],
)
def test_bad_files(jobs, pattern, replacement, reseal, message):
    good, bad = jobs.record("good.rec"), jobs.record("bad.rec")
    rewrite(bad, pattern, replacement, reseal)
    for words in ["verify", bad], ["compare", good, bad], ["show", bad]:
        status, printed = command(*words)
        assert (status, message in printed) == (2, True), printed


def test_missing_and_empty_files(jobs):
    (jobs.folder / "empty").touch()
    for name in "missing", "empty", ".":
        assert command("verify", name)[0] == command("compare", name, name)[0] == 2
    assert "0 calls in 0 solves" in command("show", "empty")[1]


@pytest.mark.parametrize("start", [b"", b"\xef\xbb\xbf"])
def test_a_record_that_has_passed_through_windows(jobs, start):
    path = jobs.record("run.rec", kill_at=20, status=-9)
    path.write_bytes(start + path.read_bytes().replace(b"\n", b"\r\n"))
    assert "Skipped 19 calls" in jobs.run(env=RESUME).stderr
    assert verdicts() == ["identical"]


@pytest.mark.parametrize(
    ("convert", "cause"),
    [
        (gzip.compress, "gunzip"),
        (lambda text: text.decode().encode("utf-16"), "UTF-16"),
        (lambda text: text.decode().encode("utf-16-be"), "UTF-16"),
        (lambda text: text.replace(b"\n", b"\r"), "CR alone"),
        (lambda text: text + text, "Split it"),
        (lambda text: text[:-30] + text, "Split it"),
    ],
)
def test_a_converted_record_is_refused_with_the_cause(jobs, convert, cause):
    path = jobs.record("run.rec")
    path.write_bytes(converted := convert(path.read_bytes()))
    status, printed = command("show", path)
    assert (status, cause in printed, "delete" in printed) == (2, True, False)
    assert "nag-compat show says" in jobs.run(env=RESUME).stderr
    assert path.read_bytes() == converted
