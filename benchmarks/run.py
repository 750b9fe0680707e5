"""Run every benchmark, print the tables of docs/performance.md, and draw two pictures."""

import bobyqa_speed
import mcs_speed
import numpy as np
import parallel_speed
import python_speed
import real_search
import real_units
import rough
import search_quality
from cache import FOLDER
from matplotlib.figure import Figure


def draw_speed(rows: list[bobyqa_speed.Row]) -> Figure:
    """Draw the time per evaluation of the two BOBYQAs against n."""
    figure = Figure(figsize=(6.4, 4), layout="constrained")
    ax = figure.subplots()
    sizes = [row.n for row in rows]
    ax.loglog(sizes, [row.e04jcf for row in rows], "o-", label="E04JCF")
    ax.loglog(sizes, [row.nlopt for row in rows], "s--", label="libnlopt")
    for row in rows:
        ax.annotate(
            f"{row.speedup:.1f}x",
            (row.n, row.e04jcf),
            (-4, -13) if row.n == 4 else (5, -9),
            textcoords="offset points",
        )
    ax.set_xticks(sizes, map(str, sizes))
    ax.minorticks_off()
    ax.margins(0.12, 0.09)
    ax.set(xlabel="Variables", ylabel="CPU time per evaluation, µs")
    ax.set_title("BOBYQA on the chained Rosenbrock function")
    ax.grid(alpha=0.3)
    ax.legend()
    return figure


def draw_profile(results: search_quality.Results) -> Figure:
    """Draw the share of the problems that each solver has solved, against the calls over n."""
    figure = Figure(figsize=(10, 3.8), layout="constrained")
    suites = {
        "BBOB, n = 2, 3 and 5": (search_quality.SMALL, 200),
        "BBOB, n = 10 and 20": (search_quality.LARGE, 1000),
        "GKLS, n = 2 to 5": (search_quality.WELLS, 1000),
    }
    axes = figure.subplots(ncols=len(suites), sharey=True)
    for ax, (title, (cases, most)) in zip(axes, suites.items(), strict=True):
        budgets = np.geomspace(5, most, 300)
        for k, (name, calls) in enumerate(results.items()):
            costs = np.array([calls[case] / case.n for case in cases])
            shares = [100 * np.mean(costs <= budget) for budget in budgets]
            ax.semilogx(
                budgets, shares, ["-", "--", "-.", ":"][k % 4], lw=1.4 if k else 2.4, label=name
            )
        ax.set(title=title, xlim=(5, most), ylim=(0, 100), xlabel="Calls of the objective / n")
        ax.grid(alpha=0.3)
    axes[0].set_ylabel("Solved, %")
    axes[-1].legend(fontsize="small")
    return figure


def main() -> None:
    """Measure one thing at a time, so that nothing disturbs a timing."""
    FOLDER.mkdir(parents=True, exist_ok=True)
    rows = bobyqa_speed.measure()
    bobyqa_speed.print_table(rows)
    draw_speed(rows).savefig(FOLDER / "speed.png")
    for benchmark in (mcs_speed, python_speed, parallel_speed, real_units, rough, real_search):
        print()
        benchmark.main()
    results = search_quality.measure()
    print()
    search_quality.print_table(results)
    print()
    search_quality.print_dixon_szego()
    print()
    search_quality.print_own_time()
    draw_profile(results).savefig(FOLDER / "data-profile.png")
    print(f"\nThe pictures are in {FOLDER}.")


if __name__ == "__main__":
    main()
