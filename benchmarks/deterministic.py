"""The deterministic model's default method: beside the paper's MILP on HiGHS, at scale, and under rules."""

from math import isqrt
from statistics import median

import numpy as np

from assortment import Problem, Rule, solve
from assortment.dispatch import as_plan
from assortment.options import Options
from assortment.solvers.deterministic import milp
from assortment.substitution import layered
from benchmarks.harness import argument_parser, print_table, timed
from benchmarks.isolated import first_solves, in_new_process, peak_megabytes
from benchmarks.reference.shelves import deterministic_profit, make_shelf

# HiGHS's own default, so that it is not made to work harder than a user would ask.
PEER_GAP = 1e-4


def make_problem(n, seed, kind):
    if kind != "similarity":
        return Problem(**make_shelf(n, seed, substitution=kind))
    shelf, rng = make_shelf(n, seed), np.random.default_rng(seed)
    attributes = [(rng.integers(count, size=n), pull) for count, pull in ((isqrt(n) // 2, 8), (isqrt(n), 3), (3, 1))]
    return Problem(**shelf | {"substitution": layered(shelf["demand"], attributes)})


def beside_the_paper(n, cases, seconds):
    """Both plans are scored by the reference scorer. Returns HiGHS's median time on proportional shelves."""
    options, rows, peer_times = Options("deterministic", "milp", seconds, formulation="pairwise"), [], []
    for kind, seed in cases:
        shelf = make_shelf(n, seed, substitution=kind)
        problem = Problem(**shelf)
        plan, fast = timed(solve, problem, "deterministic")
        solution, slow = timed(milp.solve, problem, options, gap=PEER_GAP)
        peer = as_plan(problem, solution, options)
        ratio = deterministic_profit(shelf, plan.units) / deterministic_profit(shelf, peer.units)
        peer_times += [slow] * (kind == "proportional")
        rows.append(
            {
                "Substitution": kind,
                "Seed": seed,
                "HiGHS": f"{slow:.1f} s",
                "HiGHS's gap": f"{peer.gap:.2%}",
                "`auto`": f"{1000 * fast:.0f} ms",
                "`auto`'s gap": f"{plan.gap:.2%}",
                "Profit over HiGHS's": f"{ratio:.4f}",
                "Times faster": f"{slow / fast:,.0f}",
            }
        )
    print_table(f"{n} products, beside the pairwise MILP (stopped at {seconds} s)", rows)
    return median(peer_times)


def measure_size(n, kind, seeds):
    solve(make_problem(20, 0, kind), "deterministic")
    runs = [timed(solve, make_problem(n, seed, kind), "deterministic") for seed in range(seeds)]
    return max(seconds for _, seconds in runs), max(plan.gap for plan, _ in runs), peak_megabytes()


def at_scale(cases, seeds, peer_seconds):
    rows = []
    for kind, n in cases:
        seconds, gap, megabytes = in_new_process(measure_size, n, kind, seeds)
        rows.append(
            {
                "Substitution": kind,
                "Products": f"{n:,}",
                "Time": f"{seconds:.2f} s",
                "Share of HiGHS's time above": f"{seconds / peer_seconds:.1%}",
                "Proven gap": f"{gap:.4%}",
                "Peak memory": f"{megabytes:.0f} MB",
            }
        )
    print_table(f"`auto` at scale (the worst of {seeds} seeds)", rows)


def under_rules(n, seeds):
    brand = np.arange(n) % 6
    rule_sets = {
        "None": [],
        "max_products": [Rule("max_products", n // 6)],
        "max_changes": [Rule("max_changes", n // 4)],
        "min_demand_coverage": [Rule("min_demand_coverage", 0.45)],
        "min_products for three brands": [Rule("min_products", n // 11, brand == k) for k in range(3)],
        "One space share": [Rule("min_space_share", 0.35, brand == 0)],
        "Four space shares": [Rule("min_space_share", 0.22, brand == k) for k in (0, 1)]
        + [Rule("max_space_share", 0.12, brand == k) for k in (2, 3)],
    }
    rows = []
    for name, rules in rule_sets.items():
        problems = [Problem(**make_shelf(n, seed), current=np.arange(n) % 5 < 2, rules=rules) for seed in range(seeds)]
        runs = [timed(solve, problem, "deterministic") for problem in problems]
        time, gap = median(seconds for _, seconds in runs), max(plan.gap for plan, _ in runs)
        rows.append({"Rules": name, "Median time": f"{1000 * time:.0f} ms", "Worst proven gap": f"{gap:.3%}"})
    print_table(f"`auto` under rules ({n} products, {seeds} seeds)", rows)


def main():
    quick = argument_parser(__doc__).parse_args().quick
    solve(make_problem(20, 0, "dense"), "deterministic")
    if quick:
        at_scale([("proportional", 1000)], 1, beside_the_paper(20, [("proportional", 0)], 5))
        under_rules(100, 1)
        return
    peers = [("proportional", 0), ("proportional", 1), ("proportional", 2)]
    peers += [(kind, seed) for kind in ("random", "dense") for seed in (0, 1)]
    sizes = [("proportional", n) for n in (150, 1000, 10_000, 100_000)]
    sizes += [("random", 10_000), ("similarity", 150), ("similarity", 10_000), ("dense", 150), ("dense", 1000)]
    at_scale(sizes, 3, beside_the_paper(50, peers, 60))
    under_rules(200, 5)
    print_table("Compiling", [first_solves("deterministic", make_shelf)])


if __name__ == "__main__":
    main()
