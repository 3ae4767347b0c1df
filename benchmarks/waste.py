"""Shelf life in the stochastic model: the forecast against a simulator, the gain over ignoring it, and the speed."""

import itertools
from typing import NamedTuple

import numpy as np
from scipy import stats

from assortment import Problem, solve
from assortment.options import Options
from assortment.plan import Outcome
from assortment.problem import changed
from assortment.solvers.stochastic import auto, evaluate
from benchmarks.harness import argument_parser, print_table, timed
from benchmarks.reference.perishables import Played, play_perishables
from benchmarks.reference.shelves import make_shelf
from benchmarks.stochastic import FORMS, REAL, mean_and_worst

OPTIONS = Options()
PRODUCTS = 20
# In periods. A mixed shelf draws each product's from 0.5 to 8.
LIVES = {"0.5": 0.5, "1": 1.0, "10/7": 10 / 7, "2": 2.0, "2.7": 2.7, "4.2": 4.2, "8": 8.0, "mixed": None}
# Units a product, and the periods to play.
SPEEDS = {0.5: 100_000, 4: 40_000, 30: 15_000}
DELTAS, TRAFFIC_CVS, CASE_PACKS = (0.0, 0.6), (0.0, 0.2), (1, 2, 4, 6, 12)
# Waste as a share of the units delivered.
WASTE_BANDS = {"over 10%": (0.1, 1.1), "1% to 10%": (0.01, 0.1), "0.1% to 1%": (0.001, 0.01), "less": (0, 0.001)}


class Scored(NamedTuple):
    forecast: Outcome
    played: Played
    margin: float  # earned in the simulator, before waste and storage


class Result(NamedTuple):
    life: str
    speed: float
    aware: Scored  # the plan that knows the shelf life
    blind: Scored  # the plan that ignores it


def main():
    quick = argument_parser(__doc__).parse_args().quick
    shelves = list(family())[:: 13 if quick else 1]
    results = [compare(*entry, share=0.1 if quick else 1.0) for entry in shelves]
    profit_errors(results)
    waste_errors("Error of the forecast waste", results)
    gains(results)
    others = [compare(*entry, share=0.1 if quick else 1.0, geometric=True) for entry in shelves[::5]]
    profit_errors(others, " with geometric baskets", by_life=False)
    waste_errors("Error of the forecast waste with geometric baskets", others)
    search([shelf for *_, shelf in shelves[::3]], 2 if quick else 20)
    speed(1 if quick else 9)


def family():
    for seed, (life, units, delta, cv) in enumerate(itertools.product(LIVES, SPEEDS, DELTAS, TRAFFIC_CVS)):
        rng = np.random.default_rng([1, seed])
        form = FORMS[rng.integers(2)]
        shelf = make_shelf(PRODUCTS, seed, substitution=form, units_per_product=units, fill=1.5, delta=delta)
        shelf["shelf_life"] = LIVES[life] or 0.5 * 16 ** rng.random(PRODUCTS)
        shelf["waste_cost"] = shelf["margin"] * rng.uniform(0.5, 3, PRODUCTS)
        shelf["case_pack"] = rng.choice(CASE_PACKS, PRODUCTS)
        shelf["dispersion"] = rng.uniform(1, 3, PRODUCTS)
        yield life, units, shelf | {"traffic_cv": cv}


def compare(life, units_a_product, shelf, share, geometric=False):
    problem, scored = Problem(**shelf), []
    for known in (problem, changed(problem, shelf_life=np.inf)):
        units = solve(known).units
        played = play_perishables(shelf, units, int(share * SPEEDS[units_a_product]), geometric=geometric)
        scored.append(Scored(evaluate(problem, units, OPTIONS), played, problem.margin @ played.sales))
    return Result(life, units_a_product, *scored)


def profit_errors(results, note="", by_life=True):
    """A plan that ignores waste may earn next to nothing, so its error is a share of the margin on its sales."""
    rows = []
    for life in (*(dict.fromkeys(result.life for result in results) if by_life else ()), "all"):
        chosen = [result for result in results if life in ("all", result.life)]
        aware = [result.aware for result in chosen if result.aware.margin]
        blind = [result.blind for result in chosen]
        errors = [plan.forecast.profit / plan.played.profits.mean() - 1 for plan in aware]
        noise = [stats.sem(plan.played.profits) / plan.played.profits.mean() for plan in aware]
        of_margin = [(plan.forecast.profit - plan.played.profits.mean()) / plan.margin for plan in blind]
        rows.append(
            {
                "Life": life,
                "Shelves": len(chosen),
                "Left empty": len(chosen) - len(aware),
                "Plans that know the life": mean_and_worst(errors) if errors else "",
                "Within 3%": f"{(np.abs(errors) <= 0.03).sum()} of {len(errors)}",
                "Simulator's standard error": mean_and_worst(noise) if noise else "",
                "Plans that ignore it, as a share of margin": mean_and_worst(of_margin),
            }
        )
    print_table(f"Error of the forecast profit{note}, mean / worst", rows)


def waste_errors(title, results):
    """Of both plans. Where waste is rare, much of the error is the simulator's own noise."""
    plans = [plan for result in results for plan in (result.aware, result.blind)]
    by_product = [np.array([plan.forecast.waste, plan.played.waste, plan.played.sales]) for plan in plans]
    by_shelf, rows = np.array([figures.sum(axis=1) for figures in by_product]).T, []
    for name, (forecast, waste, sales) in {"Shelf": by_shelf, "Product": np.hstack(by_product)}.items():
        delivered = waste + sales
        for band, (low, high) in WASTE_BANDS.items():
            chosen = (delivered > 0) & (waste >= low * delivered) & (waste < high * delivered)
            if not (seen := chosen & (waste > 0)).any():
                continue
            errors, off = forecast[seen] / waste[seen] - 1, np.abs(forecast - waste)[chosen] / delivered[chosen]
            rows.append(
                {
                    "Of a": name,
                    "Deliveries wasted": band,
                    "Count": chosen.sum(),
                    "Error, mean / worst": mean_and_worst(errors, 1),
                    "Within 3%": f"{np.mean(np.abs(errors) <= 0.03):.0%}",
                    "Of their sum": f"{forecast[chosen].sum() / waste[chosen].sum() - 1:+.1%}",
                    "Worst, as a share of deliveries": f"{off.max():.2%}",
                }
            )
    print_table(title, rows)


def gains(results):
    rows = []
    for life in dict.fromkeys(result.life for result in results):
        row = {"Life": life}
        for units in SPEEDS:
            if chosen := [result for result in results if (result.life, result.speed) == (life, units)]:
                blind, aware = np.mean(
                    [(r.blind.played.profits.mean(), r.aware.played.profits.mean()) for r in chosen], 0
                )
                gain = f" ({aware / blind - 1:+.1%})" if blind > 0 else ""
                row[f"{units:g} units a product"] = f"{blind:,.1f} → {aware:,.1f}{gain}"
        rows.append(row)
    print_table("Mean simulated profit: ignoring the shelf life → knowing it", rows)


def search(shelves, effort):
    rows = []
    for fill_rate in (0.0, 0.8):
        behind, gaps = [], []
        for shelf in shelves:
            problem = Problem(**shelf, min_fill_rate=fill_rate)
            plan, longer = solve(problem), evaluate(problem, auto.solve(problem, OPTIONS, effort).units, OPTIONS)
            if longer.profit > 0:
                behind.append(max(1 - plan.profit / longer.profit, 0))
                gaps.append(1 - plan.profit / plan.upper_bound)
        rows.append(
            {
                "Fill rate": f"{fill_rate:.0%}",
                "Shelves not left empty": len(behind),
                "Behind, mean / worst": mean_and_worst(behind),
                "Proven gap, median": f"{np.median(gaps):.0%}",
            }
        )
    print_table(f"Against a search with {effort} times the work", rows)


def speed(seeds):
    rows = []
    for name, life in {"Keeps": np.inf, "0.5": 0.5, "1": 1.0, "10/7": 10 / 7, "8": 8.0, "52": 52.0}.items():
        row = {"Life": name}
        for units in (3, 500, 50_000):
            shelves = (make_shelf(100, seed, units_per_product=units, fill=1.0) | REAL for seed in range(seeds))
            problems = (Problem(**shelf, shelf_life=life, waste_cost=shelf["margin"]) for shelf in shelves)
            seconds = np.median([timed(auto.solve, problem, OPTIONS)[1] for problem in problems])
            row[f"{units:,} units a product"] = f"{1000 * seconds:.1f}"
        rows.append(row)
    print_table("Median CPU milliseconds to solve 100 products", rows)


if __name__ == "__main__":
    main()
