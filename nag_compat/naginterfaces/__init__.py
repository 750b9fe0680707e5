"""NAG's Python interface to the solvers, for scripts written against ``naginterfaces``.

Put ``nag_compat.`` before the package's name where a script imports it::

    from nag_compat.naginterfaces.base import utils
    from nag_compat.naginterfaces.library import glopt, opt

This project is not affiliated with NAG.
"""

from typing import TYPE_CHECKING

from . import base, library
from ._absent import explainer

__all__ = ["base", "library"]

if not TYPE_CHECKING:
    __getattr__ = explainer(__name__)
