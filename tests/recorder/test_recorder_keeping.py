"""A record may never be made again, so no resumed run may spoil it."""

import re
import shutil
from importlib.metadata import version

import pytest
from recording import (
    HERE,
    RECORD,
    RESUME,
    answers,
    check_cost,
    command,
    findings,
    jobs,
    report,
    rewrite,
    verdicts,
)

from nag_compat._records.reading import read

__all__ = ["jobs"]

ROUTINES = ["e04jcf", "e05jbf"]
#: On so small an F the method stops short, and the closing check goes on.
SMALL = {"routine": "e05jbf", "sign": 1e-6}
BARE = {"NAG_COMPAT_OPTIONS": "Closing Check = OFF"}


def state(jobs, name="run.rec"):
    return (jobs.folder / name).read_bytes()


def counts(name="run.rec"):
    return [solve.count for solve in read(name).solves]


@pytest.mark.parametrize("routine", ROUTINES)
@pytest.mark.parametrize("kill_at", [0, 45])
def test_a_monitor_that_stops_the_replay_discards_nothing(jobs, routine, kill_at):
    whole = jobs.run("bare", routine=routine)
    jobs.run(routine=routine, kill_at=kill_at, status=None)
    (kept,), cost, before = counts(), check_cost(), state(jobs)
    stopped = jobs.run(env=RESUME, routine=routine, monitor_stop_at=1)
    assert f"of its {kept} recorded calls, which are all kept" in stopped.stderr
    assert kill_at or state(jobs) == before
    resumed = jobs.run(env=RESUME, routine=routine)
    assert answers(resumed.stdout) == answers(whole.stdout)
    assert resumed.paid == whole.paid - kept + cost
    assert verdicts() == ["identical"]


def test_a_monitor_may_stop_at_any_call_of_any_run(jobs):
    settings = {"routine": "e05jbf", "n": 2, "options": "Local Searches = OFF;Static Limit = 1"}
    last = int(answers(jobs.run("bare", **settings).stdout)[0].split()[1])
    jobs.run(kill_at=8, status=-9, **settings)
    killed = state(jobs)
    for stop in range(1, last + 1):
        (jobs.folder / "run.rec").write_bytes(killed)
        for stop_at in stop, last + 1 - stop:
            before = counts()
            jobs.run(env=RESUME, monitor_stop_at=stop_at, **settings)
            assert counts() >= before
            (solve,) = read("run.rec").solves
            assert verdicts(status=int(not solve.outputs)) in (["identical"], ["unfinished"])


@pytest.mark.parametrize("kill_at", [0, 40, -3], ids=["finished", "in the method", "near its end"])
@pytest.mark.parametrize("order", [({}, BARE), (BARE, {})], ids=["on, off", "off, on"])
def test_the_closing_check_may_be_switched(jobs, kill_at, order):
    wholes = [jobs.run("bare", env=setting, **SMALL) for setting in order]
    assert wholes[0].paid != wholes[1].paid
    jobs.run(env=RECORD | order[0], kill_at=kill_at % wholes[0].paid, status=None, **SMALL)
    for k in 1, 0, 1:
        (kept,), cost = counts(), check_cost()
        resumed = jobs.run(env=RESUME | order[k], **SMALL)
        assert answers(resumed.stdout) == answers(wholes[k].stdout)
        assert resumed.paid == max(wholes[k].paid - kept, 0) + cost
        assert counts() == [max(kept, wholes[k].paid)]
        is_cut = not read("run.rec").solves[0].outputs
        assert verdicts(status=int(is_cut)) == ["unfinished" if is_cut else "identical"]
    assert not is_cut


@pytest.mark.parametrize("routine", ROUTINES)
def test_a_stop_that_comes_again_changes_nothing(jobs, routine):
    settings = {"routine": routine, "stop_below": 1e-3}
    jobs.run(**settings)
    before, cost = state(jobs), check_cost()
    jobs.run(env=RESUME, kill_at=cost + 1, status=-9, **settings)
    assert jobs.run(env=RESUME, **settings).paid == cost + 1
    assert state(jobs) == before


def test_the_solves_within_a_call_that_is_made_again_still_count(jobs):
    settings = {"nested": 1, "n": 2}
    jobs.run(env={"NAG_COMPAT_RECORD": "whole.rec"}, **settings)
    jobs.run(**settings)
    rewrite("run.rec", r"(?s)^(1 7 .*?) #.*", r"\1 inform=-1\n1 end ifail=5\n")
    jobs.run(env=RESUME, **settings)
    assert b"1 rewind calls=6 within=7 " in state(jobs)
    assert counts() == counts("whole.rec")
    assert jobs.run(env=RESUME, **settings).stderr.count(f"holds {sum(counts())} calls") == 1


@pytest.mark.parametrize(
    "first",
    [{"kill_at": 20}, {}, {"env": RECORD | {"STAND_IN_NUDGE": "1e-3"}}],
    ids=["killed", "finished", "on another path"],
)
def test_another_library_goes_on_in_a_copy(jobs, first):
    whole = jobs.run("bare", solves=2)
    jobs.run("static", status=None, solves=2, **first)
    before, date = state(jobs), (jobs.folder / "run.rec").stat().st_mtime_ns
    killed = jobs.run(env=RESUME, solves=2, kill_at=15, status=None)
    assert (
        "run.rec was made by another library or release, and is left as it is. "
        "This run is recorded in run.rec.run2"
    ) in killed.stderr
    resumed = jobs.run(env=RESUME, solves=2)
    assert "Resuming from run.rec.run2" in resumed.stderr
    assert answers(resumed.stdout) == answers(whole.stdout)
    assert jobs.run(env=RESUME, solves=2).paid == check_cost("run.rec.run2")
    assert (state(jobs), (jobs.folder / "run.rec").stat().st_mtime_ns) == (before, date)
    assert jobs.files() == ["bill", "run.rec", "run.rec.run2"]
    # The first library gets no credit for our calls.
    assert verdicts("run.rec.run2", status=int(bool(first)))[0] == (
        "unchecked" if first else "identical"
    )


def test_the_first_library_still_finishes_its_own_record(jobs):
    jobs.run("static", kill_at=20, status=-9)
    jobs.run(env=RESUME)
    copy = state(jobs, "run.rec.run2")
    assert "Resuming from run.rec, which holds 19" in jobs.run("static", env=RESUME).stderr
    assert (verdicts(), state(jobs, "run.rec.run2")) == (["identical"], copy)
    assert (read("run.rec").runs, read("run.rec.run2").runs) == (2, 2)


def test_our_own_record_is_preferred_to_another_librarys(jobs):
    jobs.run("static", kill_at=20, status=-9)
    jobs.run(kill_at=30, status=-9)
    assert "Resuming from run.rec.run2, which holds 29" in jobs.run(env=RESUME).stderr


def test_a_copy_that_was_cut_short_does_not_take_the_place_of_its_original(jobs):
    jobs.run("static", kill_at=20, status=-9)
    jobs.run(env=RESUME)
    rewrite("run.rec.run2", r"(?s)^1 9 .*", "")
    assert "Resuming from run.rec.run3, which holds 19" in jobs.run(env=RESUME).stderr


def test_only_the_library_of_a_later_solve_has_changed(jobs):
    whole = jobs.run("bare", solves=2)
    jobs.run(solves=2, kill_at=whole.paid - 5, status=-9)
    rewrite("run.rec", r"^(2 begin.*) library=\S+ version=\S+", r"\1 library=other")
    before = state(jobs)
    for _ in range(2):
        assert answers(jobs.run(env=RESUME, solves=2).stdout) == answers(whole.stdout)
    assert (state(jobs), sum(counts("run.rec.run2"))) == (before, whole.paid)
    assert jobs.files() == ["bill", "run.rec", "run.rec.run2"]


def test_a_record_that_names_no_library(jobs):
    jobs.run(kill_at=20, status=-9)
    rewrite("run.rec", r" library=\S+ version=\S+", "")
    before = state(jobs)
    assert "Skipped 19 calls" in jobs.run(env=RESUME).stderr
    assert (state(jobs), verdicts("run.rec.run2")) == (before, ["identical"])


def test_compare_sees_that_the_old_library_finished_our_solve(jobs):
    old = jobs.record("old.rec", "static")
    jobs.run(kill_at=20, status=-9)
    jobs.run("static", env=RESUME)
    assert not report("compare", old, "run.rec.run2", status=1)["summary"]["differ"]


def bend(call, release=None):
    """Move a point of the record, and perhaps lay that to another release."""
    rewrite("run.rec", rf"^(1 {call} \S+) \S+", r"\1 0.125")
    if release:
        rewrite("run.rec", re.escape(f"version={version('nag_compat')}"), f"version={release}")


@pytest.mark.parametrize(
    ("past_method", "release", "verdict"),
    [(1, "1.1.9", "method"), (0, "1.1.9", "parts"), (1, None, "parts")],
)
def test_only_another_release_is_excused_and_only_after_the_method(
    jobs, past_method, release, verdict
):
    call = jobs.run("bare", env=BARE, **SMALL).paid + past_method
    jobs.run(**SMALL)
    bend(call, release)
    (finding,) = findings(status=int(verdict == "parts"))
    assert (finding["verdict"], finding["parting"]["call"]) == (verdict, call)
    assert (f"From call {call} on" in command("verify", "run.rec")[1]) == (verdict == "method")


@pytest.mark.parametrize(("call", "verdict"), [(7, "parts"), (8, "method")])
def test_the_strong_search_of_another_release_is_held_to_its_initial_list(jobs, call, verdict):
    jobs.run(routine="e05jbf", options="Strong Search = ON;Function Evaluations Limit = 60")
    bend(call, "1.1.9")
    assert verdicts(status=int(verdict == "parts")) == [verdict]


def test_a_record_of_release_1_2(jobs):
    """The file is never to be remade. Its closing check made calls."""
    shutil.copy(HERE / "release12.rec", "run.rec")
    before, kept = state(jobs), counts()
    assert set(verdicts()) <= {"identical", "method"}
    method = jobs.run("bare", env=BARE, **SMALL).paid
    whole, resumed = jobs.run("bare", **SMALL), jobs.run(env=RESUME, **SMALL)
    assert method < kept[0]
    assert answers(resumed.stdout) == answers(whole.stdout)
    assert resumed.paid <= whole.paid - method + 2
    assert state(jobs) == before
    assert command("verify", *jobs.files()[1:])[0] == 0


def test_another_librarys_record_to_which_an_earlier_release_added_its_closing_check(jobs):
    """Release 1.2 added to the file itself."""
    call = jobs.run("reticent", **SMALL).paid + 1
    rewrite("run.rec", r"library=\S+ version=\S+", "library=other")
    jobs.run(env=RESUME, **SMALL)
    shutil.move("run.rec.run2", "run.rec")
    assert verdicts() == ["identical"]
    rewrite("run.rec", r"^run .* copy=.*\n", "")
    bend(call, "1.1.9")
    assert verdicts() == ["method"]
