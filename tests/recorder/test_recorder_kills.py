"""Jobs are killed at random moments and resumed, and their data sometimes change in between.

Every run that ends with status 0 must have the answers of an unrecorded run on its own data.
NAG_COMPAT_TEST_KILLS multiplies the number of jobs. With -s the counts are printed.
"""

import os
import random
import shutil
from collections import Counter
from itertools import chain

import pytest
from recording import RESUME, answers, jobs

__all__ = ["jobs"]

SCALE = float(os.environ.get("NAG_COMPAT_TEST_KILLS", "1"))


def draw_job(rng, kind):
    job = {
        "routine": rng.choice(["e04jcf", "e04jcf", "e05jbf"]),
        "n": rng.choice([2, 3]),
        "solves": rng.choice([1, 2, 5]),
        "twins": rng.choice([0, 1, 1]),
        "wall": rng.choice([0, 0.8]),
        "saves": 1,
    }
    if rng.random() < 0.25:
        job |= {"holes": 1, "start": -1, "wall": 0, "saves": 0}
    if kind == "threads":
        job |= {"solves": rng.choice([4, 8, 20]), "threads": rng.choice([2, 4])}
    if kind == "mpi":
        job |= {"sharing": rng.choice([0, 1, 1, 2])}
    return job


def draw_end(rng, kind, calls, ranks):
    """A kill within OBJFUN, a kill by the clock, or OBJFUN's own stop at a time limit."""
    ends = [{"kill_at": rng.randint(1, calls)}, {"kill_after": rng.uniform(1e-6, 5e-6 * calls)}]
    if kind != "mpi":
        ends.append({"time_limit": rng.randint(1, calls)})
    return rng.choice(ends) | {"victim": rng.randrange(ranks)}


def judge(jobs, job, ranks, printed):
    """Give "exact" or "close", the latter if a solve took another path to the same answer."""
    shifts = [0 if job.get("sharing") else rank / 8 for rank in range(ranks)]
    runs = [jobs.run("bare", **job | {"centre": job.get("centre", 0) + s}) for s in shifts]
    right = [answers(run.stdout) for run in runs]
    if printed == right:
        return "exact"
    # Only a wall can change F and leave both the best and the last value as they were.
    assert job["wall"]
    for ours, theirs in zip(chain(*printed), chain(*right), strict=True):
        (ifail, _, *values), (right_ifail, _, *expected) = ours.split(), theirs.split()
        values, expected = ([float.fromhex(word) for word in w[:-1]] for w in (values, expected))
        assert (ifail, values) == (right_ifail, pytest.approx(expected, abs=1e-3))
    return "close"


def run_job(jobs, rng, kind, counts):
    job, ranks = draw_job(rng, kind), rng.choice([2, 3]) if kind == "mpi" else 1
    calls = jobs.run("bare", **job).paid
    for end in [*(draw_end(rng, kind, calls, ranks) for _ in range(rng.randint(1, 3))), {}]:
        settings = {"env": RESUME, "status": None if end else 0, **job, **end}
        done = jobs.run_ranks(ranks, **settings) if kind == "mpi" else jobs.run(**settings)
        if done.returncode or "time_limit" in end:
            counts["killed" if done.returncode else "stopped"] += 1
        else:
            printed = done.answers if kind == "mpi" else [answers(done.stdout)]
            counts[judge(jobs, job, ranks, printed)] += 1
        counts["resumed"] += "Resuming" in done.stderr
        if end and rng.random() < 0.3:
            job |= rng.choice([{"centre": 0.25}, {"centre": 0}, {"wall": job["wall"] * 1.25}])
            counts["data redrawn"] += 1


@pytest.mark.parametrize(
    ("kind", "count"),
    [("serial", 20), ("threads", 20), pytest.param("mpi", 3, marks=pytest.mark.plain_build)],
)
def test_no_run_ends_with_a_wrong_answer(jobs, tmp_path, kind, count):
    counts = Counter()
    for seed in range(round(count * SCALE)):
        jobs.folder = tmp_path / f"seed{seed}"
        jobs.folder.mkdir()
        run_job(jobs, random.Random(f"{kind} {seed}"), kind, counts)
        shutil.rmtree(jobs.folder)
    print(kind, round(count * SCALE), "jobs:", dict(counts))
    assert counts["killed"] and counts["resumed"]
