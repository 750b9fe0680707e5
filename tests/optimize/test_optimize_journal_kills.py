"""Runs that are killed at random moments and resumed, at times on other data, never answer wrongly.

The seeds fix the choices but not the moments, and every moment must pass. For a long campaign:

    PYTHONPATH=tests:benchmarks python tests/optimize/test_optimize_journal_kills.py 1000
"""

import math
import os
import pickle
import random
import signal
import subprocess
import sys
import tempfile
import time
import traceback
import warnings
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from optimize.objectives import bits
from users import HELPERS

from nag_compat.optimize import JournalError, bobyqa, mcs

BOUNDS = [(0, 1e5), (0, 0.1), (-50, 500)]
SOLVERS = {
    "bobyqa": lambda fun, **more: bobyqa(fun, [1e3, 0.01, 0], bounds=BOUNDS, maxfev=400, **more),
    "strong": lambda fun, **more: mcs(fun, BOUNDS, maxfev=460, **more),
    "compatible": lambda fun, **more: mcs(fun, BOUNDS, compatible=True, maxfev=400, **more),
}


class Fit:
    """A decay with a background. The data are not in `args`, and so only a call shows a change."""

    def __init__(self, rng):
        size, rate = rng.uniform(1e3, 5e4), rng.uniform(1e-3, 2e-2)
        scatter = rng.choice([0, 0.02])
        self.data = [size * math.exp(-rate * 40 * k) * rng.gauss(1, scatter) + 9 for k in range(8)]
        self.penalty = rng.choice([None, None, 1e30, math.nan])
        self.fuse = (
            None  # the calls that are left until the run is killed, and the pipe that says so
        )

    def change(self, rng):
        self.data[rng.randrange(8)] *= 1 + 10 ** rng.uniform(-4, 0)

    def __call__(self, x):
        if self.fuse:
            self.fuse[0] -= 1
            if self.fuse[0] == 0:
                os.write(self.fuse[1], b"!")
        if self.penalty and x[1] > 0.07:
            return self.penalty
        residuals = [y - x[0] * math.exp(-x[1] * 40 * k) - x[2] for k, y in enumerate(self.data)]
        return sum(r * r for r in residuals)


def run_and_report(solve, fit, where, folder):
    warnings.simplefilter("error", RuntimeWarning)
    places = {"processes": {"workers": 2}, "threads": {"executor": ThreadPoolExecutor(3)}}
    try:
        outcome = solve(fit, journal=folder / "journal", **places.get(where, {}))
    except JournalError as error:
        outcome = str(error)
    (folder / "outcome").write_bytes(pickle.dumps(outcome))


def attempt(solve, fit, where, folder, rng, calls):
    """Fork a run, and signal it soon after so many calls. Return its outcome, or None if killed."""
    heard, said = os.pipe()
    if not (child := os.fork()):
        try:
            fit.fuse = calls and [calls, said]
            run_and_report(solve, fit, where, folder)
            os._exit(0)
        except BaseException:
            traceback.print_exc()
        os._exit(1)
    os.close(said)
    delay, how = rng.uniform(0, 3e-3), rng.choice([signal.SIGKILL, signal.SIGTERM])
    if calls is not None and (calls == 0 or os.read(heard, 1)):
        time.sleep(delay)
        os.kill(child, how)
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    while os.read(heard, 1):  # until its workers are gone too
        pass
    os.close(heard)
    assert status in (0, -how)
    return None if status else pickle.loads((folder / "outcome").read_bytes())


def trial(seed, folder, counts):
    """Kill a run up to three times, and then let it end. Each outcome must be the right one."""
    rng = random.Random(seed)
    name, fit, journal = list(SOLVERS)[seed % 3], Fit(rng), folder / "journal"
    solve, is_stale = SOLVERS[name], False
    fuses = [rng.choice([0, 1, *rng.sample(range(2, 120), 6)]) for _ in range(rng.randint(1, 3))]
    for calls in [*fuses, None]:
        where = rng.choice(["serial", "threads", "processes"])
        before = journal.read_bytes() if journal.exists() else b""
        outcome = attempt(solve, fit, where, folder, rng, calls)
        counts.update(["runs", name, where])
        if outcome is None:
            counts["killed"] += 1
        elif isinstance(outcome, str):
            assert is_stale and "different problem: fun" in outcome, (seed, outcome)
            assert journal.read_bytes() == before, seed
            counts["refused, for other data"] += 1
        else:
            assert bits(outcome) == bits(solve(fit)), seed
            counts[f"right, with status {outcome.status}"] += 1
        if rng.random() < 0.2:
            fit.change(rng)
            is_stale = True


def campaign(trials):
    counts = Counter()
    for seed in range(trials):
        with tempfile.TemporaryDirectory() as folder:
            trial(seed, Path(folder), counts)
    return counts


@pytest.mark.plain_build  # forking under the sanitizers is slow
def test_no_killed_run_resumes_to_a_wrong_answer():
    # In a process of its own, since one that has threads cannot fork safely.
    environment = os.environ | {"PYTHONPATH": HELPERS}
    command = [sys.executable, "-B", __file__, "18"]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr
    for word in "killed", "refused", "right":
        assert word in done.stdout


if __name__ == "__main__":
    for label, number in sorted(campaign(int(sys.argv[1])).items()):
        print(f"{number:6} {label}")
