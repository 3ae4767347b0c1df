"""The scenario model: the method auto beside the MILP, auto at size, what risk options cost, and the three studies."""

import numpy as np
import pandas as pd

from assortment import Problem, Rule, solve
from assortment.options import Options
from assortment.solvers.pulp_backend import maximise
from assortment.solvers.scenario.formulation import Formulation
from assortment.solvers.scenario.model import evaluate_at
from assortment.solvers.scenario.rounds import FIRST_BANDS
from assortment.solvers.scenario.traffic import band_starts, scenarios_of
from assortment.studies import trials
from benchmarks.harness import argument_parser, print_table, timed
from benchmarks.reference.shelves import make_shelf

SHELVES = {
    "tight": {},
    "roomy, dense α": {"fill": 0.9, "substitution": "dense"},
    "2 units a product": {"units_per_product": 2},
}


def span(values, form):
    low, high = format(min(values), form), format(max(values), form)
    return low if low == high else f"{low} to {high}"


def cold_milp(problem, options):
    """The gap that the MILP proves by itself, with no plan to start from, when told to stop below 1%."""
    traffic = scenarios_of(problem, options)
    model = Formulation(problem, options, traffic, band_starts(traffic, traffic.chance, FIRST_BANDS))
    found = maximise(model.milp, model.objective, model.units, options, gap=0.009)
    return 1 - evaluate_at(problem, found.units, options, traffic)[0].profit / found.bound


def beside_the_milp(n, seeds):
    for name, kind in SHELVES.items():
        runs = []
        for seed in seeds:
            problem = Problem(**make_shelf(n, seed, **kind))
            fast, fast_seconds = timed(solve, problem, "scenario")
            exact, seconds = timed(solve, problem, "scenario", "milp")
            cold_gap, cold_seconds = timed(cold_milp, problem, Options("scenario", time_limit=60))
            share, ratio = fast.profit / exact.profit, seconds / fast_seconds
            runs.append((exact.gap, seconds, share, 1000 * fast_seconds, ratio, cold_gap, cold_seconds))
        forms = {"milp: gap": ".2%", "milp: s": ".1f", "auto / milp profit": ".2%", "auto: ms": ".0f"}
        forms |= {"Times faster": ".0f", "MILP alone: gap": ".2%", "MILP alone: s": ".1f"}
        columns = zip(forms.items(), zip(*runs, strict=True), strict=True)
        yield {"Shelf": name} | {title: span(values, form) for (title, form), values in columns}


def at_size(sizes, seeds):
    for n in sizes:
        brand = np.arange(n) % 4
        rules = [Rule("min_space_share", 0.35, brand == 0), Rule("min_demand_coverage", 0.6)]
        row = {"Products": f"{n:,}"}
        for name, volume, limits in (
            ("20 units a product", 20, {}),
            ("50,000 units a product", 50_000, {}),
            ("Three rules", 20, {"rules": rules, "max_products": n * 2 // 5}),
            ("Fill rate 95%", 20, {"min_fill_rate": 0.95}),
        ):
            shelves = [Problem(**make_shelf(n, seed, units_per_product=volume), **limits) for seed in seeds]
            plans, seconds = zip(*(timed(solve, problem, "scenario") for problem in shelves), strict=True)
            row[name] = f"{np.mean(seconds):.2f} s, {max(plan.gap for plan in plans):.2%}"
        yield row


def uncertain_shelf(seed, **arguments):
    """A roomy shelf of perishables, whose stock costs a third of its margin, in a store whose traffic varies."""
    shelf = make_shelf(40, seed, fill=1.0)
    return Problem(**shelf | {"storage_cost": shelf["margin"] / 3, "traffic_cv": 0.2} | arguments)


def trade_offs(seeds):
    """Plans are made for 500 scenarios and scored on 20,000 others."""
    choices = {
        "None": ({}, {}),
        "risk_aversion 0.5": ({}, {"risk_aversion": 0.5}),
        "risk_aversion 1": ({}, {"risk_aversion": 1}),
        "risk_aversion 1, risk_tail 0": ({}, {"risk_aversion": 1, "risk_tail": 0}),
        "min_fill_rate 0.9": ({"min_fill_rate": 0.9}, {}),
        "min_fill_rate 0.98": ({"min_fill_rate": 0.98}, {}),
    }
    scoring, neutral = Options("scenario", seed=1, scenarios=20_000, risk_aversion=1), None
    for name, (limits, risk) in choices.items():
        scores = []
        for seed in seeds:
            problem = uncertain_shelf(seed, **limits)
            units, traffic = solve(problem, "scenario", **risk).units, scenarios_of(problem, scoring)
            outcome, profits = evaluate_at(problem, units, scoring, traffic)
            first_percentile = profits[np.searchsorted(np.cumsum(traffic.chance), 0.01)]
            lowest_fill = (outcome.sales[units > 0] / outcome.requests[units > 0]).min()
            scores.append((outcome.profit, outcome.objective, first_percentile, lowest_fill, (units > 0).sum()))
        mean, tail, rare, fill, products = np.mean(scores, axis=0)
        neutral = neutral or mean
        money = {"Mean profit": mean, "Worst 10% of periods": tail, "1st percentile": rare}
        yield (
            {"Option": name}
            | {title: f"{100 * amount / neutral:.1f}" for title, amount in money.items()}
            | {"Lowest fill rate": f"{fill:.0%}", "Products": f"{products:.0f}"}
        )


def print_studies():
    problem, options = uncertain_shelf(0), Options("scenario")
    print_table(
        "Stability",
        (
            {
                "Scenarios": scenarios,
                "Forecast profit": span(draws.forecast_profit, ".1f"),
                "Share of the reference": span(draws.expected_profit / draws.reference_profit, ".2%"),
            }
            for scenarios, draws in pd.DataFrame(trials.stability(problem, options)).groupby("scenarios")
            if scenarios in (2, 10, 100, 500)
        ),
    )
    print_table(
        "Foresight",
        (
            {
                "Scenarios": row["scenarios"],
                "Share of the best plans with foresight": f"{row['expected_profit'] / row['foresight_profit']:.1%}",
                "Share of the proven bound": f"{row['expected_profit'] / row['foresight_bound']:.1%}",
            }
            for row in trials.foresight(problem, options)
        ),
    )
    print_table(
        "Traffic: profit (lost units)",
        (
            {"Percentile": percentile, "Visits": f"{rows.visits.iloc[0]:.0f}"}
            | {f"{row.model} plan": f"{row.profit:.0f} ({row.lost_sales:.0f})" for row in rows.itertuples()}
            for percentile, rows in pd.DataFrame(trials.traffic(problem, options)).groupby("percentile")
            if percentile in (5, 25, 50, 75, 95)
        ),
    )


def main():
    quick = argument_parser(__doc__).parse_args().quick
    seeds, n = (range(1), 10) if quick else (range(3), 40)
    _, seconds = timed(solve, Problem(**make_shelf(5, 0)), "scenario")
    print(f"First call, which compiles or loads the compiled code: {seconds:.1f} s")
    print_table(f"{n} products, 500 scenarios, {len(seeds)} seeds", beside_the_milp(n, seeds))
    print_table("auto: mean time, largest proven gap", at_size([100] if quick else [100, 1000, 10_000], seeds[:2]))
    print_table("Risk and fill rate (mean profit with no option = 100)", trade_offs(seeds))
    if not quick:
        print_studies()


if __name__ == "__main__":
    main()
