"""nag-compat verify."""

import math
import re
import subprocess
import sys

import pytest
from recording import RECORD, check_cost, command, findings, jobs, report, rewrite, verdicts

from nag_compat._records import replay
from nag_compat._records.reading import read

__all__ = ["jobs"]


def test_another_library_on_our_path(jobs):
    jobs.run("static", solves=2, n=4)
    status, printed = command("verify", "run.rec")
    assert status == 0
    assert printed.splitlines()[1].endswith("calls: identical")
    assert printed.splitlines()[2] == "run.rec: 2 solves: 2 identical."


def test_the_same_path_to_rounding(jobs):
    """From call 10 on the points are a little off, though the values are not."""
    jobs.run()
    rewrite("run.rec", r"^(1 \d\d \S+) (\S+)", lambda m: f"{m[1]} {float(m[2]) + 1e-12!r}")
    (finding,) = findings()
    assert (finding["verdict"], finding["inexact_from"]) == ("rounding", 10)
    assert "the same path to rounding" in command("verify", "run.rec")[1]
    assert findings("run.rec", "--path-tol=1e-13", status=1)[0]["parting"]["call"] == 10


def test_an_offset_hides_no_difference(jobs):
    jobs.run(routine="e05jbf", start=1.7e9, centre=1.7e9, n=1)
    rewrite("run.rec", r"^(1 5 \S+) (\S+)", lambda m: f"{m[1]} {float(m[2]) + 1e-3!r}")
    assert findings(status=1)[0]["parting"]["call"] == 5


def test_another_path(jobs):
    jobs.run("static", env=RECORD | {"STAND_IN_ALGORITHM": "LN_NELDERMEAD"})
    status, printed = command("verify", "run.rec")
    assert status == 1
    assert printed.splitlines()[0].endswith("parts at call 3")
    assert printed.splitlines()[1:3] == [
        "    recorded  x = 0.5 0.5 0.0",
        "    ours      x = 0.0 0.5 0.0",
    ]


@pytest.mark.parametrize(("limit", "ended"), [(12, "ours"), (30, "recorded")])
def test_one_solver_ends_sooner(jobs, limit, ended):
    jobs.run(limit=20)
    rewrite("run.rec", "maxcal=20", f"maxcal={limit}")
    parting = findings(status=1)[0]["parting"]
    assert parting["call"] == min(limit, 20) + 1
    assert [name for name in ("recorded", "ours") if parting[name] is None] == [ended]
    assert "makes no such call" in command("verify", "run.rec")[1]


@pytest.mark.parametrize("change", ["ifail=3", "f=1.0", "x=0.0,0.0,0.0", "nf=5"])
def test_other_outputs(jobs, change):
    jobs.run()
    rewrite("run.rec", rf"^(1 end.*) {change.partition('=')[0]}=\S+", rf"\1 {change}")
    assert verdicts(status=1) == ["outputs"]
    assert "the same path, but other outputs" in command("verify", "run.rec")[1]


@pytest.mark.parametrize("routine", ["e04jcf", "e05jbf"])
@pytest.mark.parametrize(
    "settings",
    [
        {"holes": 1},
        {"fixed": 1},
        {"stop_at": 1},
        {"stop_at": 30},
        {"monitor_stop_at": 1},
        {"monitor_stop_at": 4},
        {"n": 0},
        {"n": -1},
        {"width": -1},
        {"width": math.nan},
        {"width": math.inf},
        {"sign": math.nan},
    ],
    ids=str,
)
def test_every_way_to_end(jobs, routine, settings):
    jobs.run(routine=routine, **settings)
    assert verdicts() == ["identical"]
    assert command("show", "run.rec")[0] == command("compare", "run.rec", "run.rec")[0] == 0


@pytest.mark.parametrize("build", ["ours", "reticent"])
@pytest.mark.parametrize("iinit", range(5))
def test_lists_bounds_and_options(jobs, build, iinit):
    cases = [
        {"ibound": 1},
        {"ibound": 2},
        {"ibound": 3},
        {"fixed": 1},
        {"holes": int(build == "ours" or iinit != 4)},
        {"sign": -1, "options": "Maximize"},
        {"sign": -1, "options": "Maximize", "stop_at": 40},
        {"options": "Function Evaluations Limit = 60;Local Searches = OFF;Splits Limit = 30"},
        {"options": "Target Objective Value = 0;Target Objective Safeguard = 1e-4"},
        {"options": "Static Limit = 2;Local Searches Limit = 2;Infinite Bound Size = 1e100"},
    ]
    for k, case in enumerate(cases):
        options = f"Repeatability = ON;{case.pop('options', 'Minimize')}"
        path = jobs.record(
            f"{k}.rec", build, routine="e05jbf", iinit=iinit, options=options, **case
        )
        assert verdicts(path) == ["identical"], case


@pytest.mark.parametrize("iinit", [0, 4])
@pytest.mark.parametrize("option", ["Strong Search", "Reuse Evaluations", "Local BOBYQA"])
def test_our_extensions(jobs, option, iinit):
    options = f"{option} = ON;Random Seed = 5;Function Evaluations Limit = 300"
    jobs.run(routine="e05jbf", iinit=iinit, solves=3, options=options)
    assert verdicts() == 3 * ["identical"]


def test_random_lists_that_cannot_be_drawn_again(jobs):
    jobs.run(routine="e05jbf", iinit=4, solves=10, n=2, options="Random Seed = 3")
    rewrite("run.rec", " random_seed=3", "")
    assert verdicts() == 10 * ["identical"]


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"kill_at": 3, "status": -9}, "before its random list is known"),
        ({"stop_at": 2}, "before its random list was ranked"),
        ({"options": "Strong Search = ON"}, "needs Repeatability ON"),
    ],
)
def test_what_cannot_be_replayed_does_not_pass(jobs, settings, reason):
    jobs.run(routine="e05jbf", iinit=4, **settings)
    assert verdicts(status=1) == ["unchecked"]
    assert reason in command("verify", "run.rec")[1]


def test_a_killed_maximiser_whose_library_would_not_say_so(jobs):
    options = "Maximize"
    jobs.run("reticent", routine="e05jbf", sign=-1, options=options, kill_at=50, status=-9)
    assert "maximize" not in read("run.rec").solves[0].arguments
    assert verdicts(status=1) == ["unfinished"]
    assert "Ours would go on" in command("verify", "run.rec")[1]


@pytest.mark.plain_build
def test_a_hard_failure(jobs):
    jobs.run(limit=15, ifail_mode=0, status=1)
    status, printed = command("verify", "run.rec")
    assert status == 1
    assert "15 calls: unfinished" in printed
    assert "Ours ends there with IFAIL = 2" in printed
    assert "has exited within a solve" in command("show", "run.rec")[1]


@pytest.mark.parametrize(
    ("ending", "verdict"),
    [("", "unfinished"), ("1 end ifail=-399\n", "parts"), ("1 end ifail=1\n", "parts")],
)
def test_a_library_that_fails_before_its_first_call(jobs, ending, verdict):
    jobs.run("static")
    rewrite("run.rec", r"(?s)^1 1 .*(?=^exit)", ending)
    assert verdicts(status=1) == [verdict]
    (solve,) = report("compare", "run.rec", "run.rec", status=1)["solves"]
    assert solve["differences"] == ["unfinished"]


def test_a_library_whose_e05jaf_has_failed(jobs):
    jobs.run("reticent", routine="e05jbf")
    rewrite("run.rec", "unknown=direction", "unknown=options")
    rewrite("run.rec", r"(?s)^1 1 .*(?=^exit)", "1 end ifail=1\n")
    assert verdicts(status=1) == ["unchecked"]


def test_repeatable_lists_are_found_in_a_few_draws_each(jobs, monkeypatch):
    """One COMM serves two sizes, so no solve could draw its predecessors' lists."""
    options = "Repeatability = ON;Reuse Evaluations = ON;Function Evaluations Limit = 30"
    jobs.run(routine="e05jbf", iinit=4, solves=60, n=2, sizes=2, options=options)
    assert {solve.n for solve in read("run.rec").solves} == {2, 3}
    draws, draw = [], replay._draw
    monkeypatch.setattr(replay, "_draw", lambda *given: draws.append(1) or draw(*given))
    assert verdicts() == 60 * ["identical"]
    assert len(draws) == 2 * 60


def test_the_closing_check(jobs):
    """On a small F the bare method stops short, and the check goes on from there."""
    problem = {"routine": "e05jbf", "sign": 1e-6}
    old = jobs.record("old.rec", "reticent", **problem)
    new = jobs.record("new.rec", **problem)
    count = read(old).solves[0].count
    following = list(read(new).solves[0].calls())[count]
    (finding,) = findings(old)
    assert finding["verdict"] == "identical"
    assert finding["closing_check"] == {"call": count + 1, "x": following.x}
    printed = command("verify", old)[1]
    assert f"closing check would go on, with call {count + 1}" in printed

    advice = dict(re.findall(r'(NAG_COMPAT_OPTIONS)="(.*)"', printed))
    off = jobs.record("off.rec", env=advice, **problem)
    assert report("compare", old, off)["solves"][0]["path"] == "identical"

    cost = check_cost(old)
    resumed = jobs.run(env={"NAG_COMPAT_RECORD": "old.rec", "NAG_COMPAT_RESUME": "1"}, **problem)
    assert resumed.paid == read(new).solves[0].count - count + cost
    for ours in new, off, old:
        assert [(f["verdict"], f["closing_check"]) for f in findings(ours)] == [("identical", None)]


def test_many_solves_are_summarised(jobs):
    jobs.run(solves=50)
    rewrite("run.rec", r"^(37 2 \S+) \S+", r"\1 9.0")
    status, printed = command("verify", "run.rec")
    assert status == 1
    assert [line[:8] for line in printed.splitlines() if line.startswith("Solve")] == ["Solve 37"]
    assert printed.endswith("run.rec: 50 solves: 49 identical, 1 on another path.\n")
    assert command("verify", "run.rec", "--all")[1].count("Solve ") == 50
    assert report("verify", "run.rec", status=1)["records"][0]["summary"]["identical"] == 49


@pytest.mark.plain_build
def test_the_calls_are_not_held_in_memory(jobs):
    """benchmarks/recorder_speed.py does this with a million."""
    script = (
        "import tracemalloc; from nag_compat._records import reading, verifying;"
        "tracemalloc.start(); record = reading.read('run.rec'); (solve,) = record.solves;"
        "assert verifying.verify(record, 0)[0].agrees;"
        "print(solve.count, tracemalloc.get_traced_memory()[1])"
    )
    options = "Function Evaluations Limit = 20000;Static Limit = 9999;Splits Limit = 60"
    jobs.run(routine="e05jbf", n=8, options=options)
    calls, peak = map(int, subprocess.check_output([sys.executable, "-c", script]).split())
    assert calls >= 20_000
    assert peak < 5 * calls
