"""Daily totals of one category, with listings and the user's clusters, but neither baskets nor traffic."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.reference.chain import write_tables
from dbt_project import Warehouse

DAYS = pd.date_range("2025-01-06", periods=20 * 7)
STORES = [f"S{store:02d}" for store in range(16)]
PRODUCTS = np.array([f"P{product:02d}" for product in range(20)])
PACK, WEEKLY_CV = 3, 0.2
CLOSED = (DAYS[31] <= DAYS) & (DAYS[52] >= DAYS)


def daily_totals():
    """Ranges differ between stores and hardly change. Every purchase is a pack of three, so dispersion is 3."""
    rng = np.random.default_rng(0)
    popularity = rng.uniform(0.5, 2.0, len(PRODUCTS))
    sales, listings = [], []
    for number, store_id in enumerate(STORES):
        carried = np.arange(len(PRODUCTS)) < 20 - number // 2
        busy = np.repeat(rng.gamma(WEEKLY_CV**-2, WEEKLY_CV**2, 20), 7) * ~(CLOSED & (store_id == "S01"))
        units = PACK * rng.poisson(np.outer(busy, popularity * carried))
        day, item = np.nonzero(units)
        rows = {
            "store_id": store_id,
            "sale_date": DAYS[day],
            "product_id": PRODUCTS[item],
            "quantity": units[day, item],
        }
        sales.append(pd.DataFrame(rows))
        listings.append(pd.DataFrame({"store_id": store_id, "product_id": PRODUCTS[carried], "valid_from": DAYS[0]}))
    sales, listings = pd.concat(sales, ignore_index=True), pd.concat(listings, ignore_index=True)

    # S01 lists P00 from one Thursday to a later Tuesday, in two spans that overlap, and sells on for a while after.
    listings = listings.query("store_id != 'S01' or product_id != 'P00'")
    spans = {"valid_from": DAYS[[10, 60]], "valid_to": DAYS[[70, 99]]}
    listings = pd.concat([listings, pd.DataFrame({"store_id": "S01", "product_id": "P00"} | spans)])
    unlisted = ~(sales.sale_date.between(DAYS[10], DAYS[99]) | sales.sale_date.between(DAYS[105], DAYS[111]))
    sales = sales[~((sales.store_id == "S01") & (sales.product_id == "P00") & unlisted)]
    return {
        "sales": sales.assign(revenue=2.0 * sales.quantity, category="Milk"),
        "listings": listings,
        "stores": pd.DataFrame({"store_id": STORES, "cluster": ["O'Town"] * 8 + ["Country"] * 7 + [None]}),
    }


TABLES = daily_totals()


@pytest.fixture(scope="module")
def chain(tmp_path_factory):
    warehouse = Warehouse(tmp_path_factory.mktemp("totals"))
    write_tables(TABLES, warehouse.folder)
    marts = ("demand", "substitution_rates", "substitution_matrix", "backtest")
    selected = ("+int_assortment__estimation_issues", *(f"+assortment__{mart}" for mart in marts))
    warehouse.dbt("run", "--select", *selected, input_dir=warehouse.folder, substitution="random", backtest_weeks=0)
    return warehouse


def test_only_days_that_were_both_listed_and_open_count(chain):
    """The size proxy is the store's mean open day, and sales outside the listing are set aside and counted."""
    store = TABLES["sales"].query("store_id == 'S01'")
    daily_visits = store.quantity.sum() / (~CLOSED).sum()
    units = store[(store.product_id == "P00") & (store.sale_date <= DAYS[99])].quantity.sum()
    row = chain.query("from assortment__demand where store_id = 'S01' and product_id = 'P00'").iloc[0]
    assert row.visits == pytest.approx(7 * daily_visits)
    assert row.observed_demand == pytest.approx(units / ((~CLOSED)[10:100].sum() * daily_visits))
    assert not row.is_carried
    assert row[["gamma", "b", "q"]].isna().all()

    counts = chain.query("from int_assortment__estimation_issues").set_index("issue").row_count
    assert counts["days on which a store was closed for a week or more"] == CLOSED.sum()
    assert counts["weeks in which a product sold outside its listing"] == 1


def test_the_size_proxy_is_not_taken_for_substitution(chain):
    """Nobody substitutes here, yet units over the store's own units would say that everybody does."""
    assert set(chain.query("from assortment__substitution_rates").delta_source) == {"prior"}


def test_variances_are_recovered_from_totals(chain):
    assert chain.query("from assortment__demand").dispersion.median() == pytest.approx(PACK, rel=0.1)
    assert chain.query("from int_assortment__shelf_estimates").traffic_cv.mean() == pytest.approx(WEEKLY_CV, rel=0.15)


def test_random_substitution_puts_back_what_was_cleared(chain):
    """First choices plus what the missing products divert, in equal parts, are what the range sold."""
    shelf = chain.query("from assortment__demand where store_id = 'S15'")
    carried = shelf[shelf.is_carried]
    diverted = 0.4 * shelf[~shelf.is_carried].demand.sum() / (len(shelf) - 1)
    assert diverted > 0.05 * carried.demand.mean()
    assert (carried.demand + diverted).sum() == pytest.approx(carried.observed_demand.sum(), rel=0.02)
    rows = chain.query("from assortment__substitution_matrix").groupby(["cluster_id", "from_product_id"]).alpha
    assert rows.min().to_numpy() == pytest.approx(1 / rows.size().to_numpy())


def test_given_clusters_stand_and_a_store_without_one_joins_them(chain):
    clusters = chain.query("from assortment__store_clusters order by store_id")
    assert clusters.cluster_id[:15].tolist() == TABLES["stores"].cluster[:15].tolist()
    assert clusters.cluster_source.tolist() == ["given"] * 15 + ["attached"]
    assert clusters.cluster_id[15] in ("O'Town", "Country")


def test_the_backtest_can_be_switched_off(chain):
    assert chain.query("from assortment__backtest").empty
