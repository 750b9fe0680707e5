"""No recorded value is used until OBJFUN has confirmed the solve."""

import pytest
from recording import RECORD, RESUME, answers, check_cost, jobs, rewrite, verdicts

from nag_compat._records.reading import read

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


@pytest.mark.parametrize(
    "data",
    [{}, {"wall": 0.8}, {"noise": 1e-9}],
    ids=["parted by their first values", "that begin alike", "noisy"],
)
def test_each_of_very_many_twins_is_found_in_any_order(jobs, data):
    settings = {"solves": 700, "twins": 1, "n": 2, "limit": 25, **data}
    whole = jobs.run(**settings)
    rewrite("run.rec", "^(1 begin) thread=1", r"\1 thread=2")
    before = (jobs.folder / "run.rec").read_bytes()
    resumed = jobs.run(env=RESUME, backwards=1, **settings)
    assert answers(resumed.stdout) == answers(whole.stdout)
    assert (jobs.folder / "run.rec").read_bytes() == before
    assert resumed.paid <= 700 * (25 if "noise" in data else 8)


@pytest.mark.parametrize("limit", [2, 25], ids=["checked at a shared point", "at their own"])
def test_very_many_twins_whose_data_have_changed(jobs, limit):
    """The first is as it was, so the others are added to the record, and found there next time."""
    settings = {"solves": 700, "twins": 1, "n": 2, "limit": limit}
    jobs.run(**settings)
    rewrite("run.rec", r"^((?!1 )\d+ \d+) (\S+)", lambda m: f"{m[1]} {float(m[2]) + 1!r}")
    whole = jobs.run("bare", **settings)
    changed, again = (jobs.run(env=RESUME, **settings) for _ in range(2))
    assert answers(changed.stdout) == answers(again.stdout) == answers(whole.stdout)
    assert len(read("run.rec").solves) == 2 * 700 - 1
    assert changed.paid <= whole.paid + 700 * 3
    assert again.paid <= 700 * 5
