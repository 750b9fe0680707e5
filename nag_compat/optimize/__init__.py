"""The two solvers in SciPy's conventions, for new code. Only NumPy is needed."""

from ._bobyqa import bobyqa
from ._journal import JournalError
from ._mcs import mcs
from ._multistart import multistart
from ._result import OptimizeResult

#: `bobyqa` under the name of the method that it runs, of which BOBYQA is one part.
descent = bobyqa

__all__ = ["JournalError", "OptimizeResult", "bobyqa", "descent", "mcs", "multistart"]
