"""The two solvers in SciPy's conventions, for new code. Only NumPy is needed."""

from ._bobyqa import bobyqa
from ._journal import JournalError
from ._mcs import mcs
from ._multistart import multistart
from ._result import OptimizeResult

__all__ = ["JournalError", "OptimizeResult", "bobyqa", "mcs", "multistart"]
