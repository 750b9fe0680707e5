"""E04JYF's calls on the problems for which NAG has published its own, as a Markdown table."""

from collections.abc import Callable

import numpy as np
from problems import nag

from nag_compat.naginterfaces.library import opt

#: The start, the bounds, the minimum, and NAG's calls: in all, and to come within 1e-8.
RUNS = {
    nag.rosenbrock: ([0] * 10, (-1e6, 1e6), 0, "717", ""),
    nag.arwhead: ([0] * 10, (-1e6, 1e6), 0, "198 to 219", ""),
    nag.genhumps: ([0] * 10, (-1e6, 1e6), 0, "58", ""),
    nag.dqdrtic: ([0] * 10, (-1e6, 1e6), 0, "55", ""),
    nag.hart6: ([0.2] * 6, (0, 1), -3.32288689, "", "115"),
    nag.engval2: ([1, 2, 0], (-1e20, 1e20), 0, "", "136"),
    nag.hatfldc: ([0.9] * 25, (0, 10), 0, "", "372"),
}


def _values(fun: Callable, start: list[float], bounds: tuple[float, float]) -> np.ndarray:
    values = []

    def funct1(x: np.ndarray) -> float:
        values.append(fun(x.tolist()))
        return values[-1]

    opt.bounds_quasi_func_easy(0, funct1, *np.outer(bounds, np.ones(len(start))), start)
    return np.array(values)


def main() -> None:
    """Print the table."""
    print("| Problem | N | Calls in all | NAG's | Calls to come within 1e-8 | NAG's |")
    print("|---|---|---|---|---|---|")
    for fun, (start, bounds, least, nags_total, nags_first) in RUNS.items():
        values = _values(fun, start, bounds)
        first = 1 + np.flatnonzero(values <= least + 1e-8)[0]
        cells = fun.__name__.title(), len(start), len(values), nags_total, first, nags_first
        print("|", " | ".join(map(str, cells)), "|")


if __name__ == "__main__":
    main()
