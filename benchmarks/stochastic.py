"""The stochastic model: its forecast, its distance to the best plan known, its gain over simpler plans, its speed."""

import itertools
import os
import subprocess
import sys
import tempfile

import numpy as np

from assortment import Problem, Rule, solve
from assortment.options import Options
from assortment.problem import changed
from assortment.solvers.group import solve_together
from assortment.solvers.stochastic import auto, evaluate, restock
from benchmarks.harness import argument_parser, print_table, timed
from benchmarks.reference.shelves import make_shelf, simulate_profit
from benchmarks.reference.shoppers import all_profits, play_baskets

OPTIONS = Options()
FORMS = ("proportional", "dense")
FILLS = {"tight": 0.3, "roomy": 1.2}
# Baskets and traffic as real sales have them.
REAL = {"dispersion": 1.5, "traffic_cv": 0.15}
FIRST_SOLVE = """
import time
from assortment import Problem, solve
start = time.process_time()
solve(Problem(margin=[1, 2, 3], demand=2, capacity=5, delta=0.5, current=[1, 0, 0]))
print(time.process_time() - start)
"""


def main():
    quick = argument_parser(__doc__).parse_args().quick
    solve(Problem(**make_shelf(20, 0), current=np.ones(20), min_fill_rate=0.5), risk_aversion=0.5)
    shoppers = 1e5 if quick else 1e6
    grid({15: 1} if quick else {15: 3, 50: 2, 200: 1, 1000: 1}, 5 if quick else 100, shoppers)
    tiny_shelves(5 if quick else 100)
    harder_forecasts(shoppers)
    bad_periods(shoppers)
    speed(quick)
    if not quick:
        with tempfile.TemporaryDirectory() as empty:
            seconds = subprocess.check_output(
                [sys.executable, "-c", FIRST_SOLVE], env=os.environ | {"NUMBA_CACHE_DIR": empty}
            )
        print(f"\nCompiling, once after installation: {float(seconds):.0f} s")


def grid(seeds_by_size, effort, shoppers):
    """Every plan is scored by the simulator, and the plans of one shelf meet the same shoppers."""
    results, seeds = [], itertools.count()
    for n, count in seeds_by_size.items():
        for units, fill, form, _ in itertools.product((0.3, 3, 20), FILLS, FORMS, range(count)):
            # The longer search of a large dense shelf takes half a minute, so only one of them is run.
            if n >= 1000 and form == "dense" and (units, fill) != (3, "tight"):
                continue
            shelf = make_shelf(n, next(seeds), substitution=form, units_per_product=units, fill=FILLS[fill])
            results.append({"n": n, "units": units, "fill": fill} | compare(shelf, effort, shoppers))

    def column(name, **where):
        return np.array([result[name] for result in results if where.items() <= result.items()])

    print_table(
        "Forecast and distance to the best plan known",
        (
            {
                "Products": f"{n:,}",
                "Shelves": len(column("error", n=n)),
                "Forecast error, mean / worst": mean_and_worst(column("error", n=n)),
                "Simulator's standard error": f"{column('noise', n=n).mean():.2%}",
                "Behind the longer search, mean / worst": mean_and_worst(column("behind", n=n), 3),
                "Its time": f"× {np.median(column('longer', n=n)):.0f}",
                "Proven gap, mean": f"{column('gap', n=n).mean():.0%}",
            }
            for n in seeds_by_size
        ),
    )
    print_table(
        "Gain in simulated profit: mean (least to most)",
        (
            {"Units a product": units, "Shelf": fill}
            | {
                f"Over {rival}": "{:+.1%} ({:+.1%} to {:+.1%})".format(
                    *(figure(column(rival, units=units, fill=fill)) for figure in (np.mean, np.min, np.max))
                )
                for rival in ("top sellers", "newsvendor", "deterministic plan")
            }
            for units, fill in itertools.product((0.3, 3, 20), FILLS)
        ),
    )


def compare(shelf, effort, shoppers):
    problem = Problem(**shelf)
    periods = int(shoppers / problem.first_choice.sum())
    (units, bound, *_), seconds = timed(auto.solve, problem, OPTIONS)
    longer, longer_seconds = timed(auto.solve, problem, OPTIONS, effort)
    forecast = evaluate(problem, units, OPTIONS).profit
    profit, noise = simulate_profit(shelf, units, periods)

    def simulated(other):
        return profit if (other == units).all() else simulate_profit(shelf, other, periods)[0]

    return {
        "error": forecast / profit - 1,
        "noise": noise / profit,
        "behind": max(1 - profit / simulated(longer.units), 0),
        "longer": longer_seconds / seconds,
        "gap": 1 - forecast / bound,
        "top sellers": profit / simulated(top_sellers(problem)) - 1,
        "newsvendor": profit / simulated(solve(changed(problem, delta=0)).units) - 1,
        "deterministic plan": profit / simulated(solve(problem, "deterministic", time_limit=1).units) - 1,
    }


def top_sellers(problem):
    """By falling demand while there is room, each with its mean demand, or more if the shelf holds more."""
    need = np.maximum(np.ceil(problem.first_choice), problem.min_stock)
    need = np.floor(need * max(problem.capacity / (problem.space @ need), 1)).astype(int)
    units, room = np.zeros(problem.size, int), problem.capacity
    for i in np.argsort(-problem.demand):
        if problem.space[i] * need[i] <= room:
            units[i], room = need[i], room - problem.space[i] * need[i]
    return units


def tiny_shelves(count):
    """Against the exact expected profit of every plan that fits."""
    behind, errors = [], []
    for seed in range(count):
        shelf = make_shelf(4, seed, substitution=FORMS[seed % 2], units_per_product=(0.3, 1, 3)[seed % 3], fill=0.7)
        shelf["capacity"] = min(shelf["capacity"], 30 * shelf["space"].min())
        profits = all_profits(shelf, (shelf["capacity"] / shelf["space"] + 1e-9).astype(int))
        plans = np.indices(profits.shape).reshape(4, -1).T
        fits = plans @ shelf["space"] <= shelf["capacity"] * (1 + 1e-9)
        best = profits.ravel()[fits & ((plans == 0) | (plans >= shelf["min_units"])).all(axis=1)].max()
        if best > 0:
            plan = solve(Problem(**shelf))
            behind.append(1 - profits[tuple(plan.units)] / best)
            errors.append(plan.profit / profits[tuple(plan.units)] - 1)
    row = {
        "Forecast error, mean / worst": mean_and_worst(errors),
        "Behind the best, mean / worst": mean_and_worst(behind, 3),
    }
    print_table("Four products, against enumeration", [{"Shelves": len(behind)} | row])


def harder_forecasts(shoppers):
    twins = 0.9 * np.eye(30)[np.arange(30) ^ 1]
    cases = {
        "δ = 1": ({"delta": 1.0, "fill": 0.8}, {}),
        "δ = 1, shelf a tenth of the need": ({"delta": 1.0, "fill": 0.1}, {}),
        "Traffic varies by 30%": ({"fill": 0.8}, {"traffic_cv": 0.3}),
        "Dispersion 1 to 4": ({"fill": 0.8}, {"dispersion": np.linspace(1, 4, 30)}),
        "β random, α not": ({"fill": 0.8}, {"stockout_substitution": "random"}),
        "δ = 1, 90% go to one twin": ({"delta": 1.0, "fill": 1.0}, {"substitution": twins}),
    }
    rows = []
    for name, (arguments, extras) in cases.items():
        errors, noise = [], []
        for seed, (units, form) in enumerate(itertools.product((1, 5, 20), FORMS)):
            shelf = make_shelf(30, seed, substitution=form, units_per_product=units, **arguments) | extras
            plan = solve(Problem(**shelf))
            profits = play_baskets(
                shelf, plan.units, int(shoppers / 30 / units * (4 if "traffic_cv" in extras else 1))
            )[0]
            errors.append(plan.profit / profits.mean() - 1)
            noise.append(profits.std() / profits.mean() / len(profits) ** 0.5)
        rows.append(
            {
                "30 products": name,
                "Forecast error, mean / worst": mean_and_worst(errors),
                "Simulator's standard error": f"{np.mean(noise):.2%}",
            }
        )
    print_table("Harder forecasts", rows)


def bad_periods(shoppers):
    rows = []
    for units in (0.3, 3, 20):
        errors = {0.1: [], 0.02: [], 0.0: []}
        for seed, (fill, cv) in enumerate(itertools.product(FILLS.values(), (0.0, 0.2))):
            shelf = make_shelf(30, seed, units_per_product=units, fill=fill) | {"traffic_cv": cv}
            problem = Problem(**shelf)
            stock = solve(problem, risk_aversion=0.5).units
            profits = np.sort(play_baskets(shelf, stock, int(shoppers / 100))[0])
            for tail, found in errors.items():
                forecast = evaluate(problem, stock, Options(risk_aversion=1.0, risk_tail=tail)).objective
                found.append((forecast - profits[: int(len(profits) * (tail or 1 / 500))].mean()) / profits.mean())
        rows.append(
            {"Units a product": units} | {f"risk_tail {tail:g}": mean_and_worst(e, 1) for tail, e in errors.items()}
        )
    print_table("Error of CVaR as a share of mean profit, mean / worst", rows)


def speed(quick):
    shelves = {
        "100 products": (100, {"units_per_product": 3}, REAL),
        "100, max_changes": (100, {"units_per_product": 3}, REAL),
        "100, four rules": (100, {"units_per_product": 3}, REAL),
        "100, fill rate 90%": (100, {"units_per_product": 3}, REAL | {"min_fill_rate": 0.9}),
        "100, selling 500 each": (100, {"units_per_product": 500}, REAL),
        "100, selling 50,000 each": (100, {"units_per_product": 50_000}, REAL),
        "1,500 slow sellers, room for 60": (1500, {"units_per_product": 0.1, "fill": 0.03}, REAL),
        "200, Poisson": (200, {}, {}),
        "200, Poisson, dense": (200, {"substitution": "dense"}, {}),
        "10,000, Poisson": (10_000, {}, {}),
    }
    rows = []
    for name, (n, arguments, extras) in shelves.items():
        times = []
        for seed in range(1 if quick else 9):
            problem = Problem(**make_shelf(n, seed, **arguments), **extras)
            if "changes" in name or "rules" in name:
                problem = with_rules(problem, seed, 1 if "changes" in name else 4)
            solution, seconds = timed(auto.solve, problem, OPTIONS)
            units = solution.units
            calls = (
                (restock, problem, units > 0, OPTIONS),
                (evaluate, problem, units, OPTIONS),
            )
            times.append([seconds, *(timed(*call)[1] for call in calls)])
        medians = (f"{1000 * seconds:,.2f}" for seconds in np.median(times, axis=0))
        rows.append({"Shelf": name} | dict(zip(("Solve", "Restock", "Evaluate"), medians, strict=True)))
    print_table("Median CPU milliseconds", rows)

    rows, rng = [], np.random.default_rng(0)
    for count in (5,) if quick else (20, 100, 500):
        typical = Problem(**make_shelf(100, 0, units_per_product=3), **REAL)
        stores = [
            changed(
                typical, demand=size * typical.demand * rng.lognormal(0, 0.4, 100), capacity=size * typical.capacity
            )
            for size in rng.uniform(0.7, 1.5, count)
        ]
        rows.append({"Stores": count, "CPU seconds": f"{timed(solve_together, stores, OPTIONS)[1]:.1f}"})
    print_table("One range of 100 products for a group", rows)


def with_rules(problem, seed, count):
    """Today's range is the plan for margins that were somewhat different."""
    rng = np.random.default_rng(seed)
    current = solve(changed(problem, margin=problem.margin * rng.lognormal(0, 0.4, problem.size))).units > 0
    brand = rng.integers(4, size=problem.size)
    rules = [
        Rule("max_changes", 10),
        Rule("must_carry", products=np.argsort(-problem.demand)[:3]),
        Rule("min_space_share", 0.3, brand == 0),
        Rule("max_products", int((current & (brand == 1)).sum()) - 1, brand == 1),
    ]
    return changed(problem, current=current, rules=rules[:count])


def mean_and_worst(shares, digits=2):
    return f"{np.abs(shares).mean():.{digits}%} / {np.abs(shares).max():.{digits}%}"


if __name__ == "__main__":
    main()
