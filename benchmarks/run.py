"""Run every benchmark, print the tables of docs/performance.md, and draw its two pictures."""

from pathlib import Path

import bobyqa_speed
import mcs_speed
import numpy as np
import python_speed
import search_quality
from matplotlib.figure import Figure

FOLDER = Path(__file__).parents[1] / "build/bench"


def draw_speed(rows: list[bobyqa_speed.Row]) -> Figure:
    """Draw the time per evaluation of the two BOBYQAs against n."""
    figure = Figure(figsize=(6.4, 4), layout="constrained")
    ax = figure.subplots()
    sizes = [row.n for row in rows]
    ax.loglog(sizes, [row.e04jcf for row in rows], "o-", label="E04JCF")
    ax.loglog(sizes, [row.nlopt for row in rows], "s--", label="libnlopt")
    for row in rows:
        ax.annotate(
            f"{row.speedup:.1f}x", (row.n, row.e04jcf), (5, -11), textcoords="offset points"
        )
    ax.set_xticks(sizes, map(str, sizes))
    ax.minorticks_off()
    ax.margins(0.09)
    ax.set(xlabel="Variables", ylabel="CPU time per evaluation, µs")
    ax.set_title("BOBYQA on the chained Rosenbrock function")
    ax.grid(alpha=0.3)
    ax.legend()
    return figure


def draw_profile(results: dict[str, dict[search_quality.Case, float]]) -> Figure:
    """Draw the share of the problems that each solver has solved, against the calls over n**2."""
    figure = Figure(figsize=(6.4, 4), layout="constrained")
    ax = figure.subplots()
    budgets = np.geomspace(1, 100, 400)
    for (name, calls), style in zip(results.items(), ["-", "--", ":", "-."], strict=True):
        costs = np.array([needed / case.n**2 for case, needed in calls.items()])
        ax.semilogx(budgets, [100 * np.mean(costs <= b) for b in budgets], style, label=name)
    ax.set(xlim=(1, 100), ylim=(0, 100), xlabel="Calls of the objective / n²", ylabel="Solved, %")
    ax.set_xticks([1, 3, 10, 30, 100], ["1", "3", "10", "30", "100"])
    ax.set_title("BBOB problems solved to an error of 0.01")
    ax.grid(alpha=0.3)
    ax.legend()
    return figure


def main() -> None:
    """Measure one thing at a time, so that nothing disturbs a timing."""
    FOLDER.mkdir(parents=True, exist_ok=True)
    rows = bobyqa_speed.measure()
    bobyqa_speed.print_table(rows)
    draw_speed(rows).savefig(FOLDER / "speed.png")
    for report in (mcs_speed.main, python_speed.main):
        print()
        report()
    results = search_quality.measure()
    print()
    search_quality.print_table(results)
    print()
    search_quality.print_dixon_szego()
    draw_profile(results).savefig(FOLDER / "data-profile.png")
    print(f"\nThe pictures are in {FOLDER}.")


if __name__ == "__main__":
    main()
