"""COMM: what may be done with it, and what is noticed."""

from pathlib import Path

import numpy as np
import pytest
from calls import bits, new_comm, solve

import nag_compat as nc

ROUTINES = {
    "e05jcf": lambda *tail: nc.e05jcf("no such file", *tail),
    "e05jdf": lambda *tail: nc.e05jdf("Static Limit = 3", *tail),
    "e05jef": lambda *tail: nc.e05jef("Repeatability", "ON", *tail),
    "e05jff": lambda *tail: nc.e05jff("Static Limit", 3, *tail),
    "e05jgf": lambda *tail: nc.e05jgf("Target Objective Value", 3, *tail),
    "e05jhf": lambda *tail: nc.e05jhf("Static Limit", *tail).ifail,
    "e05jjf": lambda *tail: nc.e05jjf("Repeatability", None, *tail).ifail,
    "e05jkf": lambda *tail: nc.e05jkf("Static Limit", None, *tail).ifail,
    "e05jlf": lambda *tail: nc.e05jlf("Target Objective Value", None, *tail).ifail,
    "e05jbf": lambda comm, lcomm, ifail: solve(nc.e05jbf, comm=comm, lcomm=lcomm).ifail,
}


@pytest.mark.parametrize("name", ROUTINES)
@pytest.mark.parametrize("fill", [0, 1, np.nan, np.inf, 1e300])
def test_an_uninitialised_comm_is_ifail_1_and_is_not_written(name, fill):
    comm = np.full(100, fill, float)
    assert ROUTINES[name](comm, 100, 1) == 1
    assert np.array_equal(comm, np.full(100, fill), equal_nan=True)


@pytest.mark.parametrize("name", ROUTINES)
@pytest.mark.parametrize("lcomm", [99, 0, -1])
def test_a_short_lcomm_is_ifail_1(name, lcomm):
    assert ROUTINES[name](new_comm(), lcomm, 1) == 1


def test_e05jaf_refuses_a_short_lcomm_without_writing():
    comm = np.ones(99)
    assert nc.e05jaf(2, comm, 99, 1) == 1
    assert (comm == 1).all()


@pytest.mark.parametrize(
    "change", [lambda v: v + 1, lambda v: np.nextafter(v, np.inf), np.negative]
)
def test_a_change_to_any_word_is_noticed(change):
    for word in range(100):
        comm = new_comm("Target Objective Value = 0.1")
        comm[word] = change(comm[word])
        assert nc.e05jhf("Static Limit", comm, 100, 1).ifail == 1, word


def test_e05jaf_resets_a_used_comm_and_leaves_only_finite_numbers():
    comm = np.full(130, np.nan)
    nc.e05jaf(2, comm, 130, 0)
    nc.e05jdf("Maximize", comm, 130, 0)
    nc.e05jaf(2, comm, 130, 0)
    assert np.array_equal(comm, np.append(new_comm(), np.zeros(30)))


def test_a_saved_comm_carries_on_with_the_same_lists(tmp_path):
    comm = new_comm("Repeatability = ON", "Local Searches Tolerance = 1e-10")
    solve(nc.e05jbf, iinit=4, comm=comm)
    np.savetxt(tmp_path / "comm", comm)
    copy = np.loadtxt(tmp_path / "comm")
    assert bits(solve(nc.e05jbf, iinit=4, comm=copy)) == bits(solve(nc.e05jbf, iinit=4, comm=comm))


def test_a_stored_comm_of_format_1_opens_whole():
    """The file was saved after one random list. It must never be made again."""
    comm = np.loadtxt(Path(__file__).with_name("comm_format_1.txt"))
    expected = new_comm()
    nc.e05jcf(Path(__file__).with_name("options_format_1.opt"), expected, 100, 0)
    solve(nc.e05jbf, iinit=4, comm=expected)
    assert nc.e05jkf("Function Evaluations Limit", None, comm, 100, 0).ivalue == 1234
    assert nc.e05jlf("Target Objective Value", None, comm, 100, 0).rvalue == -0.1
    assert nc.e05jhf("Maximize", comm, 100, 0).e05jhf == 1
    assert nc.e05jjf("Closing Check", None, comm, 100, 0).cvalue.strip() == "ON"
    stored, fresh = (solve(nc.e05jbf, iinit=4, comm=c) for c in (comm, expected))
    assert np.array_equal(stored.list, fresh.list)
    assert np.array_equal(comm, expected)
