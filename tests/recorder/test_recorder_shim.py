"""The recorder within a program: what it writes, and that the program cannot tell."""

import math
import re
import struct
import subprocess
from collections import Counter
from importlib.metadata import version

import numpy as np
import pytest
from building import program_environment
from recording import PRELOAD, RECORD, RESUME, check_cost, command, jobs, report, verdicts
from users import ROOT

from nag_compat._cli.config import PACKAGE
from nag_compat._lines import read_number
from nag_compat._records.linking import link_flags
from nag_compat._records.reading import read

__all__ = ["jobs"]

ROUTINES = ["e04jcf", "e05jbf"]


def test_numbers_keep_their_bits(jobs):
    rng = np.random.default_rng(1)
    exact = [2.0**k for k in range(-1074, 1024)] + [float(f"1e{k}") for k in range(-323, 309)]
    near = np.array(exact).view(np.uint64)[:, None] + np.arange(3, dtype=np.uint64) - np.uint64(1)
    short = [0.0, -0.0, 0.1, -2.5, 1e-4, 1e-5, 1e15, 1e16, 123456.789, 1e100, math.inf, -math.inf]
    patterns = [
        *np.array([*short, math.nan, -math.nan]).view(np.uint64),
        0x7FF0000000000001,
        0x7FEFFFFFFFFFFFFF,
        *near.ravel(),
        *rng.integers(0, 2**64, 40_000, np.uint64),
        *rng.integers(0, 2**52, 2_000, np.uint64),
    ]
    given = [f"{pattern:016x}" for pattern in patterns]
    words = subprocess.check_output(
        [jobs.program("numbers")], input="\n".join(given), text=True, env=program_environment()
    ).split()
    assert words[1::2] == given
    assert [struct.pack(">d", read_number(word.encode())).hex() for word in words[::2]] == given
    assert words[::2][: len(short) + 2] == [*map(repr, short), "nan", "-nan"]


@pytest.mark.parametrize("routine", ROUTINES)
@pytest.mark.parametrize("case", [{}, {"holes": 1}, {"limit": 9, "ifail_mode": -1}, {"nested": 1}])
def test_the_program_cannot_tell(jobs, routine, case):
    """It prints errno and the floating-point flags too."""
    bare = jobs.run("bare", routine=routine, **case)
    idle = jobs.run("ours", env={}, routine=routine, **case)
    assert jobs.files() == ["bill"]
    recorded = jobs.run(routine=routine, **case)
    resumed = jobs.run(env=RESUME, routine=routine, **case)
    assert bare.stdout == idle.stdout == recorded.stdout
    assert bare.stderr == idle.stderr == recorded.stderr == ""
    assert bare.paid == recorded.paid == sum(solve.count for solve in read("run.rec").solves)
    assert resumed.paid == check_cost() or "nested" in case


def test_the_record_holds_the_arguments_counters_and_outputs(jobs):
    options = "Static Limit = 4;Local Searches off;Maximize;Target Objective Value = 0.1"
    done = jobs.run(routine="e05jbf", iinit=3, n=2, sign=-1, options=options)
    ifail, monitored, f, *x = done.stdout.splitlines()[1].split()
    (solve,) = read("run.rec").solves
    assert solve.key.decode() == (
        "e05jbf n=2 ibound=0 iinit=3 bl=-2.0,-2.0 bu=2.0,2.0 sdlist=6 numpts=3,4 initpt=2,2 "
        "list=-1.4,-0.3999999999999999,0.6000000000000001;"
        "-1.4,-0.3999999999999999,0.6000000000000001,1.6 "
        "local_searches=OFF maximize=ON static_limit=4 target_objective_value=0.1"
    )
    assert solve.outputs.integer("ifail") == int(ifail)
    assert solve.outputs.real("f") == float.fromhex(f)
    assert solve.outputs.reals("x", 2) == [float.fromhex(word) for word in x]
    assert solve.last_monitor.integer("number") == int(monitored)
    assert solve.last_monitor.integer("ncall") == solve.count
    assert solve.last_monitor.integer("nstate") == -1


def test_every_option_is_recorded_and_replayed():
    def keywords(path, pattern):
        found = re.findall(pattern, (ROOT / path).read_text())
        return {keyword.lower().replace("_", " ") for keyword in found}

    known = keywords("fortran/options/table.f90", r'keyword\("(.*?)"')
    known -= {"list", "nolist", "defaults"}
    assert keywords("recorder/options.c", r'\{"(.*?)", [A-Z_]+\}') == known
    assert keywords("nag_compat/_records/replay.py", r'"([A-Za-z_ ]+?)(?:"| =)') >= known


@pytest.mark.plain_build
@pytest.mark.parametrize(
    ("build", "env"),
    [
        ("static", {}),
        ("shared", PRELOAD),
        ("shared linked", {}),
        ("shared linked", PRELOAD),
        ("shared ilp64", PRELOAD),
        ("shared ilp64 mute", {**PRELOAD, "NAG_COMPAT_RECORD_ILP64": "1"}),
        ("static ilp64 mute", {}),
        ("plug-in", PRELOAD),
    ],
    ids=lambda value: value if isinstance(value, str) else "preloaded" if value else "linked",
)
def test_another_library(jobs, build, env):
    plug_in = jobs.program(build).with_name("job.so")
    settings = {"args": [plug_in], "solves": 2, "stop_below": 1e-9}
    plain = jobs.run(build, env={}, **settings)
    jobs.run(build, env=RECORD | env, kill_at=plain.paid - 5, status=-9, **settings)
    cost = check_cost()
    resumed = jobs.run(build, env=RESUME | env, **settings)
    assert resumed.stdout.splitlines()[1:] == plain.stdout.splitlines()[1:]
    # The call that stopped the first solve is made again.
    assert resumed.paid == 6 + cost + 1
    assert jobs.files() == ["bill", "run.rec"]
    solves = read("run.rec").solves
    assert [list(solve.calls())[-1].inform for solve in solves] == [-7, -7]
    assert [solve.outputs.integer("ifail") for solve in solves] == [5, 5]
    assert read("run.rec").libraries == [("other" if "static" in build else "libother.so", None)]


@pytest.mark.plain_build
@pytest.mark.parametrize("routine", ROUTINES)
@pytest.mark.parametrize(
    ("build", "env"), [("ours ilp64", {}), ("ours shared", PRELOAD), ("from source", {})]
)
def test_every_way_in_gives_the_same_record(jobs, routine, build, env):
    options = "Static Limit = 4;Local Searches Tolerance = 1e-9;Repeatability = ON"
    settings = {"routine": routine, "iinit": 3, "options": options, "monitor_stop_at": 4}
    first = jobs.record("first", **settings).read_text()
    assert read("first").libraries == [("nag_compat", version("nag_compat"))]
    assert jobs.record("second", build, env, **settings).read_text() == first


@pytest.mark.plain_build
def test_a_limit_beyond_32_bits(jobs):
    jobs.run("ours ilp64", limit=2**40)
    assert read("run.rec").solves[0].arguments.integer("maxcal") == 2**40
    assert verdicts() == ["identical"]


@pytest.mark.parametrize("example", ["e04jcf", "e05jbf", "e05jcf"])
def test_the_fortran_examples(run_program, tmp_path, example):
    folder = ROOT / "examples"
    sources = [folder / "peaks_problem.f90", folder / f"{example}_example.f90"]
    data = folder / f"{example}_example.dat"
    stdin = data.read_text() if data.exists() else ""
    flags = [*link_flags(PACKAGE, False), "-Wl,-u,__wrap_e04jcf_,-u,__wrap_e05jbf_"]
    done = run_program(sources, flags, stdin, [folder / "e05jcf_example.opt"], RECORD)
    assert (done.stdout, done.stderr) == ((folder / f"{example}_example.out").read_text(), "")
    assert verdicts(tmp_path / "run.rec") == ["identical"]


@pytest.mark.parametrize("routine", ROUTINES)
def test_nested_solves(jobs, routine):
    jobs.run(routine=routine, nested=1, n=2)
    outer, *inner = read("run.rec").solves
    assert [solve.outer for solve in inner] == [(1, k + 1) for k in range(outer.count)]
    assert set(verdicts()) == {"identical"}


@pytest.mark.parametrize("routine", ROUTINES)
def test_many_solves_in_threads(jobs, routine):
    settings = {"routine": routine, "solves": 1000 if routine == "e04jcf" else 100, "n": 2}
    done = jobs.run(threads=4, **settings)
    solves = read("run.rec").solves
    printed = Counter(float.fromhex(line.split()[2]) for line in done.stdout.splitlines())
    assert Counter(solve.outputs.real("f") for solve in solves) == printed
    assert sum(solve.count for solve in solves) == done.paid
    assert verdicts() == settings["solves"] * ["identical"]


def test_processes_that_are_given_one_name(jobs):
    jobs.program()
    processes = [jobs.start(start=k / 8, solves=5) for k in range(6)]
    assert [process.communicate() and process.returncode for process in processes] == 6 * [0]
    names = ["run.rec", *(f"run.rec.run{k}" for k in range(2, 7))]
    starts = [read(name).solves[0].arguments.reals("x", 3)[0] for name in names]
    assert sorted(starts) == [k / 8 for k in range(6)]
    assert [len(part["solves"]) for part in report("verify", *names)["records"]] == 6 * [5]
    assert "recorded in run.rec.run2 and 4 more" in command("verify", "run.rec")[1]


def test_a_forked_child_has_its_own_record(jobs):
    assert jobs.run(forks=2).stdout == jobs.run("bare", forks=2).stdout
    for name in "run.rec", "run.rec.run2", "run.rec.run3":
        assert verdicts(name) == ["identical"]
    assert jobs.run(env=RESUME, forks=2).paid == sum(map(check_cost, jobs.files()[1:]))


def test_an_existing_file_is_left_as_it_is(jobs):
    (jobs.folder / "run.rec").write_text("a thesis")
    assert "run.rec exists" in jobs.run().stderr
    assert "run.rec is not a record" in jobs.run(env=RESUME, start=1).stderr
    assert (jobs.folder / "run.rec").read_text() == "a thesis"
    assert verdicts("run.rec.run2") == verdicts("run.rec.run3") == ["identical"]


@pytest.mark.parametrize(
    ("name", "reason"),
    [("/dev/full", "No space left"), ("no/run.rec", "No such file"), (".", "Is a directory")],
)
def test_a_record_that_cannot_be_written(jobs, name, reason):
    done = jobs.run(env={"NAG_COMPAT_RECORD": name}, solves=3)
    assert done.stdout == jobs.run("bare", solves=3).stdout
    assert done.stderr.count("\n") == 1
    assert reason in done.stderr


def test_a_record_that_outgrows_its_quota(jobs):
    done = jobs.run(before=["prlimit", "--fsize=5000"], solves=3)
    assert done.stdout == jobs.run("bare", solves=3).stdout
    assert done.stderr.count("\n") == 1
    kept = sum(solve.count for solve in read("run.rec").solves)
    assert 30 < kept < done.paid
    cost = check_cost()
    assert jobs.run(env=RESUME, solves=3).paid == done.paid - kept + cost


def test_a_relative_name_is_in_the_folder_where_the_program_began(jobs):
    (jobs.folder / "work").mkdir()
    jobs.run(FOLDER="work", kill_at=20, status=-9)
    assert "Resuming from run.rec," in jobs.run(env=RESUME, FOLDER="work").stderr
    assert (verdicts(), list((jobs.folder / "work").iterdir())) == (["identical"], [])


@pytest.mark.plain_build
def test_a_call_in_the_users_own_shared_library(jobs):
    assert jobs.run("own library", env={}).stderr == ""
    assert "link that library with the flags" in jobs.run("own library").stderr
    assert jobs.files() == ["bill"]
    for build, env in (
        ("own library linked", {}),
        ("own library relinked", {}),
        ("own library", PRELOAD),
    ):
        assert jobs.run(build, RECORD | env).stderr == ""
        assert verdicts() == ["identical"]
        (jobs.folder / "run.rec").unlink()


def test_options_from_the_environment_are_recorded_and_do_not_reach_verify(jobs, monkeypatch):
    variable = {"NAG_COMPAT_OPTIONS": "Closing Check = OFF; Static Limit = 2; Splits Limit = 20"}
    plain = jobs.record("plain.rec", routine="e05jbf")
    path = jobs.record("run.rec", env=variable, routine="e05jbf", options="Splits Limit = 25")
    given = read(path).solves[0].arguments
    names = "closing_check", "static_limit", "splits_limit"
    assert [given.get(name) for name in names] == ["OFF", "2", "25"]
    for text in "Strong Search = ON; Static Limit = 1", "nonsense":
        monkeypatch.setenv("NAG_COMPAT_OPTIONS", text)
        assert verdicts(plain) == verdicts(path) == ["identical"]
