"""The ranks of an MPI job: how each knows which it is, and how they keep in step."""

import pytest
from recording import RECORD, RESUME, answers, check_cost, jobs, rewrite, verdicts

from nag_compat._records.reading import read

__all__ = ["jobs"]

pytestmark = pytest.mark.plain_build
INHERITED = {"PMIX_RANK": "0", "PMIX_NAMESPACE": "outer"}


def cut(path, calls):
    """Keep only so many calls of the first solve."""
    rewrite(path, rf"(?s)^1 {calls + 1} .*", "")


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


def test_a_rank_without_a_record_borrows_one(jobs):
    bare = jobs.run("bare")
    jobs.run(kill_at=20, status=-9)
    cost, resumed = check_cost(), jobs.run_ranks(2, env=RESUME, sharing=1)
    assert resumed.answers == 2 * [answers(bare.stdout)]
    assert resumed.paid == 2 * (bare.paid - 19 + cost)
    assert verdicts("run.rec.rank1") == ["identical"]


def test_no_rank_resumes_if_one_has_a_damaged_record(jobs):
    whole = jobs.run_ranks(2, sharing=1)
    rewrite("run.rec.rank1", "^1 9 ", "1 9 1", reseal=False)
    resumed = jobs.run_ranks(2, env=RESUME, sharing=1)
    assert (resumed.answers, resumed.paid) == (whole.answers, whole.paid)


def test_independent_ranks_keep_all_their_calls(jobs):
    whole = jobs.run_ranks(2, solves=2, twins=1)
    cut("run.rec.rank1", 3)
    kept = 3 + sum(solve.count for solve in read("run.rec").solves)
    cost = check_cost() + check_cost("run.rec.rank1")
    resumed = jobs.run_ranks(2, env=RESUME, solves=2, twins=1)
    assert (resumed.answers, resumed.paid) == (whole.answers, whole.paid - kept + cost)


def test_the_library_is_believed_before_the_launcher(jobs):
    settings = {"sharing": 1, "within": ["env", "OMPI_COMM_WORLD_RANK=0", "OMPI_COMM_WORLD_SIZE=1"]}
    whole = jobs.run_ranks(2, **settings)
    cut("run.rec.rank1", 11)
    cost, longer = check_cost("run.rec.rank1"), (jobs.folder / "run.rec").read_bytes()
    resumed = jobs.run_ranks(2, env=RESUME, **settings)
    assert (resumed.answers, resumed.paid) == (whole.answers, whole.paid - 2 * (11 - cost))
    # Rank 0 has made its calls again, and none has differed.
    assert (jobs.folder / "run.rec").read_bytes() == longer


def test_ranks_go_on_together_from_the_records_of_another_release(jobs):
    settings = {"sharing": 2, "solves": 2}
    whole = jobs.run_ranks(2, **settings)
    for name, calls in ("run.rec", 14), ("run.rec.rank1", 11):
        cut(name, calls)
        rewrite(name, r"version=\S+", "version=1.1.9")
    for _ in range(2):
        resumed = jobs.run_ranks(2, env=RESUME, **settings)
        assert resumed.answers == whole.answers
    assert resumed.paid == 2 * check_cost("run.rec.run2")
    assert [name for name in jobs.files() if ".run" in name] == [
        "run.rec.rank1.run2",
        "run.rec.run2",
    ]


def mpich(rank, env=RECORD):
    """The settings of one of two ranks, whose launcher has inherited another's variables."""
    ranks = {"STAND_IN_RANK": str(rank), "STAND_IN_RANKS": "2"}
    return {"build": "like mpich", "env": env | INHERITED | ranks}


@pytest.mark.parametrize("has_record", [True, False])
def test_a_launch_with_no_name_is_known_by_its_time(jobs, has_record):
    """Rank 0 runs to its end before rank 1 comes to its solve, as a broadcast may let it."""
    jobs.run(kill_at=12, status=-9, **mpich(0))
    if has_record:
        jobs.run(kill_at=15, status=-9, **mpich(1))
    late = jobs.start(wait_at=-1, **mpich(1, RESUME))
    assert late.stdout.readline() == "waiting\n"
    early = jobs.run(**mpich(0, RESUME))
    printed, said = late.communicate("\n")
    assert "Skipped 11 calls" in early.stderr
    assert "Skipped 11 calls" in said
    assert answers(printed) == answers(early.stdout)
    assert verdicts() == verdicts("run.rec.rank1") == ["identical"]


@pytest.mark.parametrize(
    "env",
    [
        {"PMI_PORT": "localhost:1", "PMI_ID": "3", "SLURM_PROCID": "0"},
        {"PMI_RANK": "3", **INHERITED},
        {"PMI_RANK": "3", "STAND_IN_RANK": "0", "STAND_IN_RANKS": "1"},
        {"PMI_RANK": "3", "STAND_IN_RANK": "1", "STAND_IN_MPI": "Of no known family"},
    ],
    ids=["-pmi-port", "within another launcher", "jobs of one rank", "an unknown library"],
)
def test_the_launcher_is_asked_if_the_library_cannot_say(jobs, env):
    jobs.run("like mpich", RECORD | env)
    assert jobs.files() == ["bill", "run.rec.rank3"]


def side_by_side(jobs, first_env, second_env, **settings):
    """Run one process while another waits in OBJFUN, and then kill that one."""
    first = jobs.start(env=first_env, wait_at=20)
    assert first.stdout.readline() == "waiting\n"
    second = jobs.run(env=second_env, status=None, **settings)
    first.kill()
    return first.communicate()[1], second


def test_processes_that_share_a_rank_are_not_resumed(jobs):
    whole = jobs.run("bare")
    for _ in range(2):
        said, second = side_by_side(jobs, RESUME | INHERITED, RESUME | INHERITED)
        assert "also takes itself for rank 0" in second.stderr
        assert "Resuming" not in said + second.stderr
        assert (second.returncode, second.stdout) == (0, whole.stdout)
    assert "run.rec was made in a launch whose processes shared one rank" in said


def test_a_process_stops_if_its_rank_has_been_resumed_without_it(jobs):
    jobs.run(kill_at=10, status=-9)
    _, second = side_by_side(jobs, RESUME | INHERITED, RESUME | INHERITED)
    assert (second.returncode, second.paid) == (1, 0)
    assert "They cannot keep in step" in second.stderr
    assert jobs.files() == ["bill", "run.rec"]


@pytest.mark.parametrize(
    ("first", "second"),
    [(INHERITED, INHERITED | {"PMIX_NAMESPACE": "another"}), 2 * [{"SLURM_PROCID": "0"}]],
    ids=["another launch", "a batch script"],
)
def test_other_processes_are_no_rivals(jobs, first, second):
    _, done = side_by_side(jobs, RESUME | first, RESUME | second, centre=1)
    cost = check_cost("run.rec.run2")
    assert done.returncode == 0
    assert jobs.run(env=RESUME | second, centre=1).paid <= cost + 3
    assert "Resuming from run.rec," in jobs.run(env=RESUME | first).stderr


def test_a_forked_child_is_no_rival(jobs):
    first, again = (jobs.run(env=RESUME | INHERITED, forks=1, twins=1) for _ in range(2))
    assert answers(again.stdout) == answers(first.stdout)
    assert again.paid == check_cost() + check_cost("run.rec.run2")
