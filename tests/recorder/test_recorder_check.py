"""No recorded value is used until OBJFUN has confirmed the solve, on one process or on several."""

import math

import numpy as np
import pytest
from recording import RECORD, RESUME, answers, check_cost, jobs, rewrite, verdicts

from nag_compat._records.reading import read
from nag_compat.optimize._journal.check import Verdict, check, residual_error

__all__ = ["jobs"]

ROUTINES = ["e04jcf", "e05jbf"]


@pytest.mark.parametrize("routine", ROUTINES)
@pytest.mark.parametrize("change", [{"centre": 0.5}, {"centre": 1e-5}, {"error": 1e-9}], ids=str)
def test_other_data_leave_the_record_as_it_is(jobs, routine, change):
    first = jobs.run(env=RESUME, routine=routine, wall=0.9)
    before = (jobs.folder / "run.rec").read_bytes()
    bare = jobs.run("bare", routine=routine, wall=0.9, **change)
    second = jobs.run(env=RESUME, routine=routine, wall=0.9, **change)
    assert "does not give the values of the recorded solve 1" in second.stderr
    assert (answers(second.stdout), second.paid) == (answers(bare.stdout), bare.paid + 2)
    assert (jobs.folder / "run.rec").read_bytes() == before
    for data, whole in ({}, first), (change, second):
        again = jobs.run(env=RESUME, routine=routine, wall=0.9, **data)
        assert answers(again.stdout) == answers(whole.stdout)
        assert again.paid <= 5


def test_one_solve_among_twins_has_other_data(jobs):
    settings = {"solves": 6, "twins": 1, "saves": 1}
    whole = jobs.run(**settings)
    rewrite("run.rec", r"^(3 \d+) (\S+)", lambda m: f"{m[1]} {float(m[2]) + 1!r}")
    resumed = jobs.run(env=RESUME, **settings)
    assert answers(resumed.stdout) == answers(whole.stdout)
    solves = read("run.rec").solves
    assert len(solves) == 7
    assert resumed.paid <= solves[2].count + 2 * 6 + 1


@pytest.mark.parametrize("change", [{"error": 1e-15}, {"centre": 1e-16}], ids=str)
def test_rounding_is_no_change(jobs, change):
    """F is nearly 0 at the end, so a change in the last bit of the centre reaches many digits."""
    jobs.run()
    resumed = jobs.run(env=RESUME, **change)
    assert (resumed.paid, "noisy" in resumed.stderr) == (check_cost(), False)


@pytest.mark.parametrize("routine", ROUTINES)
def test_rounding_is_no_change_at_any_stage(jobs, routine):
    for stop_at in range(5, jobs.run("bare", routine=routine).paid, 7):
        name = f"{stop_at}.rec"
        jobs.record(name, routine=routine, stop_at=stop_at)
        env = RESUME | {"NAG_COMPAT_RECORD": name}
        assert "Resuming" in jobs.run(env=env, routine=routine, centre=1e-16).stderr


@pytest.mark.parametrize("limit", [12, 30, 45, 2000])
def test_a_record_and_a_journal_have_one_rule_for_rounding(jobs, limit):
    """The best value is lowered by less than the rule allows, and then by more."""
    jobs.run(limit=limit)
    text, calls = (jobs.folder / "run.rec").read_text(), list(read("run.rec").solves[0].calls())
    points, values = np.array([call.x for call in calls]), np.array([call.f for call in calls])
    best = int(values.argmin())
    f, error = float(values[best]), residual_error(points, values, best)
    allowed = max(1e-13 * f, error * (2 * math.sqrt(f) + error))
    for share, is_same in (0.7, True), (1.4, False):
        stored = f - share * allowed
        (jobs.folder / "run.rec").write_text(text)
        rewrite("run.rec", rf"^(1 {best + 1}) \S+", rf"\1 {stored!r}")
        assert ("Resuming" in jobs.run(env=RESUME, limit=limit).stderr) == is_same
        assert (check(lambda: f, stored, error).verdict is Verdict.SAME) == is_same


@pytest.mark.parametrize("routine", ROUTINES)
def test_noise_is_resumed_with_a_warning_unless_the_value_is_far_outside(jobs, routine):
    settings = {"routine": routine, "noise": 1e-4}
    whole = jobs.run(**settings)
    for seed in range(1, 20):
        resumed = jobs.run(env=RESUME, noise_seed=seed, **settings)
        assert answers(resumed.stdout) == answers(whole.stdout)
        assert "OBJFUN is noisy" in resumed.stderr
    assert "runs afresh" in jobs.run(env=RESUME, centre=0.2, **settings).stderr


def test_the_switch(jobs):
    whole = jobs.run(solves=3, twins=1)
    resumed = jobs.run(env=RECORD | {"NAG_COMPAT_RESUME": "unchecked"}, solves=3, twins=1, centre=1)
    assert (answers(resumed.stdout), resumed.paid) == (answers(whole.stdout), 0)


@pytest.mark.parametrize("build", ["ours", "reticent"])
def test_what_objfun_saves_at_a_maximum_is_restored(jobs, build):
    settings = {"routine": "e05jbf", "sign": -1, "options": "Maximize", "saves": 1}
    whole, resumed = jobs.run(build, **settings), jobs.run(build, env=RESUME, **settings)
    assert answers(resumed.stdout) == answers(whole.stdout)
    assert resumed.paid <= 2


@pytest.mark.parametrize("routine", ROUTINES)
def test_a_stop_at_a_time_limit_is_not_replayed(jobs, routine):
    settings = {"routine": routine, "solves": 2, "saves": 1}
    whole = jobs.run("bare", **settings)
    for limit in 20, 1, 2, 20:
        assert "leaves" not in jobs.run(env=RESUME, time_limit=limit, **settings).stderr
    assert 30 < read("run.rec").solves[0].count < 40
    assert answers(jobs.run(env=RESUME, **settings).stdout) == answers(whole.stdout)
    assert verdicts() == 2 * ["identical"]


def test_twins_in_threads_that_begin_alike(jobs):
    settings = {"solves": 8, "twins": 1, "wall": 0.8, "n": 2, "saves": 1}
    whole = jobs.run("bare", **settings)
    jobs.run(kill_at=whole.paid - 10, status=-9, **settings)
    rewrite("run.rec", "thread=1", "thread=2")
    resumed = jobs.run(env=RESUME, backwards=1, **settings)
    assert answers(resumed.stdout) == answers(whole.stdout)
    assert resumed.paid < whole.paid / 4


def cut(path, calls):
    """Keep only so many calls of the first solve."""
    rewrite(path, rf"(?s)^1 {calls + 1} .*", "")


@pytest.mark.plain_build
@pytest.mark.parametrize("sharing", [1, 2], ids=["reduction", "broadcast"])
def test_ranks_go_back_to_the_shortest_record(jobs, sharing):
    settings = {"sharing": sharing, "solves": 2, "saves": 1}
    bare = jobs.run("bare", **settings)
    jobs.run_ranks(3, **settings)
    cut("run.rec.rank1", 11)
    cut("run.rec.rank2", 14)
    cost = check_cost("run.rec.rank1")
    resumed = jobs.run_ranks(3, env=RESUME, **settings)
    assert resumed.answers == 3 * [answers(bare.stdout)]
    assert resumed.paid == 3 * (bare.paid - 11 + cost)
    assert verdicts() == verdicts("run.rec.rank2") == 2 * ["identical"]


@pytest.mark.plain_build
def test_a_rank_without_a_record_borrows_one(jobs):
    bare = jobs.run("bare")
    jobs.run(kill_at=20, status=-9)
    cost, resumed = check_cost(), jobs.run_ranks(2, env=RESUME, sharing=1)
    assert resumed.answers == 2 * [answers(bare.stdout)]
    assert resumed.paid == 2 * (bare.paid - 19 + cost)
    assert verdicts("run.rec.rank1") == ["identical"]


@pytest.mark.plain_build
def test_no_rank_resumes_if_one_has_a_damaged_record(jobs):
    whole = jobs.run_ranks(2, sharing=1)
    rewrite("run.rec.rank1", "^1 9 ", "1 9 1", reseal=False)
    resumed = jobs.run_ranks(2, env=RESUME, sharing=1)
    assert (resumed.answers, resumed.paid) == (whole.answers, whole.paid)


@pytest.mark.plain_build
def test_independent_ranks_keep_all_their_calls(jobs):
    whole = jobs.run_ranks(2, solves=2, twins=1)
    cut("run.rec.rank1", 3)
    kept = 3 + sum(solve.count for solve in read("run.rec").solves)
    cost = check_cost() + check_cost("run.rec.rank1")
    resumed = jobs.run_ranks(2, env=RESUME, solves=2, twins=1)
    assert (resumed.answers, resumed.paid) == (whole.answers, whole.paid - kept + cost)
