"""A fixed number of features a product. The paper's n columns of α are summed up as flows in and out."""

import numpy as np

from assortment.arrays import Floats
from assortment.problem import Problem
from assortment.solvers.core.demand import requests_if_carried
from assortment.solvers.ranking.equilibrium import equilibrium, profit_density


def product_features(problem: Problem) -> Floats:
    """One row a product. Flows are measured on the range that plain profit density would carry."""
    own, alpha = problem.first_choice, problem.alpha
    density = profit_density(problem, own)
    ranking = np.argsort(-density, kind="stable")
    rules = problem.constraints
    likely = rules.required.copy()
    likely[equilibrium(problem, ranking[((density > 0) & rules.allowed & ~rules.required)[ranking]])] = True

    requests = requests_if_carried(problem, likely)
    stock = problem.stock.covering(requests)
    leaving_per_space = problem.delta * own / problem.stock.space_of(stock)
    features = {
        "own demand": np.log1p(own),
        "diverted demand": np.log1p(np.maximum(requests - own, 0.0)),
        "margin": problem.margin,
        "unit space": np.log(problem.space),
        "storage cost": problem.storage_cost,
        "least stock": np.log(problem.min_stock),
        "share of the stock sold": requests / stock,
        "profit density": density,
        "profit density with diverted demand": profit_density(problem, requests),
        "sales that would move elsewhere": leaving_per_space * alpha.onward(likely.astype(np.float64)),
        "margin that would move elsewhere": leaving_per_space * alpha.onward(likely * problem.margin),
        "space that would move elsewhere": leaving_per_space * alpha.onward(likely * problem.space),
    }
    return np.column_stack(list(features.values()))
