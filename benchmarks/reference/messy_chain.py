"""The simulated chain again, with four things that its estimators do not assume.

Categories have a season and a trend. Products go on promotion, chain-wide, one week in eight. A purchase holds 1.4
units on average. Four shoppers in five who substitute stay within their product's segment.
"""

import numpy as np
import pandas as pd

from benchmarks.reference.chain import START, make_chain
from benchmarks.reference.shelves import effective_demand

SEGMENTS = 5
STAY_IN_SEGMENT = 0.8
PROMOTION_CHANCE = 1 / 8
UNITS_A_PURCHASE = 1.4


def make_messy_chain(seed, stores=36, categories=6, weeks=12):
    """Tables and truth as from `make_chain`. True demand is the history's average at the regular price."""
    tables, truth = make_chain(seed, stores, categories, weeks)
    rng = np.random.default_rng([seed, 1])
    products = tables["products"].set_index("product_id")
    products["segment"] = rng.integers(SEGMENTS, size=len(products)).astype(str)
    visits = {store_id: rows.visits.to_numpy() for store_id, rows in tables["traffic"].groupby("store_id")}
    listings = dict(list(tables["listings"].groupby("store_id")))
    days = START + pd.to_timedelta(np.arange(7 * weeks), unit="D")
    week = np.arange(7 * weeks) // 7

    sales = []
    for category, rows in products.groupby("category"):
        ids, segment = rows.index.to_numpy(), rows.segment.to_numpy()
        season = _season(rng, weeks)
        promoted = rng.random((weeks, len(ids))) < PROMOTION_CHANCE
        lift = np.where(promoted, rng.uniform(1.5, 3.0, len(ids)) * rng.lognormal(0.0, 0.15, promoted.shape), 1.0)
        for store_id, daily_visits in visits.items():
            shelf = truth[store_id, category]["shelf"]
            shelf |= {"substitution": _by_segment(shelf["demand"], segment), "traffic_cv": float(season.std())}
            wanted = np.zeros((len(days), len(ids)))
            for (first, last), span in listings[store_id].groupby(["valid_from", "valid_to"]):
                carried = pd.Index(ids).isin(span.product_id)
                wanted[(days >= first) & (days <= last)] = effective_demand(shelf, carried) / shelf["visits"]
            counts = rng.poisson(wanted * (daily_visits * season[week])[:, None] * lift[week] / UNITS_A_PURCHASE)
            day, item = np.divmod(np.repeat(np.arange(counts.size), counts.ravel()), len(ids))
            quantity = rng.geometric(1 / UNITS_A_PURCHASE, len(day))
            on_promotion = promoted[week[day], item]
            price = (shelf["margin"] + rows.unit_cost.to_numpy())[item] * np.where(on_promotion, 0.8, 1.0)
            sales.append(
                pd.DataFrame(
                    {"store_id": store_id, "sale_date": days[day], "basket_id": rng.integers(daily_visits[day])}
                    | {"product_id": ids[item], "quantity": quantity, "revenue": quantity * price}
                    | {"on_promotion": on_promotion}
                )
            )
    return tables | {"sales": pd.concat(sales, ignore_index=True), "products": products.reset_index()}, truth


def _season(rng, weeks):
    time = np.linspace(-0.5, 0.5, weeks)
    season = np.exp(0.2 * np.sin(2 * np.pi * (time + rng.random())) + rng.uniform(-0.4, 0.4) * time)
    return season / season.mean()


def _by_segment(demand, segment):
    anywhere = demand * (1 - np.eye(len(demand)))
    inside = anywhere * (segment[:, None] == segment)
    inside = np.where(inside.any(axis=1, keepdims=True), inside, anywhere)
    anywhere, inside = (matrix / matrix.sum(axis=1, keepdims=True) for matrix in (anywhere, inside))
    return STAY_IN_SEGMENT * inside + (1 - STAY_IN_SEGMENT) * anywhere
