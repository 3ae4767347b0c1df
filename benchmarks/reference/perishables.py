"""Shoppers one by one at a shelf whose stock expires. It shares no code with the product.

Each period begins with a delivery that fills the shelf. Every delivery keeps its date, the oldest sells first, and a
unit goes in the bin at the instant that its life ends. Shelves are dicts, as in `shelves`.
"""

from typing import NamedTuple

import numba
import numpy as np

from benchmarks.reference.shelves import substitution_matrix

# Periods played before the count begins, so that the stock has all ages.
WARM_UP = 200


class Played(NamedTuple):
    profits: np.ndarray  # of each period
    sales: np.ndarray  # these three are each product's mean in a period
    waste: np.ndarray
    requests: np.ndarray


def play_perishables(shelf, units, periods, seed=0, geometric=False):
    """A shopper takes what there is of her first choice, and with chance δ asks one other product for the rest.

    Basket sizes are logarithmic, which makes demand negative binomial, or else geometric with the same `dispersion`.
    Plans played with one seed meet the same shoppers.
    """
    units = np.asarray(units, np.int64)
    defaults = {"dispersion": 1.0, "shelf_life": np.inf, "waste_cost": 0.0, "storage_cost": 0.0, "margin": 0.0}
    dispersion, life, waste_cost, storage_cost, margin = (
        np.full(len(units), shelf.get(name, default), float) for name, default in defaults.items()
    )
    lumpy = np.maximum(dispersion, 1 + 1e-9)
    size = (dispersion + 1) / 2 if geometric else (lumpy - 1) / np.log(lumpy)
    alpha = substitution_matrix(shelf)
    beta = substitution_matrix(shelf | {"substitution": shelf.get("stockout_substitution", shelf["substitution"])})
    first = np.cumsum(shelf["visits"] * shelf["demand"] / size)
    second = shelf["delta"] * np.cumsum(np.where(units[:, None] > 0, beta, alpha), axis=1)
    shoppers = (first, second, dispersion, geometric, float(shelf.get("traffic_cv", 0.0)))
    earned, totals = _play(shoppers, units, life, margin, waste_cost, periods, seed)
    return Played(earned - storage_cost @ units, *totals / periods)


@numba.njit(cache=True)
def _play(shoppers, units, life, margin, waste_cost, periods, seed):
    first, second, dispersion, geometric, traffic_cv = shoppers
    np.random.seed(seed)
    n = len(units)
    # Each product's deliveries, in a ring by their period. One that keeps has no need of dates.
    ring = int(np.where(np.isfinite(life), life, 0.0).max()) + 2
    left, oldest, stock = np.zeros((n, ring), np.int64), np.zeros(n, np.int64), np.zeros(n, np.int64)
    earned, totals = np.zeros(WARM_UP + periods), np.zeros((3, n))
    sales, waste, requests = totals[0], totals[1], totals[2]

    def throw_away(i, period, time):
        while oldest[i] <= period and period - oldest[i] + time >= life[i]:
            expired, left[i, oldest[i] % ring] = left[i, oldest[i] % ring], 0
            stock[i] -= expired
            waste[i] += expired
            earned[period] -= waste_cost[i] * expired
            oldest[i] += 1

    def sell(i, wanted, period):
        taken = min(wanted, stock[i])
        stock[i] -= taken
        requests[i] += wanted
        sales[i] += taken
        earned[period] += margin[i] * taken
        owed, delivery = taken, oldest[i]
        while owed and life[i] < np.inf:
            part = min(owed, left[i, delivery % ring])
            left[i, delivery % ring] -= part
            owed, delivery = owed - part, delivery + 1
        return taken

    for period in range(WARM_UP + periods):
        if period == WARM_UP:
            totals[:] = 0
        for i in range(n):
            left[i, period % ring], stock[i] = units[i] - stock[i], units[i]
        rate = first[-1] * (np.random.gamma(traffic_cv**-2, traffic_cv**2) if traffic_cv > 0 else 1.0)
        time = np.random.exponential(1.0) / rate
        while time < 1:
            product, turn = np.searchsorted(first, np.random.random() * first[-1]), np.random.random()
            wanted = _basket(dispersion[product], geometric)
            for _ in range(2):
                throw_away(product, period, time)
                wanted -= sell(product, wanted, period)
                product = np.searchsorted(second[product], turn) if wanted else n
                if product == n:
                    break
            time += np.random.exponential(1.0) / rate
        for i in range(n):
            throw_away(i, period, 1.0)
    return earned[WARM_UP:], totals


@numba.njit(cache=True)
def _basket(dispersion, geometric):
    if dispersion == 1:
        return 1
    return np.random.geometric(2 / (dispersion + 1)) if geometric else np.random.logseries(1 - 1 / dispersion)
