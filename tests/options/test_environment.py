"""NAG_COMPAT_OPTIONS gives the options their starting values."""

import ctypes
import functools

import numpy as np
import pytest
from calls import bits, new_comm, rosenbrock, solve
from configured import load

import nag_compat as nc
from nag_compat import optimize
from nag_compat.naginterfaces.base.utils import NagValueError
from nag_compat.naginterfaces.library import glopt

TEXTS = "Closing Check = OFF", "static limit 7", "Target Objective Error=1D-3", "Maximize"


@pytest.fixture
def give(monkeypatch):
    return functools.partial(monkeypatch.setenv, "NAG_COMPAT_OPTIONS")


@pytest.mark.parametrize("form", ["{};{};{};{}", " ; {} ;;\t{} * why;\n{}; {};\r\n"])
def test_the_texts_act_as_if_the_program_had_set_them(give, form):
    expected = new_comm(*TEXTS)
    give(form.format(*TEXTS))
    comm = new_comm()
    assert comm.tolist() == expected.tolist()
    assert nc.e05jjf("Closing Check", None, comm, 100, 0).cvalue == "OFF"
    assert nc.e05jkf("Static Limit", None, comm, 100, 0).ivalue == 7
    assert nc.e05jhf("Static Limit", comm, 100, 0).e05jhf == 1


@pytest.mark.parametrize("nothing", ["", " ", ";;", "Static Limit = 3; Defaults"])
def test_a_variable_that_sets_nothing_leaves_the_defaults(give, nothing):
    expected = new_comm()
    give(nothing)
    assert new_comm().tolist() == expected.tolist()


def test_the_programs_own_settings_win(give):
    expected = new_comm(*TEXTS, "Static Limit = 9", "Minimize")
    give(";".join(TEXTS))
    assert new_comm("Static Limit = 9", "Minimize").tolist() == expected.tolist()


def test_defaults_returns_to_the_starting_values(give, tmp_path):
    give(";".join(TEXTS))
    assert new_comm("Static Limit 9", "Splits Limit 30", "Defaults").tolist() == new_comm().tolist()
    comm = new_comm("Splits Limit 30")
    (tmp_path / "run.opt").write_text("Begin\nDefaults\nStatic Limit 9\nEnd\n")
    nc.e05jcf(tmp_path / "run.opt", comm, 100, 0)
    assert comm.tolist() == new_comm("Static Limit 9").tolist()


def test_a_stored_comm_is_not_affected(give):
    comm = new_comm()
    expected = solve(nc.e05jbf, comm=comm.copy())
    give("Maximize")
    nc.e05jdf("Nolist", comm, 100, 0)
    assert bits(solve(nc.e05jbf, comm=comm)) == bits(expected)


@pytest.mark.parametrize(
    ("text", "ifail", "cause"),
    [
        ("Closing Chek = OFF", 2, 'nearest keyword is "Closing Check"'),
        ("Closing Check = OFF, Static Limit = 5", 2, "not an option keyword"),
        ("Closing Check = NO", 3, "ON or OFF"),
        ("Static Limit = 0", 3, "at least 1"),
        ("Static Limit = 1,5", 5, "one integer"),
        ("Nolist;" * 600, 2, "at most 4096 bytes"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_text_is_an_error_that_names_the_variable(give, text, ifail, cause):
    comm = new_comm()
    give(f"Maximize; {text}; Minimize")
    with pytest.raises(nc.NagError, match=f"NAG_COMPAT_OPTIONS.*{cause}") as caught:
        nc.e05jaf(2, comm, 100, 0)
    assert caught.value.ifail == ifail
    assert nc.e05jdf("Nolist", comm, 100, 1) == 1, "no solve may run without the options"


def test_naginterfaces_takes_it_too(give):
    give("Static Limit = 7")
    assert glopt.bnd_mcs_optget_int("Static Limit", glopt.bnd_mcs_init()) == 7
    give("Static Limit = 0")
    with pytest.raises(NagValueError, match="NAG_COMPAT_OPTIONS"):
        glopt.bnd_mcs_init()


def test_the_c_interface_takes_it_too(give, build_once):
    expected, state = new_comm(*TEXTS, n=0), np.zeros(100)
    give(";".join(TEXTS))
    load(build_once, "c_library").e05jac(0, ctypes.c_void_p(state.ctypes.data), None)
    assert state.tolist() == expected.tolist()


@pytest.mark.parametrize("text", ["Maximize; Local Searches = OFF", "no option"])
def test_optimize_ignores_it(give, text):
    search = functools.partial(optimize.mcs, rosenbrock, [(-2, 2.5), (-1.5, 3)], compatible=True)
    expected = search().history.tolist()
    give(text)
    assert search().history.tolist() == expected
