"""A simulated retail chain whose true demand and substitution are known.

    python -m benchmarks.reference.chain FOLDER [--seed N] [--stores N] [--categories N] [--weeks N]

writes the input tables as Parquet. `make_chain` also returns the truth: for
each (store_id, category) the product ids, the current range and the shelf that
`shelves.simulate_profit` scores a plan on. Stores belong to three hidden taste groups, carry
different ranges, and review them once, half-way. The history has no stock-outs.
Needs numpy, numba, pandas and pyarrow.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.reference.shelves import effective_demand

START = pd.Timestamp("2025-01-06")


def make_chain(seed, stores=36, categories=6, weeks=12):
    rng = np.random.default_rng(seed)
    store_ids = [f"S{s:04d}" for s in range(stores)]
    group = rng.permutation(np.arange(stores) % 3)
    size = rng.uniform(0.0, 1.0, stores)
    weekday = np.tile([0.85, 0.85, 0.9, 0.95, 1.15, 1.35, 0.95], weeks)
    daily_visits = 200 + 500 * size
    visits = rng.poisson(daily_visits[:, None] * weekday)
    days = START + pd.to_timedelta(np.arange(7 * weeks), unit="D")
    phases = np.array_split(np.arange(7 * weeks), 2)
    first_basket = (np.cumsum(visits) - visits.ravel()).reshape(visits.shape)

    products, sales, listings, shelves, truth = [], [], [], [], {}
    for c, delta in enumerate(rng.permutation(np.linspace(0.15, 0.85, categories))):
        category, n = f"Category {c:02d}", int(rng.integers(30, 120))
        ids = np.array([f"{c:03d}{i:04d}" for i in range(n)])
        space = rng.choice([0.25, 0.33, 0.5, 0.75, 1.0, 1.5], n)
        price = np.round(np.sqrt(space) * rng.lognormal(1.4, 0.3, n), 2)
        cost = np.round(price * rng.uniform(0.55, 0.85, n), 2)
        fixed = {"space": space, "storage_cost": 0.03 * space, "min_units": rng.choice([2, 3, 4, 6], n)}
        products.append(
            pd.DataFrame(
                {"product_id": ids, "category": category, "unit_cost": cost, "unit_space": space}
                | {"storage_cost": fixed["storage_cost"], "min_units": fixed["min_units"]}
            )
        )
        popularity = rng.lognormal(0.0, 0.9, n)
        taste = popularity * rng.lognormal(0.0, 0.5, (3, n))
        taste *= (rng.uniform(0.1, 0.25) * rng.lognormal(0.0, 0.15, 3) / taste.sum(axis=1))[:, None]
        for s, store_id in enumerate(store_ids):
            demand = taste[group[s]] * rng.lognormal(0.0, 0.15, n) * rng.lognormal(0.0, 0.05)
            shelf = fixed | {"margin": price - cost, "demand": demand, "visits": 7 * daily_visits[s]}
            shelf |= {"delta": float(delta), "substitution": "proportional"}
            rank = np.argsort(np.argsort(-popularity * rng.lognormal(0.0, 0.8, n)))
            for phase in phases:
                carried = rank < n * np.clip(0.45 + 0.45 * size[s] + rng.normal(0.0, 0.15), 0.3, 1.0)
                weekly = effective_demand(shelf, carried)
                counts = rng.poisson(np.outer(visits[s, phase], weekly / shelf["visits"]))
                day, item = np.divmod(np.repeat(np.arange(counts.size), counts.ravel()), n)
                day = phase[day]
                basket = first_basket[s, day] + rng.integers(visits[s, day])
                sales.append(
                    pd.DataFrame(
                        {"store_id": store_id, "sale_date": days[day], "basket_id": basket}
                        | {"product_id": ids[item], "quantity": 1, "revenue": price[item]}
                    )
                )
                span = {"valid_from": days[phase[0]], "valid_to": days[phase[-1]]}
                listings.append(pd.DataFrame({"store_id": store_id, "product_id": ids[carried]} | span))
            stocked = np.maximum(fixed["min_units"], np.ceil(weekly + np.sqrt(weekly))) * carried
            shelf["capacity"] = float(space @ stocked)
            shelves.append({"store_id": store_id, "category": category, "capacity": shelf["capacity"]})
            truth[store_id, category] = {"product_ids": ids, "carried": carried, "group": group[s], "shelf": shelf}

    tables = {
        "sales": pd.concat(sales, ignore_index=True),
        "products": pd.concat(products, ignore_index=True),
        "listings": pd.concat(listings, ignore_index=True),
        "shelves": pd.DataFrame(shelves),
        "traffic": pd.DataFrame(
            {"store_id": np.repeat(store_ids, len(days)), "visit_date": np.tile(days, stores), "visits": visits.ravel()}
        ),
    }
    return tables, truth


def write_tables(tables, folder):
    Path(folder).mkdir(parents=True, exist_ok=True)
    for name, table in tables.items():
        table.to_parquet(Path(folder) / f"{name}.parquet", index=False)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder")
    for option, default in {"seed": 0, "stores": 36, "categories": 6, "weeks": 12}.items():
        parser.add_argument(f"--{option}", type=int, default=default)
    args = parser.parse_args()
    write_tables(make_chain(args.seed, args.stores, args.categories, args.weeks)[0], args.folder)
