"""What the ML buys: its two kinds of label beside plain greedy."""

import numpy as np

from assortment import Problem, solve
from assortment.options import Options
from assortment.solvers.core.clock import Clock
from assortment.solvers.ml import score_products
from benchmarks.harness import argument_parser, print_table, timed
from benchmarks.reference.shelves import deterministic_profit, make_shelf, simulate_profit

RANKINGS = {
    "greedy": {"method": "greedy"},
    "ml, tournament": {"method": "ml", "ml_labels": "tournament"},
    "ml, marginal": {"method": "ml", "ml_labels": "marginal"},
}
SHELVES = {
    "10,000, proportional": {"n": 10_000},
    "10,000, random": {"n": 10_000, "substitution": "random"},
    "10,000, δ 0.9, roomy": {"n": 10_000, "delta": 0.9, "fill": 0.9},
    "300, 1 unit a product": {"n": 300, "units_per_product": 1},
    "100, dense": {"n": 100, "substitution": "dense"},
    "30, proportional": {"n": 30},
}


def share_of_bound(shelves: dict[str, dict], seeds: range) -> None:
    rows = []
    for name, arguments in shelves.items():
        shares, seconds = {ranking: [] for ranking in RANKINGS}, {ranking: [] for ranking in RANKINGS}
        for seed in seeds:
            shelf = make_shelf(seed=seed, **arguments)
            problem = Problem(**shelf)
            bound = solve(problem, "deterministic").upper_bound
            for ranking, settings in RANKINGS.items():
                plan, spent = timed(solve, problem, "deterministic", seed=seed, **settings)
                shares[ranking].append(deterministic_profit(shelf, plan.units) / bound)
                seconds[ranking].append(spent)
        rows.append(
            {"Products": name}
            | {r: f"{np.mean(shares[r]):.2%} ({min(shares[r]):.2%}), {np.mean(seconds[r]):.2f} s" for r in RANKINGS}
        )
    print_table("Deterministic model: mean share of the proven bound (worst seed), and CPU time", rows)


def share_of_default(sizes: list[int], seeds: range) -> None:
    rows = []
    for n in sizes:
        shares = {"greedy": [], "ml": []}
        for seed in seeds:
            shelf = make_shelf(n, seed, units_per_product=4)
            plans = {method: solve(Problem(**shelf), method=method) for method in ("auto", *shares)}
            earned = {method: simulate_profit(shelf, plan.units, 100_000 // n)[0] for method, plan in plans.items()}
            for method in shares:
                shares[method].append(earned[method] / earned["auto"])
        rows.append({"Products": f"{n:,}"} | {method: f"{np.mean(share):.2%}" for method, share in shares.items()})
    print_table("Stochastic model: simulated profit, as a share of the default method's", rows)


def regressors(n: int, seeds: range) -> None:
    r2: dict[str, dict[str, list[float]]] = {}
    for labels in ("tournament", "marginal"):
        for seed in seeds:
            options = Options("deterministic", "ml", seed=seed, ml_labels=labels)
            trials = score_products(Problem(**make_shelf(n, seed)), options, Clock(None)).trials
            found = {trial.name: trial.r2 for trial in trials if not trial.settings}
            for name, value in (found | {"the winner, tuned": max(trial.r2 for trial in trials)}).items():
                r2.setdefault(name, {}).setdefault(labels, []).append(value)
    rows = [
        {"Regressor": name} | {labels: f"{np.mean(values):.3f}" for labels, values in by_labels.items()}
        for name, by_labels in r2.items()
    ]
    print_table(f"Cross-validated R² at {n:,} products, by kind of label", rows)


def main() -> None:
    quick = argument_parser(__doc__).parse_args().quick
    small = Problem(**make_shelf(120, 0))
    first, again = (timed(solve, small, method="ml")[1] for _ in range(2))
    print(f"Loading and compiling: {first - again:.1f} s, not counted below.")
    seeds = range(1 if quick else 3)
    share_of_bound({"300, proportional": {"n": 300}} if quick else SHELVES, seeds)
    share_of_default([50] if quick else [50, 1_000], seeds)
    regressors(200 if quick else 10_000, seeds)


if __name__ == "__main__":
    main()
