"""E05JAF's first argument is N at Mark 22, and N_R later."""

import pickle

import numpy as np
import pytest
from calls import new_comm

import nag_compat as nc


@pytest.mark.parametrize("name", ["n", "n_r"])
def test_either_name_serves(name):
    comm = np.zeros(100)
    assert nc.e05jaf(**{name: 3}, comm=comm, lcomm=100, ifail=0) == 0
    assert np.array_equal(comm, new_comm(n=3))
    with pytest.raises(TypeError, match=f"^{name} must be an integer"):
        nc.e05jaf(**{name: 2.5}, comm=comm, lcomm=100, ifail=0)


def test_both_names_at_once_are_refused():
    rest = {"comm": np.zeros(100), "lcomm": 100, "ifail": 0}
    with pytest.raises(TypeError, match="give one"):
        nc.e05jaf(n=2, n_r=2, **rest)
    with pytest.raises(TypeError, match="give one"):
        nc.e05jaf(2, n=2, **rest)


def test_the_routine_can_still_be_sent_to_another_process():
    assert pickle.loads(pickle.dumps(nc.e05jaf)) is nc.e05jaf
