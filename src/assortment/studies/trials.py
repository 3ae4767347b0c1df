"""The studies of one shelf. Each yields a row a trial; all plans come from the method auto."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from assortment.dispatch import solve_with
from assortment.models import MODELS
from assortment.options import Options
from assortment.plan import Plan
from assortment.problem import Problem, changed
from assortment.solvers import scenario, stochastic
from assortment.solvers.scenario.auto import solve_at
from assortment.solvers.scenario.model import evaluate_at
from assortment.solvers.scenario.traffic import certain, scenarios_of

Row = dict[str, Any]

# So many scenarios stand for the distribution itself.
REFERENCE_SCENARIOS = 20_000
STABILITY_SCENARIOS, DRAWS = (2, 5, 10, 20, 50, 100, 200, 500, 1000), 5
FORESIGHT_SCENARIOS = (10, 50, 500)
PERCENTILES = (1, 5, 10, 25, 50, 75, 90, 95, 99)


def stability(problem: Problem, options: Options) -> Iterator[Row]:
    """How far the plan and its profit depend on which scenarios happen to be drawn."""
    truth = _drawing(options, REFERENCE_SCENARIOS)
    reference = solve_with(problem, truth)
    if trouble := _trouble(reference):
        yield trouble
        return
    for scenarios in STABILITY_SCENARIOS:
        for draw in range(1, DRAWS + 1):
            plan = solve_with(problem, _drawing(options, scenarios, draw))
            yield {"scenarios": scenarios, "draw": draw} | (
                _trouble(plan)
                or {
                    "forecast_profit": plan.profit,
                    "expected_profit": scenario.evaluate(problem, plan.units, truth).profit,
                    "reference_profit": reference.profit,
                    "products": int((plan.units > 0).sum()),
                    "products_changed": int(((plan.units > 0) != (reference.units > 0)).sum()),
                    "units_changed": int(np.abs(plan.units - reference.units).sum()),
                }
            )


def foresight(problem: Problem, options: Options) -> Iterator[Row]:
    """The plan's profit beside that of a planner who learns each period's traffic before stocking the shelf."""
    # A fill rate holds on average and not in every period, so it must not bind the seer, or she would be no bound.
    unbound, neutral = changed(problem, min_fill_rate=0.0), replace(options, risk_aversion=0.0)
    for scenarios in FORESIGHT_SCENARIOS:
        drawing = _drawing(options, scenarios)
        plan = solve_with(problem, drawing)
        if trouble := _trouble(plan):
            yield {"scenarios": scenarios} | trouble
            continue
        traffic = scenarios_of(problem, drawing)
        found, proven = evaluate_at(problem, plan.units, drawing, traffic)[1], np.full(len(traffic.visits), np.nan)
        for s, visits in enumerate(traffic.visits):
            seen = solve_at(unbound, neutral, certain(visits))
            if seen.units is not None:
                found[s] = max(found[s], evaluate_at(unbound, seen.units, neutral, certain(visits))[0].profit)
                proven[s] = seen.bound
        bound = float(traffic.chance @ np.maximum(proven, found))
        yield {
            "scenarios": scenarios,
            "expected_profit": plan.profit,
            "foresight_profit": float(traffic.chance @ found),
            "foresight_bound": None if np.isnan(bound) else bound,
        }


def traffic(problem: Problem, options: Options) -> Iterator[Row]:
    """What each model's plan earns and loses when the period turns out quiet or busy."""
    neutral = replace(options, method="auto", risk_aversion=0.0)
    visits, chance = scenarios_of(problem, _drawing(options, REFERENCE_SCENARIOS))
    levels = visits[np.searchsorted(np.cumsum(chance), np.array(PERCENTILES) / 100)].tolist()
    for model in ("deterministic", "scenario", "stochastic"):
        aversion = options.risk_aversion if MODELS[model].stockouts else 0.0
        plan = solve_with(problem, replace(neutral, model=model, risk_aversion=aversion))
        for percentile, level in zip(PERCENTILES, levels, strict=True):
            trial = {"model": model, "percentile": percentile, "visits": level}
            if trouble := _trouble(plan):
                yield trial | trouble
                continue
            known = evaluate_at(problem, plan.units, neutral, certain(level))[0]
            random = stochastic.evaluate(changed(problem, visits=level, traffic_cv=0.0), plan.units, neutral)
            yield trial | {
                "profit": known.profit,
                "lost_sales": float(known.lost.sum()),
                "profit_with_random_demand": random.profit,
                "lost_sales_with_random_demand": float(random.lost.sum()),
            }


def _drawing(options: Options, scenarios: int, draw: int = 0) -> Options:
    return replace(options, model="scenario", method="auto", scenarios=scenarios, seed=(options.seed + draw) % 2**32)


def _trouble(plan: Plan) -> Row:
    return {"message": plan.message} if plan.status in ("infeasible", "failed") else {}
