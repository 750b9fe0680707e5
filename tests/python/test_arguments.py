"""The one rule of the Python routines: every documented argument, by name and in its place."""

import inspect
import pydoc
import subprocess
import sys

import numpy as np
import pytest
from calls import bits, global_arguments, local_arguments, new_comm, solve

import nag_compat as nc

TAIL = " comm lcomm ifail"
DOCUMENTED = {
    "e04jcf": " ".join(local_arguments()),
    "e04jcp": "n nf x f rho iuser ruser inform",
    "e05jaf": "n_r" + TAIL,
    "e05jbf": " ".join(global_arguments()),
    "e05jbk": "n ncall xbest icount ninit list numpts initpt nbaskt xbaskt boxl boxu nstate "
    "iuser ruser inform",
    "e05jcf": "iopts" + TAIL,
    "e05jdf": "optstr" + TAIL,
    "e05jef": "optstr cvalue" + TAIL,
    "e05jff": "optstr ivalue" + TAIL,
    "e05jgf": "optstr rvalue" + TAIL,
    "e05jhf": "optstr" + TAIL,
    "e05jjf": "optstr cvalue" + TAIL,
    "e05jkf": "optstr ivalue" + TAIL,
    "e05jlf": "optstr rvalue" + TAIL,
    "x04aaf": "iflag nerr",
    "x04abf": "iflag nadv",
    "x04acf": "iounit file mode ifail",
    "x04adf": "iounit ifail",
    "x04baf": "nout rec",
}


def read_only(array):
    array.flags.writeable = False
    return array


@pytest.mark.parametrize("name", sorted(set(nc.__all__) - {"NagError"}))
def test_signature_and_help(name):
    routine = getattr(nc, name)
    names = DOCUMENTED.get(name, "").split()
    assert list(inspect.signature(routine).parameters) == names
    assert routine.__doc__.splitlines()[0] in pydoc.render_doc(routine)
    assert all(argument in routine.__doc__ for argument in names)


def test_outputs_are_returned_in_order_and_written_to_0d_arrays():
    f, nf, ifail = np.array(0.0), np.array(0, np.int16), np.array(1)
    result = nc.e04jcf(*local_arguments(f=f, nf=nf, ifail=ifail, maxcal=7).values())
    assert result._fields == ("f", "nf", "ifail")
    assert result == (f, 7, 2) == (result.f, nf, ifail)
    assert nc.e04jcf(**local_arguments(f=0, nf=np.float64(3), maxcal=7)) == result

    obj = np.array(1.0)
    assert nc.e05jbf(**global_arguments(obj=obj)) == (obj, 0)
    assert obj < 1e-10
    cvalue, ivalue = np.array("   "), np.array(0)
    assert nc.e05jjf("Repeatability", cvalue, new_comm(), 100, 0) == (cvalue, 0) == ("OFF", 0)
    assert nc.e05jkf("Static Limit", ivalue, list(new_comm()), 100, 0) == (ivalue, 0) == (6, 0)
    with pytest.raises(TypeError, match="cvalue"):
        nc.e05jjf("Repeatability", np.array("ON"), new_comm(), 100, 0)


def test_the_dummy_monitors_set_inform():
    inform = np.array(-1)
    assert nc.e04jcp(*[None] * 7, inform) == inform == 0
    assert nc.e05jbk(*[None] * 15, -1) == 0


@pytest.mark.parametrize(
    "x",
    [
        np.array([-1.2, 9, 1, 9])[::2],
        np.array([1, -1.2])[::-1],
        np.array([-1.2, 1], ">f8"),
        np.array([[-1.2], [1]]),
        np.array([-1.2, 1, 7]),
    ],
    ids=["strided", "reversed", "big-endian", "column", "longer"],
)
def test_any_layout_is_updated_in_place(x):
    extra = x.ravel()[2:].copy()
    solve(nc.e04jcf, x=x)
    assert np.array_equal(x.ravel(), [*solve(nc.e04jcf).x, *extra])


@pytest.mark.parametrize("dtype", [np.int8, np.uint16, np.int32, np.int64, ">i4"])
@pytest.mark.parametrize("layout", ["C", "F", "larger", "flat"])
def test_list_in_either_order_and_integers_of_any_width(dtype, layout):
    rows = np.array([[-2, 0.5, 1.5, 2], [-1, 0, 3, 0]])
    given = {
        "C": rows.copy("C"),
        "F": rows.copy("F"),
        "larger": np.pad(rows, (0, 2)),
        "flat": rows.flatten("F"),
    }[layout]

    def run(points, dtype, iinit):
        counts = {"numpts": np.array([4, 3], dtype), "initpt": np.array([3, 1], dtype)}
        return solve(nc.e05jbf, iinit=iinit, sdlist=4, list=points, **counts)

    assert bits(run(given, dtype, 3)) == bits(run(rows.copy("F"), np.intc, 3))
    simple = run(given, dtype, 0)
    matrix = given.reshape((2, 4), order="F") if layout == "flat" else given
    assert matrix[:2, :3].tolist() == [[-2, 0.25, 2.5], [-1.5, 0.75, 3]]
    assert (simple.numpts.tolist(), simple.initpt.tolist()) == ([3, 3], [2, 2])


def test_a_wide_integer_is_not_wrapped_into_range():
    numpts = np.array([2**32 + 3, 3])
    points = np.array([[-1.0, 0, 1]] * 2)
    assert solve(nc.e05jbf, iinit=3, list=points, numpts=numpts, initpt=np.full(2, 2)).ifail == 2
    assert numpts[0] == 2**32 + 3


def test_inputs_may_be_any_array_like_even_x_itself():
    expected = bits(solve(nc.e04jcf, x=np.array([-5.0, -5])))
    x = np.array([-5.0, -5])
    assert bits(solve(nc.e04jcf, x=x, bl=x, bu=read_only(np.array([5, 5], np.int8)))) == expected
    assert bits(solve(nc.e04jcf, x=np.array([-5.0, -5]), bl=(-5, -5), n=np.int64(2))) == expected


UNFIT = [
    (nc.e04jcf, "x", [-1.2, 1.0]),
    (nc.e04jcf, "x", np.array([1, 1])),
    (nc.e04jcf, "x", np.ones(2, np.float32)),
    (nc.e04jcf, "x", read_only(np.ones(2))),
    (nc.e04jcf, "x", np.ones(1)),
    (nc.e04jcf, "x", np.ones((2, 2))),
    (nc.e04jcf, "bl", [0]),
    (nc.e04jcf, "bl", None),
    (nc.e04jcf, "bu", ["a", "b"]),
    (nc.e04jcf, "bu", [1j, 1]),
    (nc.e04jcf, "n", 2.5),
    (nc.e04jcf, "maxcal", 2**32 + 100),
    (nc.e04jcf, "rhobeg", "0.5"),
    (nc.e04jcf, "f", [0.0]),
    (nc.e04jcf, "f", np.array(0)),
    (nc.e04jcf, "nf", np.zeros(2, int)),
    (nc.e04jcf, "ifail", read_only(np.array(0))),
    (nc.e04jcf, "monfun", 3),
    (nc.e05jbf, "bl", [0.0, 0.0]),
    (nc.e05jbf, "list", np.zeros((3, 2))),
    (nc.e05jbf, "list", np.zeros(5)),
    (nc.e05jbf, "numpts", np.zeros(2)),
    (nc.e05jbf, "initpt", np.zeros(1, int)),
    (nc.e05jbf, "comm", np.zeros(99)),
    (nc.e05jbf, "obj", "value"),
]


@pytest.mark.parametrize(("routine", "name", "value"), UNFIT)
def test_an_unfit_argument_is_named_before_fortran_runs(routine, name, value):
    with pytest.raises((TypeError, ValueError), match=rf"^{name}\b"):
        solve(routine, objfun=lambda *_: pytest.fail("the solver ran"), **{name: value})


def test_integers_too_narrow_for_a_random_list_are_refused():
    with pytest.raises(TypeError, match="numpts"):
        solve(nc.e05jbf, iinit=4, sdlist=200, list=np.zeros((2, 200)), numpts=np.zeros(2, np.int8))


def test_strings_and_paths_are_checked():
    with pytest.raises(TypeError, match="optstr"):
        nc.e05jdf(3, new_comm(), 100, 0)
    with pytest.raises(TypeError, match="file"):
        nc.x04acf(7, None, 0, 0)


@pytest.mark.parametrize("n", [0, -1])
def test_a_bad_n_is_left_to_fortran_even_with_empty_arrays(n):
    assert solve(nc.e04jcf, n=n, x=np.zeros(0), bl=[], bu=[]).ifail == 1
    assert solve(nc.e05jbf, n=n, list=np.zeros((0, 3)), comm=new_comm(n=0)).ifail == 2


def test_optimize_is_imported_on_first_use():
    script = (
        "import sys, nag_compat as nc; "
        "print('nag_compat.optimize' in sys.modules, callable(nc.optimize.mcs), hasattr(nc, 'x'))"
    )
    assert subprocess.check_output([sys.executable, "-c", script]) == b"False True False\n"
