"""The package's names: NAG's signatures, their help, and what is said of those that it lacks."""

import inspect
import pydoc
import subprocess
import sys

import pytest

import nag_compat as nc
from nag_compat.naginterfaces.base import utils
from nag_compat.naginterfaces.library import glopt, machine, opt

SIGNATURES = {
    glopt.bnd_mcs_init: "",
    glopt.bnd_mcs_solve: "objfun ibound bl bu comm iinit=0 sdlist=3 inlist=None numpts=None "
    "initpt=None monit=None data=None io_manager=None",
    glopt.bnd_mcs_optset_file: "iopts comm io_manager=None",
    glopt.bnd_mcs_optset_string: "optstr comm io_manager=None",
    glopt.bnd_mcs_optset_char: "optstr cvalue comm io_manager=None",
    glopt.bnd_mcs_optset_int: "optstr ivalue comm io_manager=None",
    glopt.bnd_mcs_optset_real: "optstr rvalue comm io_manager=None",
    glopt.bnd_mcs_option_check: "optstr comm",
    glopt.bnd_mcs_optget_char: "optstr comm",
    glopt.bnd_mcs_optget_int: "optstr comm",
    glopt.bnd_mcs_optget_real: "optstr comm",
    opt.bounds_bobyqa_func: "objfun npt x bl bu rhobeg rhoend maxcal monfun=None data=None",
    opt.bounds_quasi_func_easy: "ibound funct1 bl bu x liw=None lw=None data=None",
    opt.one_var_func: "funct e1 e2 a b maxcal data=None",
    utils.FileObjManager: "fileobjs=None locus_in_output=True",
}


@pytest.mark.parametrize("function", SIGNATURES, ids=lambda function: function.__name__)
def test_signature_and_help(function):
    parameters = inspect.signature(function).parameters.values()
    plain = [str(parameter.replace(annotation=parameter.empty)) for parameter in parameters]
    assert plain == SIGNATURES[function].split()
    entries = [line.split(" : ")[0] for line in function.__doc__.splitlines() if " : " in line]
    assert {p.name for p in parameters} <= set(" ".join(entries).replace(",", "").split())
    assert function.__name__ in pydoc.plaintext.document(sys.modules[function.__module__])


def test_machine_constants():
    assert (machine.precision(), machine.real_largest()) == (2.0**-53, sys.float_info.max)
    assert (machine.model_minexp(), machine.model_maxexp()) == (-1021, 1024)


def test_the_package_is_loaded_on_first_use_and_whole():
    script = (
        "import sys, nag_compat; assert 'nag_compat.naginterfaces' not in sys.modules; "
        "package = nag_compat.naginterfaces; package.library.opt; package.base.utils; "
        "assert 'nag_compat._cli' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize(
    ("module", "name", "advice"),
    [
        ("library.opt", "handle_solve_dfno", "; use opt.bounds_bobyqa_func"),
        ("library.opt", "nlp1_solve", "scipy.optimize.minimize"),
        ("library.glopt", "handle_solve_mcs", "; use glopt.bnd_mcs_solve"),
        ("library.roots", "sys_func_easy", "scipy.optimize.root"),
        ("library.lapacklin", "dgesv", "DGESV"),
        ("library.tsa", "uni_arima_estim", "uni_arima_estim$"),
        ("library", "no_such_chapter", "no_such_chapter$"),
        ("base", "opt", "; use naginterfaces.library.opt"),
        ("base.utils", "NagKeyError", "NagKeyError$"),
    ],
)
def test_what_is_absent_says_so(module, name, advice):
    message = f"does not provide naginterfaces.{module}.{name}"
    for statement, kind in (
        (f"from nag_compat.naginterfaces.{module} import {name}", ImportError),
        (f"nc.naginterfaces.{module}.{name}()", AttributeError),
    ):
        with pytest.raises(kind, match=message) as raised:
            exec(statement, {"nc": nc})
        raised.match(advice)
    assert not hasattr(sys.modules[f"nag_compat.naginterfaces.{module}"], name)
