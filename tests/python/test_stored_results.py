"""Results pickled by an earlier release still load. That release wrote the file, and it stays."""

import pickle
from pathlib import Path

import pytest
from calls import global_arguments, local_arguments, new_comm

import nag_compat as nc
from nag_compat.optimize import OptimizeResult


@pytest.fixture(scope="module")
def stored():
    return pickle.loads(Path(__file__).with_name("results_1.0.pickle").read_bytes())


@pytest.mark.parametrize(
    ("routine", "arguments", "fields"),
    [
        ("e04jcf", local_arguments, {"f": 1.9598922660645814e-17, "nf": 173}),
        ("e05jbf", global_arguments, {"obj": 2.916094344589308e-19}),
    ],
)
def test_a_solvers_result(stored, routine, arguments, fields):
    assert type(stored[routine]) is type(getattr(nc, routine)(**arguments()))
    assert stored[routine]._asdict() == fields | {"ifail": 0}


@pytest.mark.parametrize(
    ("routine", "arguments", "fields"),
    [
        ("e05jhf", ["Static Limit"], {"e05jhf": 1}),
        ("e05jjf", ["Local Searches", None], {"cvalue": "ON"}),
        ("e05jkf", ["Static Limit", None], {"ivalue": 7}),
        ("e05jlf", ["Target Objective Value", None], {"rvalue": 0.25}),
    ],
)
def test_an_option_routines_result(stored, routine, arguments, fields):
    assert type(stored[routine]) is type(getattr(nc, routine)(*arguments, new_comm(), 100, 0))
    assert stored[routine]._asdict() == fields | {"ifail": 0}


def test_an_error_that_holds_a_result(stored):
    error = stored["error"]
    assert type(error) is nc.NagError
    assert (error.routine, error.ifail) == ("e04jcf", 2)
    assert error.message == "The limit of MAXCAL = 6 calls of OBJFUN has been reached."
    assert error.result._asdict() == {"f": 5.200000000000001, "nf": 6, "ifail": 2}


def test_a_result_of_optimize(stored):
    result = stored["mcs"]
    assert type(result) is OptimizeResult
    assert (result.x.tolist(), result.fun, result.status) == ([0.5], 1, 1)
    assert len(result.history) == result.nfev == 5
