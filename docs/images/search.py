"""Draw search.png, beside this file: a global search of the peaks function."""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray

from nag_compat import optimize, plot


def peaks(point: NDArray[np.float64]) -> float:
    """Return the height of a surface with three hills and three hollows."""
    x, y = point
    return float(
        3 * (1 - x) ** 2 * np.exp(-(x**2) - (y + 1) ** 2)
        - 10 * (x / 5 - x**3 - y**5) * np.exp(-(x**2) - y**2)
        - np.exp(-((x + 1) ** 2) - y**2) / 3
    )


result = optimize.mcs(peaks, [(-3, 3), (-3, 3)], compatible=True)
figure, (left, right) = plt.subplots(1, 2, figsize=(10.5, 4.8), layout="constrained")
plot.search(result, peaks, grid=250, ax=left).set_aspect("equal")
plot.convergence(result, ax=right)
figure.savefig(Path(__file__).with_suffix(".png"), dpi=110)
