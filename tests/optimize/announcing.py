"""A solver that announces its points, and an objective that leaves its traces in a folder."""

import ctypes
import os
import signal
import time
from contextlib import contextmanager, suppress

import numpy as np

from nag_compat.optimize._problem import make_problem
from nag_compat.optimize._result import Status
from nag_compat.optimize._run import Run, Stop

#: The points are whole numbers. A list of them is announced, and a lone one is not.
PLAN = [0, [1, 2, 3, 4, 5, 6], 7, [8, 9, 8, 10], 3]
ORDER = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 8, 10, 3]


def solve(fun, args=(), plan=PLAN, maxfev=100, callback=None, journal=None, check=False, **where):
    with Run(make_problem(fun, args, [(0, 100)]), maxfev, callback, keep_points=True) as run:
        run.use_workers(**where)
        if journal:
            run.keep_journal(journal, "plan", {}, check=check)
        with suppress(Stop):
            for step in plan:
                points = np.array(step, float).reshape(-1, 1)
                if run.parallel and isinstance(step, list):
                    run.foresee(points[:2])
                    run.foresee(points[2:])
                for x in points:
                    run.evaluate(x.copy())
        return run.result(Status.CONVERGED, "")


@contextmanager
def dask_client(**options):
    from dask.distributed import Client, LocalCluster

    cluster = LocalCluster(
        host="127.0.0.1",
        protocol="tcp",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        **{"n_workers": 2, "threads_per_worker": 1} | options,
    )
    with cluster, Client(cluster, set_as_default=False) as client:
        yield client


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def recorded(journal):
    """Return the points of a journal's finished lines."""
    lines = journal.read_text().split("\n")[2:-1] if journal.exists() else []
    return sorted(int(float(line.split()[2])) for line in lines)


class Stubborn(Exception):
    """Cannot be unpickled in the usual way."""

    def __init__(self, point, reason):
        super().__init__(f"{reason} at {point}")


class Traced:
    """An objective that any process can watch and steer, through the files of a folder."""

    def __init__(self, folder):
        self.folder = folder

    def __setstate__(self, state):
        vars(self).update(state)
        self.note("arrived", os.getpid())

    def __call__(self, x):
        k = int(x[0])
        self.note("begun", k)
        self.note("processes", os.getpid())
        if k in self.read("hold"):
            wait_for(lambda: set(self.read("until")) <= set(self.read("ended")))
        if k in self.read("seize"):
            ctypes.PyDLL(None).sleep(100)  # which keeps the GIL, as f2py code does
        if k in self.read("slow"):
            time.sleep(0.2)
        if k in self.read("fail"):
            raise Stubborn(k, "no licence")
        if k in self.read("die"):
            self.forget("die")
            os.kill(os.getpid(), signal.SIGKILL)
        self.note("ended", k)
        return 1 / (1 + k)

    def note(self, name, *numbers):
        with (self.folder / name).open("a") as file:
            file.write("".join(f"{number}\n" for number in numbers))

    def read(self, name):
        path = self.folder / name
        return sorted(map(int, path.read_text().split())) if path.exists() else []

    def forget(self, *names):
        for name in names:
            (self.folder / name).unlink(missing_ok=True)
