"""The scenario model in plain loops and by enumeration, sharing only the drawn traffic with the library."""

import numpy as np

from assortment import Problem
from assortment.options import Options
from assortment.solvers.scenario.traffic import scenarios_of
from tiny_shelves import changes_charged, fitting_plans, obeying, tiny_shelf


def random_case(seed, most_rules=3, n=4, scenarios=25):
    """A tiny shelf with any of the model's features, and options to go with it."""
    shelf, rng = tiny_shelf(seed, most_rules, n), np.random.default_rng([seed, 1])

    def matrix():
        rates = rng.random((n, n)) ** 3 * (1 - np.eye(n))
        return rates / rates.sum(axis=1, keepdims=True) * rng.uniform(0.7, 1, (n, 1))

    shelf["substitution"] = ["proportional", "random", matrix()][rng.integers(3)]
    shelf["stockout_substitution"] = [None, None, "random", matrix()][rng.integers(4)]
    shelf["traffic_cv"] = rng.choice([0, 0.4])
    shelf["min_fill_rate"] = rng.choice([0, 0, 0.6, 0.9])
    risk = {"risk_aversion": rng.choice([0, 0, 0.5, 1]), "risk_tail": rng.choice([0, 0.13, 0.5])}
    return shelf, Options("scenario", seed=seed, scenarios=scenarios, **risk)


def written_out(rule, demand):
    if not isinstance(rule, str):
        return rule
    weights = np.array([demand if rule == "proportional" else np.ones(len(demand))] * len(demand))
    np.fill_diagonal(weights, 0)
    return weights / np.maximum(weights.sum(axis=1, keepdims=True), 1e-300)


def play(shelf, options, plans):
    """For each row of `plans`: mean profit, objective, and each product's mean sales and requests."""
    n, demand = plans.shape[1], shelf["demand"]
    alpha, beta = written_out(shelf["substitution"], demand), shelf["stockout_substitution"]
    beta = alpha if beta is None else written_out(beta, demand)
    profits, sales, requests = [], 0.0, 0.0
    for visits, chance in zip(*scenarios_of(Problem(**shelf), options), strict=True):
        asked = np.zeros(plans.shape)
        for i in range(n):
            asked[:, i] = visits * demand[i]
            for j in range(n):
                unmet = np.maximum(visits * demand[j] - plans[:, j], 0)
                asked[:, i] += shelf["delta"] * unmet * np.where(plans[:, j] > 0, beta[j, i], alpha[j, i])
        sold = np.minimum(asked, plans)
        sales, requests = sales + chance * sold, requests + chance * asked * (plans > 0)
        profits += [sold @ shelf["margin"] - plans @ shelf["storage_cost"]] * round(chance * options.scenarios)
    profits = np.sort(profits, axis=0)
    bad_periods = max(options.risk_tail * options.scenarios, 1)
    counted = np.clip(bad_periods - np.arange(options.scenarios), 0, 1)
    blend = (1 - options.risk_aversion) * profits.mean(axis=0) + options.risk_aversion * counted @ profits / bad_periods
    return profits.mean(axis=0), blend - changes_charged(shelf, plans), sales, requests


def allowed_plans(shelf, options):
    """Every plan within all limits, and its objective."""
    plans = obeying(shelf, fitting_plans(shelf), shelf["rules"])
    _, objective, sales, requests = play(shelf, options, plans)
    fills = (sales >= (shelf["min_fill_rate"] - 1e-9) * requests).all(axis=1)
    return plans[fills], objective[fills]
