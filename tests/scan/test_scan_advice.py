"""The replacements that are advised, and the mark on those that are unconfirmed."""

import re

import pytest
from scan.scanning import routines

from nag_compat._cli.scan import extras, linear_algebra, replacements


@pytest.fixture
def advice(tmp_path):
    def advice(name):
        in_c = name.startswith("nag_") or (len(name) == 6 and name.endswith("c"))
        source = {"a.c": f"void f() {{ {name}(x); }}"} if in_c else {"a.f90": f"call {name}(x)"}
        (entry,) = routines(tmp_path, source).values()
        assert entry["status"] == "missing"
        return entry["replacement"]

    return advice


CONFIRMED = {
    "c05agf": "sign change",
    "c05azf": "loop must become a function",
    "c06eaf": "1/SQRT(N)",
    "d01ajf": "DQAGS",
    "d01akf": "KEY = 6",
    "d01auf": "same KEY",
    "d01gaf": "DAVINT",
    "d02bjf": "DLSODAR",
    "e04abc": "FMIN",
    "e04cbk": "goes with its solver",
    "e04jbc": "E04JYF",
    "e04uca": "SLSQP",
    "e05saf": "E05JBF",
    "e05zkf": "goes with its solver",
    "f04atf": "DGESVX",
    "f06yac": "DGEMM (BLAS)",
    "f07aac": "DGESV (LAPACK)",
    "f08yef": "LAPACK",
    "nag_dgemm": "DGEMM (BLAS)",
    "nag_dgesv": "DGESV (LAPACK)",
    "nagf_blas_dnrm2": "DNRM2 (BLAS)",
    "nagf_lapackeig_dsyev": "DSYEV (LAPACK)",
    "nagf_roots_contfn_brent": "ZEROIN",
    "nagf_roots_contfn_brent_interval": "sign change",
}
UNCONFIRMED = {
    "c06pcf": "FFTW",
    "d01rjf": "DQAGS",
    "e04cbf": "two or more variables",
    "f01adf": "DPOTRI",
    "f04baf": "DGECON",
    "f07tef": "DTRTRS",
    "f08fnf": "ZHEEV",
    "g01amf": "GSL",
    "g05sac": "RANDOM_NUMBER",
    "nagf_glopt_handle_solve_mcs": "E05JBF",
    "nagf_machine_model_base": "X02BHF",
    "nagf_quad_dim1_fin_bad": "DQAGS",
}


@pytest.mark.parametrize("name", CONFIRMED | UNCONFIRMED)
def test_replacements(advice, name):
    text = advice(name)
    assert (CONFIRMED | UNCONFIRMED)[name] in text
    assert text.count("(unconfirmed)") == (name in UNCONFIRMED)


@pytest.mark.parametrize(
    "name",
    ["g13aef", "nag_dge_norm", "nag_dpyth"]
    + [f"nagf_blas_{own}" for own in ("dpyth", "ddscl", "damax_val", "zmload", "dlange")],
)
def test_no_replacement_is_made_up(advice, name):
    assert advice(name) is None


def test_fortran_and_c_are_never_sent_to_python():
    names = [*replacements._REPLACEMENTS, *(f"nag_{stem}" for stem in replacements._LONG_NAMES)]
    assert [
        n for n in names if re.search("(?i)scipy|numpy", replacements.replacement(n) or "")
    ] == []


def test_each_lapack_pair_names_a_standard_routine():
    pairs = extras.CONFIRMED_PAIRS | linear_algebra.UNCONFIRMED_PAIRS
    assert [name for name in pairs.values() if not linear_algebra.named(name)] == []
