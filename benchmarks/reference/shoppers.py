"""Two more judges of the stochastic model that share no code with the product.

`all_profits` is exact, for every plan of a tiny shelf at once. `play_baskets` is `simulate_profit` with baskets of
several units and a separate β, and returns each period's profit. Shelves are dicts, as in `shelves`.
"""

import numba
import numpy as np
from scipy import stats

from benchmarks.reference.shelves import substitution_matrix


def all_profits(shelf, most):
    """Expected profit for every stock from 0 to `most` units of each product, as an array with one axis a product.

    It follows the Markov chain of the stock backwards: with k shoppers to come, the first one buys or leaves.
    """
    own = shelf["visits"] * shelf["demand"]
    stock = np.indices(np.add(most, 1), sparse=True)
    second = shelf["delta"] * own[:, None] * substitution_matrix(shelf)
    buys = [
        (own[i] + sum(second[j, i] * (stock[j] == 0) for j in range(len(own)))) * (stock[i] > 0) / own.sum()
        for i in range(len(own))
    ]
    cv = shelf.get("traffic_cv", 0.0)
    shoppers = stats.nbinom(cv**-2, 1 / (1 + own.sum() * cv**2)) if cv else stats.poisson(own.sum())
    earned, profit = np.zeros(np.add(most, 1)), 0.0
    for chance in shoppers.pmf(np.arange(1, shoppers.isf(1e-9) + 2)):
        earned = earned + sum(
            buy * (margin + np.roll(earned, 1, i) - earned)
            for i, (buy, margin) in enumerate(zip(buys, shelf["margin"], strict=True))
        )
        profit = profit + chance * earned
    return profit - sum(cost * units for cost, units in zip(shelf["storage_cost"], stock, strict=True))


def play_baskets(shelf, units, periods, seed=0):
    """Each period's profit, and each product's mean sales and requests.

    Basket sizes are geometric, with the shelf's `dispersion`. A shopper takes what there is of her first choice,
    and with chance δ asks one other product for the rest.
    """
    size = (np.broadcast_to(shelf.get("dispersion", 1.0), len(units)) + 1) / 2
    alpha = substitution_matrix(shelf)
    beta = substitution_matrix(shelf | {"substitution": shelf.get("stockout_substitution", shelf["substitution"])})
    second = shelf["delta"] * np.cumsum(np.where(units[:, None] > 0, beta, alpha), axis=1)
    first = np.cumsum(shelf["visits"] * shelf["demand"] / size)
    earned, sales, requests = _play(
        first, second, size, shelf["margin"], units, periods, seed, shelf.get("traffic_cv", 0.0)
    )
    return earned - shelf["storage_cost"] @ units, sales / periods, requests / periods


@numba.njit
def _play(first, second, size, margin, units, periods, seed, traffic_cv):
    np.random.seed(seed)
    earned, sales, requests = np.zeros(periods), np.zeros(len(units)), np.zeros(len(units))
    for period in range(periods):
        stock = units.copy()
        busy = np.random.gamma(traffic_cv**-2, traffic_cv**2) if traffic_cv > 0 else 1.0
        for _ in range(np.random.poisson(first[-1] * busy)):
            product = np.searchsorted(first, np.random.random() * first[-1])
            wanted = np.random.geometric(1 / size[product])
            for _ in range(2):
                taken = min(wanted, stock[product])
                requests[product] += wanted
                sales[product] += taken
                stock[product] -= taken
                earned[period] += margin[product] * taken
                wanted -= taken
                product = np.searchsorted(second[product], np.random.random()) if wanted else len(units)
                if product == len(units):
                    break
    return earned, sales, requests
