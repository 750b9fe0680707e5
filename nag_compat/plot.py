"""Pictures of the results of `nag_compat.optimize`. They need Matplotlib."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from ._routines.arguments import Reals
from .optimize import OptimizeResult
from .optimize._extras import require
from .optimize._objective import one_number
from .optimize._problem import count

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["convergence", "search"]

_POINT, _BEST, _BOX = "#1f2933", "#d1361f", "#3e4c59"
_LEVELS = 18
_MOST_VECTOR_DOTS = 10_000  # more would make a PDF or an SVG too large to open
_HUGE = 1e100  # a value of this size is a signal of failure, and is not drawn
_WIDE = 1e3  # bounds this many times further apart than the points are left out of the picture


def convergence(result: OptimizeResult, *, ax: "Axes | None" = None) -> "Axes":
    """Draw the value of each evaluation, and the best so far.

    The scale is logarithmic where a linear one would flatten the low values.

    Parameters
    ----------
    result : OptimizeResult
        From `bobyqa`, `mcs` or `multistart`, whose runs are shown one after another.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
    """
    history = _field(result, "history")
    ax = ax or _new_axes()
    values, _ = _draw_history(ax, history)
    _finish_history(ax, values)
    _legend(ax)
    return ax


def search(
    result: OptimizeResult,
    fun: Callable[..., Any] | None = None,
    args: Any = (),
    *,
    grid: int = 100,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the boxes, points and minima of a search in two variables, over the contours.

    Parameters
    ----------
    result : OptimizeResult
        From `bobyqa`, `mcs` or `multistart`.
    fun : callable, optional
        The objective, which is then evaluated ``grid**2`` times for the contours. Without it they
        are interpolated from the run's own evaluations.
    args : tuple, optional
        Further arguments of `fun`.
    grid : int, optional
        The number of points along each side at which `fun` is evaluated.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
    """
    points = _field(result, "points")
    if points is None:
        raise ValueError(f"search draws problems in two variables, not {len(result.x)}")
    grid = max(count("grid", grid), 2)
    ax = ax or _new_axes()
    view = np.array([_interval(result.bounds[i], points[:, i]) for i in range(2)])
    if fun is None:
        _interpolated_contours(ax, points, result.history, view)
    else:
        args = args if isinstance(args, tuple) else (args,)
        inside = np.clip(view, result.bounds[:, :1], result.bounds[:, 1:])
        _exact_contours(ax, lambda x: one_number(fun(x, *args)), inside, grid)
    if result.get("boxes") is not None:
        _draw_boxes(ax, np.clip(result.boxes, view[:, 0], view[:, 1]))
    ax.plot(*points.T, ".", color=_POINT, markersize=4, label="evaluation")
    marker: dict[str, Any] = {"markeredgecolor": _POINT, "clip_on": False, "zorder": 3}
    if len(others := result.get("xl", points[:0])[1:]):
        ax.plot(*others.T, "o", color="#ffc933", markersize=8, label="local minimum", **marker)
    ax.plot(*result.x, "*", color=_BEST, markersize=16, label="best", **marker)
    ax.set(xlim=view[0], ylim=view[1], xlabel="x[0]", ylabel="x[1]")
    _legend(ax)
    return ax


def _field(result: object, name: str) -> Any:
    if not isinstance(result, dict) or name not in result:
        raise TypeError("result must come from bobyqa, mcs or multistart")
    return result[name]


def _new_axes() -> "Axes":
    axes: Axes = require("matplotlib.pyplot", "nag_compat.plot").subplots(layout="constrained")[1]
    return axes


def _legend(ax: "Axes") -> None:
    """Put the legend above the axes, where it hides nothing."""
    ax.legend(
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=4,
        frameon=False,
        columnspacing=1.2,
        handletextpad=0.4,
    )


def _draw_history(
    ax: "Axes",
    history: Reals,
    sign: int = 1,
    colours: tuple[str, str] = (_POINT, _BEST),
    labels: tuple[str | None, str] = ("evaluation", "best so far"),
    width: float = 2,
) -> tuple[Reals, Reals]:
    """Draw and return the valid values and the best so far, which is the highest if `sign` < 0."""
    values = np.where(np.abs(history) < _HUGE, history, np.nan)
    calls = np.arange(1, len(values) + 1)
    dots: dict[str, Any] = {
        "markersize": 4,
        "alpha": 0.45,
        "rasterized": len(values) > _MOST_VECTOR_DOTS,
    }
    ax.plot(calls, values, ".", color=colours[0], label=labels[0], **dots)
    best = sign * np.fmin.accumulate(sign * values)
    ax.step(calls, best, where="post", color=colours[1], linewidth=width, label=labels[1])
    return values, best


def _finish_history(ax: "Axes", values: Reals, sign: int = 1) -> None:
    _choose_scale(ax, sign * values[~np.isnan(values)], sign)
    ax.set(xlabel="evaluations", ylabel="value")
    ax.grid(alpha=0.25)


def _choose_scale(ax: "Axes", values: Reals, sign: int) -> None:
    """Suit the lowest of `values`, which are drawn multiplied by `sign`."""
    if not values.any():
        return
    usual = 2 * max(-values.min(), abs(float(np.median(values))))
    if values.min() >= 0:
        least = values[values > 0].min()
        if values.max() > 1e3 * least and sign > 0:
            ax.set_yscale("log")
        elif values.max() > 1e3 * least:
            ax.set_yscale("symlog", linthresh=max(least, 1 / _HUGE))
            ax.locator_params("y", numticks=8)
    elif values.max() > 5 * usual:
        ax.set_yscale("symlog", linthresh=10 ** np.ceil(np.log10(usual)), linscale=2)


def _interval(bounds: Reals, coordinates: Reals) -> tuple[float, float]:
    """Choose the range of an axis: its bounds, or where those are far off, that of the points."""
    low, high = (coordinates.min(), coordinates.max()) if len(coordinates) else (0, 0)
    spread = high - low or max(abs(low), 1)
    lower, upper = bounds
    if lower == upper or lower < low - _WIDE * spread:
        lower = low - spread / 20
    if bounds[0] == upper or upper > high + _WIDE * spread:
        upper = high + spread / 20
    return lower, upper


def _levels(values: Reals) -> Reals:
    """Space the levels evenly among the usual values, and logarithmically beyond them."""
    finite = values[np.abs(values) < _HUGE]
    if not len(finite):
        return finite
    least, low, middle, greatest = np.quantile(finite, [0, 0.05, 0.5, 1])
    scale = max(middle - low, (greatest - least) * 1e-12) or 1
    ends = np.arcsinh((np.array([least, greatest]) - middle) / scale)
    inner = middle + scale * np.sinh(np.linspace(ends[0], ends[1], _LEVELS + 1)[1:-1])
    return np.unique([least, *np.clip(inner, least, greatest), greatest])


def _shades(levels: Reals) -> Any:
    colours = require("matplotlib", "nag_compat.plot").colormaps["Blues"]
    return colours(np.linspace(0.7, 0.0, len(levels) - 1))


def _exact_contours(ax: "Axes", fun: Callable[[Reals], float], view: Reals, grid: int) -> None:
    xs, ys = (np.linspace(low, high, grid) for low, high in view)
    values = np.array([[fun(np.array([x, y])) for x in xs] for y in ys])
    levels = _levels(values)
    if len(levels) > 1:
        ax.contourf(xs, ys, np.ma.masked_invalid(values), levels, colors=_shades(levels))


def _interpolated_contours(ax: "Axes", points: Reals, values: Reals, view: Reals) -> None:
    # One point from each cell of a fine grid: the clusters at minima would spoil the triangles.
    finite = np.abs(values) < _HUGE
    cells = np.round((points[finite] - view[:, 0]) / np.ptp(view, axis=1) * 200)
    cells, rows = np.unique(cells, axis=0, return_index=True)
    levels = _levels(values[finite][rows])
    if len(levels) > 1 and np.linalg.matrix_rank(cells - cells[0]) == 2:
        tri = require("matplotlib.tri", "nag_compat.plot")
        triangles = tri.Triangulation(*cells.T).triangles
        mesh = tri.Triangulation(*points[finite][rows].T, triangles)
        ax.tricontourf(mesh, values[finite][rows], levels, colors=_shades(levels))


def _draw_boxes(ax: "Axes", boxes: Reals) -> None:
    """Draw all the outlines as one line, with a NaN to lift the pen between them."""
    if len(boxes):
        outlines = np.full((len(boxes), 6, 2), np.nan)
        outlines[:, :5, 0] = boxes[:, [0, 1, 1, 0, 0], 0]
        outlines[:, :5, 1] = boxes[:, [0, 0, 1, 1, 0], 1]
        ax.plot(*outlines.reshape(-1, 2).T, color=_BOX, linewidth=0.6, label="box")
