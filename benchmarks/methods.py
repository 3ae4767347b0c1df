"""Every model and method on the same shelves: profit as a share of the best bound, time and peak memory.

Each model's plans are valued under that model, so compare methods within a model and not across models.
"""

from math import isnan
from statistics import mean, median
from typing import NamedTuple

from assortment import Problem, solve
from benchmarks.harness import OUT, argument_parser, print_table, timed
from benchmarks.isolated import in_new_process, peak_megabytes
from benchmarks.reference.shelves import make_shelf

METHODS = {
    "stochastic": ("auto", "greedy", "ml"),
    "scenario": ("auto", "milp", "greedy", "ml"),
    "deterministic": ("auto", "milp", "pairwise milp", "greedy", "ml"),
    "knapsack": ("auto", "milp", "greedy", "ml"),
}
COLOURS = {"auto": "C0", "milp": "C1", "pairwise milp": "C3", "greedy": "C2", "ml": "C4"}
LARGEST_MILP = 200


class Run(NamedTuple):
    profit: float  # NaN if the method found no plan
    bound: float | None
    seconds: float
    megabytes: float


class Point(NamedTuple):
    """One model, method and size, over the seeds."""

    size: int
    share: float
    seconds: float
    megabytes: float


def make_problem(model, n, seed):
    """The shelf holds half of what the whole range needs, which for the knapsack is the minimum facings."""
    shelf = make_shelf(n, seed)
    if model == "knapsack":
        shelf["capacity"] = shelf["space"] @ shelf["min_units"] / 2
    return Problem(**shelf)


def run_method(model, method, sizes, seeds, milp_seconds):
    """Sizes ascend, so the process's peak after each size is that size's."""
    settings = {"method": method}
    if "milp" in method:
        formulation = "pairwise" if "pairwise" in method else "compact"
        settings = {"method": "milp", "time_limit": milp_seconds, "formulation": formulation}
        sizes = [n for n in sizes if n <= LARGEST_MILP]
    solve(make_problem(model, 30, 0), model, **settings)
    runs = {}
    for n in sizes:
        for seed in range(seeds):
            plan, seconds = timed(solve, make_problem(model, n, seed), model, **settings)
            runs[n, seed] = Run(plan.profit, plan.upper_bound, seconds, peak_megabytes())
    return runs


def measure_model(model, sizes, seeds, milp_seconds):
    # Compiling takes memory too, so it is done beforehand.
    in_new_process(run_method, model, "auto", sizes[:1], 1, milp_seconds)
    runs = {method: in_new_process(run_method, model, method, sizes, seeds, milp_seconds) for method in METHODS[model]}

    def best_bound(shelf):
        return min(own[shelf].bound for own in runs.values() if shelf in own and own[shelf].bound is not None)

    def point(own, n):
        shelves = [(n, seed) for seed in range(seeds)]
        share = mean(own[shelf].profit / best_bound(shelf) for shelf in shelves)
        return Point(n, share, median(own[shelf].seconds for shelf in shelves), own[shelves[-1]].megabytes)

    return {method: [point(own, n) for n in sizes if (n, 0) in own] for method, own in runs.items()}


def cell(point):
    share = "no plan" if isnan(point.share) else f"{point.share:.2%}"
    time = f"{1000 * point.seconds:.0f} ms" if point.seconds < 1 else f"{point.seconds:.1f} s"
    return f"{share}, {time}, {point.megabytes:.0f} MB"


def plot(results):
    # Imported here, so that it does not count towards the measured processes' memory.
    from matplotlib.figure import Figure

    figure = Figure(figsize=(12, 7.5), layout="constrained")
    grid = figure.subplots(3, len(results), sharex=True, sharey="row")
    for column, (model, methods) in zip(grid.T, results.items(), strict=True):
        for method, points in methods.items():
            sizes, shares, seconds, megabytes = zip(*points, strict=True)
            for axes, values in zip(column, ([100 * share for share in shares], seconds, megabytes), strict=True):
                axes.plot(sizes, values, "o-", color=COLOURS[method], label=method)
                axes.grid(True, alpha=0.3)
        column[0].set_title(model)
        column[1].set_yscale("log")
        column[2].set(xscale="log", xlabel="Products")
    for axes, label in zip(grid.T[0], ("Profit, % of best bound", "CPU seconds", "Peak memory, MB"), strict=True):
        axes.set_ylabel(label)
    grid[0, 0].set_ylim(90, 100.5)
    figure.legend(
        *grid[0, list(results).index("deterministic")].get_legend_handles_labels(), loc="outside lower center", ncols=5
    )
    OUT.mkdir(parents=True, exist_ok=True)
    figure.savefig(OUT / "methods.png", dpi=80)
    print(f"\nPlots: {OUT / 'methods.png'}")


def main():
    quick = argument_parser(__doc__).parse_args().quick
    sizes, seeds, milp_seconds = ((15, 30), 1, 0.5) if quick else ((40, 200, 2000), 3, 5)
    results = {model: measure_model(model, sizes, seeds, milp_seconds) for model in METHODS}
    rows = [
        {"Model": model, "Method": method} | {f"{point.size:,} products": cell(point) for point in points}
        for model, methods in results.items()
        for method, points in methods.items()
    ]
    print_table(f"Share of the best bound, time and peak memory ({seeds} seeds; MILPs stop at {milp_seconds} s)", rows)
    plot(results)


if __name__ == "__main__":
    main()
