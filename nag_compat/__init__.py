"""A drop-in replacement for the NAG Library's solvers E05JBF and E04JCF.

Each routine takes every argument that NAG documents, under its name in lower case and in its
place. Arrays are updated in place, and scalar outputs are returned. New code may prefer
`nag_compat.optimize`, which follows SciPy's conventions. Scripts written for NAG's own Python
package use `nag_compat.naginterfaces`.

This project is not affiliated with NAG.
"""

import sys
from importlib import import_module
from pkgutil import extend_path
from types import ModuleType

# Run from the root of a checkout, Python finds these sources first; the compiled module is then
# taken from the installed package.
__path__ = extend_path(__path__, __name__)

from ._routines.host import NagError
from ._routines.options import (
    e05jaf,
    e05jcf,
    e05jdf,
    e05jef,
    e05jff,
    e05jgf,
    e05jhf,
    e05jjf,
    e05jkf,
    e05jlf,
)
from ._routines.solvers import e04jcf, e04jcp, e05jbf, e05jbk
from ._routines.support import (
    x02ajf,
    x02akf,
    x02alf,
    x02amf,
    x02bbf,
    x02bef,
    x02bhf,
    x02bjf,
    x02bkf,
    x02blf,
    x04aaf,
    x04abf,
    x04acf,
    x04adf,
    x04baf,
)

# A pickled result of release 1.0 names the module that then held its type.
sys.modules[f"{__name__}._solvers"] = sys.modules[e04jcf.__module__]
sys.modules[f"{__name__}._option_routines"] = sys.modules[e05jaf.__module__]

__all__ = [
    "NagError",
    "e04jcf",
    "e04jcp",
    "e05jaf",
    "e05jbf",
    "e05jbk",
    "e05jcf",
    "e05jdf",
    "e05jef",
    "e05jff",
    "e05jgf",
    "e05jhf",
    "e05jjf",
    "e05jkf",
    "e05jlf",
    "x02ajf",
    "x02akf",
    "x02alf",
    "x02amf",
    "x02bbf",
    "x02bef",
    "x02bhf",
    "x02bjf",
    "x02bkf",
    "x02blf",
    "x04aaf",
    "x04abf",
    "x04acf",
    "x04adf",
    "x04baf",
]


def __getattr__(name: str) -> ModuleType:
    """Import these modules on first use, so that a program that needs none never pays for them."""
    if name not in ("naginterfaces", "optimize", "plot"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module(f"{__name__}.{name}")
