"""Every option's default, range and type, through every routine that can set or get it."""

import sys

import numpy as np
import pytest
from calls import new_comm, solve

import nag_compat as nc

EPS = 2.0**-53
BIG = sys.float_info.max
INTEGERS = {
    "Function Evaluations Limit": 900,
    "Local Searches Limit": 50,
    "Splits Limit": 25,
    "Static Limit": 9,
    "Random Seed": 0,
}
# Each with its default and the two ends of its range.
REALS = {
    "Infinite Bound Size": (2.0**256, float(np.sqrt(np.sqrt(BIG))), 1.3407807929942596e154),
    "Local Searches Tolerance": (2.220446049250313e-16, 2 * EPS, BIG),
    "Target Objective Error": (1.026484881901507e-4, 2 * EPS, BIG),
    "Target Objective Safeguard": (1.0536712127723509e-8, 2 * EPS, BIG),
    "Target Objective Value": (-BIG, -BIG, BIG),
}
SWITCHES = {
    "Local Searches": "ON",
    "Repeatability": "OFF",
    "Reuse Evaluations": "OFF",
    "Local BOBYQA": "OFF",
    "Strong Search": "OFF",
}
DEFAULTS = INTEGERS | SWITCHES | {name: row[0] for name, row in REALS.items()}


def routines(name):
    if name in INTEGERS:
        return nc.e05jff, nc.e05jkf
    return (nc.e05jgf, nc.e05jlf) if name in REALS else (nc.e05jef, nc.e05jjf)


def get(name, comm):
    return routines(name)[1](name, None, comm, 100, 0)[0]


def is_set(name, comm):
    return nc.e05jhf(name, comm, 100, 0).e05jhf


@pytest.fixture(params=["typed", "string", "file"])
def put(request, tmp_path):
    def put(name, value, comm):
        if request.param == "typed":
            return routines(name)[0](name, value, comm, 100, 1)
        if request.param == "string":
            return nc.e05jdf(f"{name} = {value}", comm, 100, 1)
        (tmp_path / "options").write_text(f"Begin\n{name} = {value}\nEnd\n")
        return nc.e05jcf(tmp_path / "options", comm, 100, 1)

    return put


@pytest.mark.parametrize("name", DEFAULTS)
def test_default(name):
    comm = new_comm(n=3)
    assert (get(name, comm), is_set(name, comm)) == (DEFAULTS[name], 0)


ACCEPTED = [(name, value) for name in INTEGERS for value in (1, 2**31 - 1)]
ACCEPTED += [(name, value) for name, row in REALS.items() for value in row[1:]]
ACCEPTED += [(name, value) for name in SWITCHES for value in ("ON", "off", "On")]
ACCEPTED += [("Splits Limit", -4)]  # only E05JBF knows its range


@pytest.mark.parametrize(("name", "value"), ACCEPTED)
def test_a_value_in_range_is_kept_and_changes_no_other(put, name, value):
    comm = new_comm(n=3)
    assert put(name, value, comm) == 0
    expected = DEFAULTS | {name: value.upper() if name in SWITCHES else value}
    assert {key: get(key, comm) for key in DEFAULTS} == expected
    assert [key for key in DEFAULTS if is_set(key, comm)] == [name]


REFUSED = [(name, value) for name in INTEGERS.keys() - {"Splits Limit"} for value in (0, -1)]
REFUSED += [(name, float(np.nextafter(row[1], 0))) for name, row in REALS.items() if row[1] > 0]
REFUSED += [("Infinite Bound Size", 2.0**512)]
REFUSED += [(name, value) for name in SWITCHES for value in ("YES", "", "1", "ONE", "ON OFF")]


@pytest.mark.parametrize(("name", "value"), sorted(REFUSED, key=str))
def test_a_value_out_of_range_is_ifail_3_and_leaves_comm(put, name, value):
    comm = new_comm("Static Limit = 4")
    before = comm.copy()
    assert put(name, value, comm) == 3
    assert np.array_equal(comm, before)


@pytest.mark.parametrize("name", REALS)
@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf])
def test_a_real_must_be_finite(name, value):
    assert nc.e05jgf(name, value, new_comm(), 100, 1) == 3


def test_a_range_error_names_the_option_the_value_and_the_constraint():
    with pytest.raises(nc.NagError, match=r"Static Limit .* -7\. It must be at least 1"):
        nc.e05jff("static limit", -7, new_comm(), 100, 0)


@pytest.mark.parametrize("name", [*DEFAULTS, "Static", "Static Limit = 3", ""])
def test_a_keyword_of_another_type_is_ifail_2(name):
    comm = new_comm()
    for example, value in [
        ("Static Limit", 5),
        ("Target Objective Error", 1),
        ("Repeatability", "ON"),
    ]:
        setter, getter = routines(example)
        if name not in DEFAULTS or routines(name) != (setter, getter):
            assert setter(name, value, comm, 100, 1) == 2
            assert getter(name, None, comm, 100, 1).ifail == 2


@pytest.mark.parametrize(("first", "second"), [("Maximize", "Minimize"), ("List", "Nolist")])
def test_of_a_pair_the_keyword_given_last_is_set(first, second):
    comm = new_comm()
    assert (is_set(first, comm), is_set(second, comm)) == (0, 0)
    nc.e05jdf(first, comm, 100, 0)
    assert (is_set(first, comm), is_set(second, comm)) == (1, 0)
    nc.e05jff(second, 1, comm, 100, 0)
    assert (is_set(first, comm), is_set(second, comm)) == (0, 1)
    assert nc.e05jkf(first, None, comm, 100, 1).ifail == 2


@pytest.mark.parametrize("text", ["Defaults", "defaults = 3"])
def test_defaults_resets_the_options_and_the_random_state(text):
    comm = new_comm("Static Limit = 4", "Maximize", "Repeatability = ON")
    solve(nc.e05jbf, iinit=4, comm=comm)
    nc.e05jdf(text, comm, 100, 0)
    assert np.array_equal(comm, new_comm())
    assert nc.e05jhf("Defaults", comm, 100, 1).ifail == 2


@pytest.mark.parametrize("n", [0, -3])
def test_defaults_that_depend_on_n_are_0_until_a_solve(n):
    names = ["Function Evaluations Limit", "Splits Limit", "Static Limit"]
    comm = new_comm(n=n)
    assert [get(name, comm) for name in names] == [0, 0, 0]
    solve(nc.e05jbf, comm=comm)
    assert [get(name, comm) for name in names] == [400, 20, 6]
    assert not any(is_set(name, comm) for name in names)


@pytest.mark.parametrize("n", [4635, 50000, 2**31 - 1])
def test_defaults_do_not_overflow(n):
    comm = new_comm(n=n)
    assert get("Function Evaluations Limit", comm) == 2**31 - 1
    assert get("Splits Limit", comm) == min(5 * n + 10, 2**31 - 1)


def test_list_echoes_each_option_on_the_advisory_unit(capsys, tmp_path):
    comm = new_comm("Static Limit = 2", "list", "splits limit 30")
    nc.e05jgf("Target Objective Value", -1.5, comm, 100, 0)
    nc.e05jef("Repeatability", "on", comm, 100, 0)
    (tmp_path / "options").write_text("Begin\nMaximize\nNolist\nStatic Limit 5\nList\nEnd")
    nc.e05jcf(tmp_path / "options", comm, 100, 0)
    assert capsys.readouterr().out.splitlines() == [
        " List",
        " Splits Limit = 30",
        " Target Objective Value = -1.5",
        " Repeatability = ON",
        " Maximize",
        " List",
    ]
    nc.x04abf(1, -1)
    try:
        nc.e05jdf("Static Limit 7", comm, 100, 0)
    finally:
        nc.x04abf(1, 6)
    assert capsys.readouterr().out == ""


def test_a_seed_picks_a_repeatable_sequence_of_lists():
    def lists(comm):
        return [solve(nc.e05jbf, iinit=4, comm=comm).list.tobytes() for _ in range(2)]

    comm = new_comm("Random Seed = 5")
    first = lists(comm)
    nc.e05jff("Random Seed", 5, comm, 100, 0)
    assert lists(comm) == first
    assert len({*first, *lists(new_comm("Random Seed = 6"))}) == 4
