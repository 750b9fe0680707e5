"""A run as the OBJFUN that Fortran calls."""

from collections.abc import Callable

import numpy as np

from .._routines.arguments import Reals
from ._run import Run, Stop

#: The NSTATE of a call that only gives notice of a point.
_NOTICE = -1
#: No value, and a negative INFORM.
_HALT = (None, -1)


def make_objfun(run: Run) -> Callable[..., object]:
    """Evaluate through a run. The points that are announced together are started together."""
    announced: list[Reals] = []

    def objfun(n: int, x: Reals, f: object, nstate: int, *unused: object) -> object:
        if nstate == _NOTICE:
            announced.append(x)
            return 0.0
        if announced:
            run.foresee(np.array(announced))
            announced.clear()
        try:
            return run.evaluate(x)
        except Stop:
            return _HALT

    return objfun
