"""A killed program, run again with NAG_COMPAT_RESUME=1."""

import shutil

import pytest
from recording import HERE, RECORD, RESUME, answers, check_cost, jobs, report, rewrite, verdicts

from nag_compat._records.reading import read

__all__ = ["jobs"]


def results(done):
    return answers(done.stdout)


def solve_lines(path):
    lines = path.read_text().rstrip("\0").splitlines()
    return [line for line in lines if not line.startswith("run ")]


@pytest.mark.parametrize(
    "settings",
    [
        {"routine": "e04jcf"},
        {"routine": "e04jcf", "solves": 4, "twins": 1},
        {"routine": "e04jcf", "nested": 1, "n": 2},
        {"routine": "e04jcf", "holes": 1, "monitor_stop_at": 3, "solves": 2},
        {"routine": "e05jbf", "solves": 2},
        {"routine": "e05jbf", "nested": 1, "n": 2, "options": "Local Searches = OFF"},
        {"routine": "e05jbf", "iinit": 3, "fixed": 1, "holes": 1},
        {"routine": "e05jbf", "iinit": 4, "solves": 2, "options": "Repeatability = ON"},
        {"routine": "e05jbf", "options": "Strong Search = ON;Function Evaluations Limit = 200"},
    ],
    ids=lambda settings: "-".join(f"{name}={value}" for name, value in settings.items()),
)
def test_however_often_it_is_killed(jobs, settings):
    """It ends with the same bits and the same record."""
    settings = {"saves": "holes" not in settings and "nested" not in settings, **settings}
    settings["saves"] = int(settings["saves"])
    whole = jobs.run(env={"NAG_COMPAT_RECORD": "whole.rec"}, **settings)
    for kill_at in 1, 2, 7, 1, 2, whole.paid // 3, whole.paid // 4:
        jobs.run(env=RESUME, kill_at=kill_at, status=-9, **settings)
        assert set(verdicts(status=1)) <= {"identical", "unfinished", "unchecked"}
    kept, cost = sum(solve.count for solve in read("run.rec").solves), check_cost()
    last = jobs.run(env=RESUME, **settings)
    assert results(last) == results(whole)
    assert last.paid == whole.paid - kept + cost or "nested" in settings
    assert solve_lines(jobs.folder / "run.rec") == solve_lines(jobs.folder / "whole.rec")


def test_it_says_what_it_skipped(jobs):
    jobs.run(kill_at=13, status=-9)
    assert jobs.run(env=RESUME).stderr.splitlines() == [
        "nag_compat: Resuming from run.rec, which holds 12 calls of OBJFUN.",
        "nag_compat: Skipped 12 calls of OBJFUN. Going on from call 13 of solve 1.",
    ]
    finished = (jobs.folder / "run.rec").read_bytes()
    again = jobs.run(env=RESUME)
    assert f"Skipped {read('run.rec').solves[0].count} calls of OBJFUN in all" in again.stderr
    assert again.paid == check_cost() <= 2
    assert (jobs.folder / "run.rec").read_bytes() == finished


def test_a_record_that_is_cut_anywhere(jobs):
    whole = jobs.run(n=2, limit=7)
    path = jobs.folder / "run.rec"
    text, lines = path.read_bytes(), solve_lines(path)
    ends = [k for k in range(len(text)) if text[k : k + 1] == b"\n"]
    for size in {*range(0, len(text), 41), *ends, *(end + 1 for end in ends)}:
        path.write_bytes(text[:size] + (bytes(100) if size % 2 and size > ends[0] else b""))
        kept = sum(solve.count for solve in read(path).solves) - check_cost()
        resumed = jobs.run(env=RESUME, n=2, limit=7)
        assert (results(resumed), resumed.paid) == (results(whole), 7 - kept)
        assert solve_lines(path) == lines


@pytest.mark.parametrize(
    "other",
    [{"start": 0.1}, {"n": 2}, {"width": 3}, {"options": "Maximize"}, {"routine": "e04jcf"}],
)
def test_another_problem_is_refused(jobs, other):
    jobs.run(routine="e05jbf", kill_at=20, status=-9)
    with (jobs.folder / "run.rec").open("a") as file:
        file.write("1 20 torn")
    before = (jobs.folder / "run.rec").read_bytes()
    settings = {"routine": "e05jbf"} | other
    done = jobs.run(env=RESUME, **settings)
    assert "run.rec is the record of another problem, and is left as it is" in done.stderr
    assert (jobs.folder / "run.rec").read_bytes() == before
    assert done.paid == jobs.run("bare", **settings).paid == read("run.rec.run2").solves[0].count


def test_a_damaged_record_is_refused(jobs):
    whole = jobs.run()
    path = jobs.folder / "run.rec"
    path.write_text(damaged := path.read_text().replace("\n1 5 0", "\n1 5 1"))
    done = jobs.run(env=RESUME)
    assert "run.rec is damaged" in done.stderr
    assert (path.read_text(), done.stdout) == (damaged, whole.stdout)


def test_a_running_job_keeps_its_record(jobs):
    running = jobs.start(wait_at=10)
    assert running.stdout.readline() == "waiting\n"
    assert "run.rec is in use" in jobs.run(env=RESUME).stderr
    running.communicate("\n")
    assert solve_lines(jobs.folder / "run.rec") == solve_lines(jobs.folder / "run.rec.run2")


@pytest.mark.parametrize("nested", [0, 1])
def test_a_library_that_leaves_the_path(jobs, nested):
    """It bears the same name, but its points get no others' values, and it goes on in a copy."""
    settings = {"n": 2, "nested": nested, "env": RESUME}
    jobs.run("static", **settings | {"env": RECORD | {"STAND_IN_NUDGE": "1e-3"}})
    old, cost = (jobs.folder / "run.rec").read_text(), check_cost()
    done = jobs.run("static", **settings)
    assert "Solve 1 leaves the recorded path at call 10" in done.stderr
    if not nested:
        assert jobs.run("static", **settings).paid == check_cost("run.rec.run2")
        whole = jobs.run("static", **settings | {"env": {"NAG_COMPAT_RECORD": "whole.rec"}})
        assert (results(done), done.paid) == (results(whole), whole.paid - 9 + cost)
        (pair,) = report("compare", "whole.rec", "run.rec.run2", status=1)["solves"]
        assert pair["path"] == "identical"
    assert (jobs.folder / "run.rec").read_text() == old
    outer, *inner = read("run.rec.run2").solves
    assert [call.number for call in outer.calls()] == list(range(1, outer.count + 1))
    assert len(inner) == nested * outer.count


def test_a_job_of_another_library_goes_on_with_ours(jobs):
    jobs.run("static", kill_at=20, status=-9)
    cost, whole, resumed = check_cost(), jobs.run("bare"), jobs.run(env=RESUME)
    assert (results(resumed), resumed.paid) == (results(whole), whole.paid - 19 + cost)


@pytest.mark.parametrize("twins", [0, 1])
@pytest.mark.parametrize("routine", ["e04jcf", "e05jbf"])
def test_threads(jobs, routine, twins):
    """Taken in another order, solves that look alike must not get each other's values."""
    settings = {"routine": routine, "twins": twins, "solves": 40, "threads": 4, "n": 2}
    whole = jobs.run(env={"NAG_COMPAT_RECORD": "whole.rec"}, **settings)
    # One thread waits in OBJFUN, so that others are sure to appear in the record.
    killed = jobs.start(wait_at=3, kill_at=whole.paid - 100, **settings)
    assert killed.wait() == -9
    killed.communicate()
    kept = read("run.rec").solves
    resumed = jobs.run(env=RESUME, backwards=twins, **settings)
    assert results(resumed) == results(whole)
    extra = resumed.paid - whole.paid + sum(solve.count for solve in kept)
    assert 0 < extra <= (2 + twins) * 40 + 4 * twins
    assert report("compare", "whole.rec", "run.rec")["summary"]["paths"]["identical"] == 40


def test_threads_of_which_one_had_begun(jobs):
    """The first solve to come is not in the record, which is the job's all the same."""
    settings = {"twins": 1, "solves": 2, "backwards": 1}
    jobs.run(kill_at=20, status=-9, twins=1, solves=2)
    rewrite("run.rec", "thread=1", "thread=2")
    cost, whole = check_cost(), jobs.run("bare", **settings)
    resumed = jobs.run(env=RESUME, **settings)
    assert results(resumed) == results(whole)
    assert resumed.paid == whole.paid - 19 + 2 + cost
    assert verdicts() == 2 * ["identical"]


@pytest.mark.parametrize("told_apart_by", ["rank", "start", "values"])
def test_each_process_finds_its_own_record(jobs, told_apart_by):
    def process(k, env):
        return {"centre": k / 4, "env": env} | {
            "rank": {"env": env | {"OMPI_COMM_WORLD_RANK": str(k), "SLURM_PROCID": "0"}},
            "start": {"start": k / 8},
            "values": {},
        }[told_apart_by]

    for k in range(3):
        jobs.run(kill_at=20, status=-9, **process(k, RECORD))
    assert (jobs.folder / "run.rec.rank2").exists() == (told_apart_by == "rank")
    for k in 2, 0, 1:
        whole, resumed = jobs.run("bare", **process(k, {})), jobs.run(**process(k, RESUME))
        assert results(resumed) == results(whole)
        assert resumed.paid <= whole.paid - 19 + (2 if told_apart_by != "values" else 5)


def test_format_1(jobs):
    """The file is never to be remade: it stands for those that users have kept.

    It has every kind of line. Solve 1 was resumed after a rewind, 2 was dropped for 3, and the
    program was killed in the second call of solve 6.
    """
    shutil.copy(HERE / "format1.rec", "run.rec")
    shown = report("show", "run.rec")
    assert (shown["state"], shown["runs"]) == ("killed", 5)
    assert [(s["solve"], s["routine"], s["calls"], s["ifail"]) for s in shown["solves"]] == [
        (1, "e04jcf", 12, 2),
        (3, "e04jcf", 3, 5),
        (4, "e05jbf", 0, 2),
        (5, "e05jbf", 17, 6),
        (6, "e04jcf", 1, None),
        (7, "e04jcf", 6, 2),
        (8, "e04jcf", 0, None),
    ]
    assert shown["solves"][-1]["within"] == {"solve": 6, "call": 2}
    assert verdicts(status=1) == [*4 * ["identical"], "unfinished", "identical", "unfinished"]
    assert jobs.run(env=RESUME, n=2, limit=12, holes=1).paid == 1
    given = {"iinit": 4, "options": "Repeatability = ON;Maximize", "monitor_stop_at": 2}
    assert jobs.run(env=RESUME, routine="e05jbf", n=2, sign=-1, **given).paid == 1
