"""The descent under floating-point traps, on hostile problems, and short of memory."""

import re
import subprocess
from graphlib import TopologicalSorter

import pytest
from exits import COUNT_MEMORY, FUZZ_BASE, TRAPS
from users import ROOT

from nag_compat._cli.config import flags

FUZZ = ["counted_memory.c", *FUZZ_BASE, "descent_fuzz.f90"]

CONVEX = ["same_math.c", "fuzz_tools.f90", "convex_functions.f90", "convex_fuzz.f90"]


def write_modules(folder):
    """Make the module files that the driver needs, which are not installed."""
    texts = {}
    for path in (ROOT / "fortran").rglob("*.f90"):
        # The copies of BOBYQA are made by the build, and no interface depends on them.
        text = re.sub(r".*(=> search$|_search\(objective).*", "", path.read_text(), flags=re.M)
        texts |= dict.fromkeys(re.findall(r"(?m)^module (\w+)", text), text)
    needs, waiting = {}, ["nag_compat_descent_driver"]
    while waiting:
        name = waiting.pop()
        needs[name] = set(re.findall(r"use (nag_compat\w+)", texts[name]))
        waiting += needs[name] - needs.keys()
    ordered = TopologicalSorter(needs).static_order()
    (folder / "all.f90").write_text("".join(texts[name] for name in ordered))
    subprocess.run(["gfortran", "-fsyntax-only", "all.f90"], cwd=folder, check=True)


@pytest.fixture
def fuzz(build_once, run_program):
    """Run the program, and count its exits by their status."""
    modules = build_once("descent-modules", write_modules)
    companions = flags(companions=True)["libs"]

    def run(*args):
        options = [f"-I{modules}", *TRAPS, *COUNT_MEMORY, "-Wl,-u,e04jyf_", *companions]
        done = run_program(FUZZ, options, args=args)
        assert done.returncode == 0, done.stdout + done.stderr
        return [int(count) for count in done.stdout.split()[1:7]]

    return run


@pytest.mark.parametrize("kind", ["ordinary", "hostile"])
def test_random_problems_keep_every_promise(fuzz, kind):
    converged, _, stalled, stopped, _, _ = fuzz(1, 600, kind, 0)
    assert min(converged, stopped) > 30
    assert (stalled > 0) == (kind == "hostile")


@pytest.mark.parametrize(("seed", "kind"), [(8887, "ordinary"), (12645, "hostile")])
def test_a_run_that_has_frozen_a_variable_of_a_max_norm_is_no_evidence(fuzz, seed, kind):
    assert sum(fuzz(seed, seed, kind, 0)) == 1


def test_every_allocation_may_fail(fuzz):
    assert fuzz(1, 12, "hostile", 1)[0] > 0


def test_no_success_on_a_convex_function_is_false(build_once, run_program):
    modules = build_once("descent-modules", write_modules)
    done = run_program(CONVEX, [f"-I{modules}", "-O2", *TRAPS], args=(1, 480))
    assert done.returncode == 0, done.stdout + done.stderr
    exits = re.search(r"exits(.*)", done.stdout)[1]
    right, false, denied, _ = map(int, exits.split())
    assert (false, denied <= 0.03 * 480, right >= 0.96 * 480) == (0, True, True), done.stdout
