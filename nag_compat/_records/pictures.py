"""The convergence of one recorded solve, or of two. It needs Matplotlib."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from .._routines.arguments import Reals
from ..optimize._extras import require
from ..plot import _BEST, _POINT, _draw_history, _finish_history, _legend
from .outcome import maximises
from .reading import Solve

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_OLD = "#1f6fb2"


def draw(target: Path, solves: dict[str, Solve], parting: int | None = None) -> None:
    """Save the values of each named solve, and how far its best so far was from the best of all."""
    figure = require("matplotlib.figure", "--plot").Figure((7, 6), layout="constrained")
    upper, lower = figure.subplots(2, sharex=True)
    first = next(iter(solves.values()))
    sign = -1 if maximises(first) else 1
    colours = [(_POINT, _BEST)] if len(solves) == 1 else [(_OLD, _OLD), (_BEST, _BEST)]
    histories, bests = [], []
    for (name, solve), (dots, line), width in zip(solves.items(), colours, (3, 1.5), strict=False):
        calls = (call.f if call.inform >= 0 else np.nan for call in solve.calls())
        labels = ("call", "best so far") if len(solves) == 1 else (None, name)
        values, best = _draw_history(
            upper, np.fromiter(calls, float), sign, (dots, line), labels, width
        )
        histories.append(values)
        bests.append(sign * best)
    _finish_history(upper, np.concatenate(histories), sign)
    _draw_gaps(lower, bests, [line for _, line in colours])
    if parting:
        upper.axvline(parting, color=_POINT, linestyle=":", label=f"paths part at call {parting}")
        lower.axvline(parting, color=_POINT, linestyle=":")
    _legend(upper)
    upper.set(xlabel="", ylabel="F")
    lower.set(xlabel="calls of OBJFUN", ylabel="gap to the best F of all")
    figure.suptitle(f"Solve {first.id}: {first.routine.upper()}, n = {first.n}")
    figure.savefig(target, dpi=120)


def _draw_gaps(ax: "Axes", bests: list[Reals], colours: list[str]) -> None:
    """Show on a logarithmic scale the last gains, which the values themselves hide."""
    least = np.fmin.reduce(np.concatenate([[np.inf], *bests]))
    for best, colour, width in zip(bests, colours, (3, 1.5), strict=False):
        gaps = np.where(best > least, best - least, np.nan)
        ax.step(np.arange(1, len(gaps) + 1), gaps, where="post", color=colour, linewidth=width)
        if not np.isnan(gaps).all():
            ax.set_yscale("log")
    ax.grid(alpha=0.25)
