"""A closing check that is cut short after a gain, which Fortran reports only in print."""

import pytest

from nag_compat.naginterfaces.base import utils
from nag_compat.naginterfaces.library import glopt


def solve(*options):
    calls, comm = [], glopt.bnd_mcs_init()
    for option in options:
        glopt.bnd_mcs_optset_string(option, comm)

    def slow_valley(x, *_):
        calls.append(x)
        a, b = x[1] - x[0] * x[0], 1 - x[0]
        return 1e-6 * (100 * a * a + b * b)

    return glopt.bnd_mcs_solve(slow_valley, 0, [-5, -5], [5, 5], comm).obj, len(calls)


def test_an_unconfirmed_gain_is_a_warning(capsys):
    bare, calls = solve("Closing Check = OFF", "Function Evaluations Limit = 5000")
    with pytest.warns(utils.NagAlgorithmicMajorWarning, match="closing check") as caught:
        obj, _ = solve(f"Function Evaluations Limit = {calls + 40}")
    assert (caught[0].message.errno, obj < bare) == (5, True)
    assert "search further" in str(caught[0].message)
    assert capsys.readouterr().out == ""
