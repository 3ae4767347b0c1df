"""The untidy market's next 13 weeks, with whatever its stores put on their shelves. It knows nothing of the solvers.

Promotions, outages and failed deliveries go on as in the history. `units` is always an array of weeks by products.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from benchmarks.reference import market
from benchmarks.reference.market import HORIZON_WEEKS, TrueShelf


@dataclass
class LaterShelf:
    shelf: TrueShelf
    price: np.ndarray
    cut: np.ndarray  # week x product
    arrives: np.ndarray  # week x product
    seed: int

    def sales(self, *alternatives, repeats=1):
        """For each way to stock the shelf, the mean units sold by week and product. All meet the same shoppers."""
        tempted = self.shelf.appeal - self.shelf.elasticity * np.log1p(-self.cut)
        supply = np.where(self.cut > 0, market.PROMOTION_STOCK, 1) * self.arrives
        seeds = np.random.default_rng([self.seed, repeats]).integers(2**31, size=HORIZON_WEEKS)
        sold = np.zeros((len(alternatives), *self.cut.shape))
        for week, seed in enumerate(seeds):
            shoppers = replace(self.shelf, appeal=tempted[week : week + 1]).sample(repeats, seed)
            sold[:, week] = [self.shelf.sales(units[week] * supply[week], shoppers) for units in alternatives]
        return sold

    @property
    def price_paid(self):
        return np.round(self.price * (1 - self.cut), 2)

    def gain(self, units, otherwise, repeats):
        """Each week's expected profit with `units`, less that with `otherwise`: at the prices paid, before storage."""
        sold, sold_otherwise = self.sales(units, otherwise, repeats=repeats)
        cost = self.price - self.shelf.margin
        return ((sold - sold_otherwise) * (self.price_paid - cost)).sum(axis=1)


def later_shelves(tables, truth, seed, trade_spread=0.0):
    """`trade_spread` is the standard deviation of a lasting change in each store's trade, as when a rival opens."""
    rng = np.random.default_rng(seed)
    trade = {store: rng.lognormal(0, trade_spread) for store in tables["stores"].store_id}
    later = {}
    for category, products in tables["products"].groupby("category"):
        shape = (HORIZON_WEEKS, len(products))
        cut, is_supplied = market.price_cuts(rng, shape), rng.random(shape) >= market.OUTAGE_CHANCE
        for store in trade:
            shelf = replace(truth[store, category], shoppers=truth[store, category].shoppers * trade[store])
            arrives = is_supplied & (rng.random(shape) > market.FAILED_DELIVERY_CHANCE)
            later[store, category] = LaterShelf(shelf, products.price.to_numpy(), cut, arrives, rng.integers(2**31))
    return later


def continued(tables, later, stocked):
    """`tables`, whose sales are weekly totals, with the weeks in which each shelf held its units in `stocked`."""
    mondays = tables["sales"].sale_date.max() + pd.to_timedelta(7 * np.arange(1, HORIZON_WEEKS + 1), unit="D")
    sales, listings = [], []
    for (store, category), units in stocked.items():
        one = later[store, category]
        ids, (sold,) = one.shelf.product_ids, one.sales(units)
        week, item = np.nonzero(sold)
        line = {"quantity": sold[week, item], "revenue": (sold * one.price_paid)[week, item]}
        sales.append(pd.DataFrame({"store_id": store, "sale_date": mondays[week], "product_id": ids[item]} | line))
        steps = np.diff(np.pad((units.T > 0).astype(int), ((0, 0), (1, 1))))
        (item, first), (_, after) = np.nonzero(steps == 1), np.nonzero(steps == -1)
        span = {"valid_from": mondays[first], "valid_to": mondays[after - 1] + pd.Timedelta(days=6)}
        listings.append(pd.DataFrame({"store_id": store, "product_id": ids[item]} | span))
    added = {"sales": sales, "listings": listings}
    return {name: pd.concat([rows, *added.get(name, [])], ignore_index=True) for name, rows in tables.items()}
