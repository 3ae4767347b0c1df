"""Shelves as dbt's defaults hand them to the stochastic solver: how good its plans are, and what the guards cost it.

They have whole facings, a cost of change, a fill rate of 80%, best sellers that must stay and segments that must not
vanish. The shelf holds today's range at its demand plus one standard deviation, or less.
"""

import numpy as np

from assortment import Problem, Rule
from assortment.dispatch import resolve
from assortment.options import Options
from assortment.problem import changed
from assortment.solvers.stochastic import auto, evaluate
from benchmarks.harness import argument_parser, print_table
from benchmarks.reference.families import REAL, shelf
from benchmarks.resolve import quickest, walks

LONGER = 30
OPTIONS = Options()


def guarded_shelf(n, seed):
    rng = np.random.default_rng([seed, n])
    arguments = shelf(n, seed, units=(1, 4, 20)[seed % 3], **REAL)
    arguments["current"] = current = rng.random(n) < 0.75
    arguments["units_per_facing"] = arguments["min_units"] = rng.choice([2, 3, 4, 6, 8], n)
    arguments["case_pack"] = rng.choice([1, 1, 1, 1, 6], n)
    problem = Problem(**arguments)
    own = problem.first_choice
    usual = problem.stock.covering(own + np.sqrt(problem.dispersion * own + (problem.traffic_cv * own) ** 2))
    by_sales = np.argsort(-own * current)
    best_sellers = by_sales[: np.searchsorted(own[by_sales].cumsum(), own @ current / 2) + 1]
    segment = rng.integers(3 + n // 15, size=n)
    groups = [segment == k for k in np.unique(segment[current])] + [np.argsort(problem.margin)[:2]]
    return changed(
        problem,
        capacity=(1.0, 1.0, 0.85, 0.7)[seed % 4] * problem.stock.space_of(usual) @ current,
        change_cost=0.04 * (problem.margin * own)[current].mean(),
        min_fill_rate=0.8,
        rules=[Rule("must_carry", products=best_sellers), *(Rule("min_products", 1, group) for group in groups)],
    )


def behind(problem, found, best):
    reached, most = (evaluate(problem, solution.units, OPTIONS).objective for solution in (found, best))
    return 1 - reached / max(reached, most)


def measure(n, seeds):
    seconds, shares = {"Plain": [], "Guarded": [], "A quick solve": []}, {"Plan": [], "Quick plan": []}
    for seed in range(seeds):
        problem = guarded_shelf(n, seed)
        plain = changed(problem, rules=(), min_fill_rate=0.0, units_per_facing=1, change_cost=0.0)
        seconds["Plain"].append(quickest(auto.solve, plain, OPTIONS)[1])
        plan, taken = quickest(auto.solve, problem, OPTIONS)
        seconds["Guarded"].append(taken)
        shares["Plan"].append(behind(problem, plan, auto.solve(problem, OPTIONS, LONGER)))
        for _, others in walks(problem):
            quick = plan
            for other in others:
                quick, taken = quickest(resolve, other, OPTIONS, quick)
                seconds["A quick solve"].append(taken)
                if quick.units is not None:
                    shares["Quick plan"].append(behind(other, quick, auto.solve(other, OPTIONS)))
    row = {"Products": n} | {f"{name}, ms": f"{1000 * np.mean(times):.1f}" for name, times in seconds.items()}
    return row | {f"{name} behind": f"{np.mean(own):.3%} / {np.max(own):.2%}" for name, own in shares.items()}


def main():
    seeds = 2 if argument_parser(__doc__).parse_args().quick else 48
    title = f"CPU time; a plan behind a search {LONGER} times as long, and a quick plan behind a plan, mean / worst"
    print_table(title, (measure(n, seeds) for n in (20, 50, 150)))


if __name__ == "__main__":
    main()
