"""What a plan earns in the scenario model."""

import numpy as np

from assortment.arrays import Floats, Ints, Mask
from assortment.compiled import compiled
from assortment.options import Options
from assortment.plan import Outcome
from assortment.problem import Problem, violation
from assortment.solvers.core.demand import requests_if_carried
from assortment.solvers.core.diversion import gather, send
from assortment.solvers.scenario.traffic import Traffic, risk_weights, scenarios_of, visits_to_cover
from assortment.substitution import Substitution

# A fill rate may fall short by this much: a MILP solver's own tolerance, with room to spare.
FILL_TOLERANCE = 1e-7


def evaluate(problem: Problem, units: Ints, options: Options) -> Outcome:
    return evaluate_at(problem, units, options, scenarios_of(problem, options))[0]


def evaluate_at(problem: Problem, units: Ints, options: Options, traffic: Traffic) -> tuple[Outcome, Floats]:
    """The outcome over the given scenarios, and the profit in each."""
    earned, sales, requests, lost = _play(
        problem.margin, problem.demand, problem.delta, problem.alpha, problem.beta, units.astype(float), *traffic
    )
    profits = earned - problem.storage_cost @ units
    objective = float(risk_weights(traffic, options, profits) @ profits) - problem.cost_of_changes(units > 0)
    return Outcome(float(traffic.chance @ profits), objective, sales, requests, lost, np.zeros(problem.size)), profits


def shortfall(problem: Problem, units: Ints, outcome: Outcome) -> str:
    is_short = outcome.sales < (problem.min_fill_rate - FILL_TOLERANCE) * outcome.requests
    return "it leaves a product below the minimum fill rate" if is_short.any() else ""


def best_of(problem: Problem, options: Options, traffic: Traffic, *plans: Ints | None) -> Ints | None:
    """The best of the plans that keep all limits; of equals, the first."""
    best, most = None, 0.0
    for units in plans:
        if units is not None and not violation(problem, units):
            outcome = evaluate_at(problem, units, options, traffic)[0]
            if not shortfall(problem, units, outcome) and (best is None or outcome.objective > most + 1e-9 * abs(most)):
                best, most = units, outcome.objective
    return best


def fill_floor(problem: Problem, traffic: Traffic) -> Ints:
    """The stock that each product needs to meet the fill rate on its own demand alone.

    No plan does with less: second choices crowd into the busy periods, so they only lower a fill rate.
    """
    covered = visits_to_cover(traffic, problem.min_fill_rate - FILL_TOLERANCE)
    return problem.stock.covering(covered * problem.demand)


def least_stock(problem: Problem, carried: Mask, options: Options) -> Ints:
    return problem.stock.covering(problem.min_fill_rate * requests_if_carried(problem, carried))


@compiled
def _play(
    margin: Floats,
    demand: Floats,
    delta: float,
    alpha: Substitution,
    beta: Substitution,
    units: Floats,
    visits: Floats,
    chance: Floats,
) -> tuple[Floats, Floats, Floats, Floats]:
    n = len(units)
    earned, sales, requests, lost = np.zeros(len(visits)), np.zeros(n), np.zeros(n), np.zeros(n)
    missing, sold_out, served, served_overall = np.zeros(n), np.zeros(n), np.zeros(n), np.zeros(n)
    diverted, spilled, kept, mean_visits = np.zeros(n), np.zeros(n), np.zeros(n), 0.0
    for j in range(n):
        missing[j] = demand[j] * (units[j] == 0)
    send(alpha, delta, missing, diverted)
    for s in range(len(visits)):
        for j in range(n):
            sold_out[j] = max(visits[s] * demand[j] - units[j], 0.0) * (units[j] > 0)
        send(beta, delta, sold_out, spilled)
        for i in range(n):
            if units[i] > 0:
                first, second = visits[s] * demand[i], visits[s] * diverted[i] + spilled[i]
                left, sold = max(units[i] - first, 0.0), min(units[i], first + second)
                served[i] = left / second if second > left else 1.0
                served_overall[i] += chance[s] * visits[s] * served[i]
                earned[s] += margin[i] * sold
                sales[i] += chance[s] * sold
                requests[i] += chance[s] * (first + second)
        gather(beta, delta, served, kept)
        for j in range(n):
            lost[j] += chance[s] * sold_out[j] * max(1.0 - kept[j], 0.0)
        mean_visits += chance[s] * visits[s]
    gather(alpha, delta, served_overall, kept)
    for j in range(n):
        lost[j] += missing[j] * max(mean_visits - kept[j], 0.0)
    return earned, sales, requests, lost
