"""A year of one shop's receipts, in which each category holds one trap and sells like clockwork."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.reference.chain import write_tables
from dbt_project import Warehouse

DAYS = pd.date_range("2024-12-16", periods=364)
WEEK = np.arange(364) // 7
CUT_WEEKS = np.isin(WEEK, [8, 19, 30, 41, 50])
SOLD_OUT = (WEEK % 2 == 1) & (np.arange(364) % 7 >= 3)
SILENT = (WEEK >= 44) & (WEEK % 2 == 1) & (np.arange(364) % 7 >= 2)
# For each product: its category, price and units a day.
SHOP = {
    "Rye loaf": ("Bread", 3, 1),
    "Spelt loaf": ("Bread", 3, 1),
    "Leek soup": ("Soup", 5, 2 * (WEEK >= 44)),
    "Pea soup": ("Soup", 5, 1 * (WEEK >= 44)),
    "Plain candle": ("Decor", 5, 4),
    "Glass vase": ("Decor", 8, 3),
    "Photo frame": ("Decor", 6, 3),
    "Advent wreath": ("Decor", 9, 8 * (WEEK >= 44)),
    "Litter refill": ("Cats", 20, 10),
    "Cat tower": ("Cats", 150, 4),
    "Cat hammock": ("Cats", 150, 2),
    "Dying cola": ("Drinks", 2, np.clip(52 - WEEK, 1, 12)),
    "Rising tonic": ("Drinks", 2, np.clip(WEEK // 3 - 5, 2, 12)),
    "Steady water": ("Drinks", 2, 6),
    "Cut coffee": ("Coffee", np.where(CUT_WEEKS, 4.5, 6), np.where(CUT_WEEKS, 12, 4)),
    "Other beans": ("Coffee", 6, 4),
    "Counted milk": ("Milk", 1, 5 * ~SOLD_OUT),
    "Uncounted kefir": ("Milk", 1, 5 * ~SILENT),
    "Oat drink": ("Milk", 1, 5),
    "Hollin soured cream 300 ml": ("Dairy", 2, 3),
    "Larder soured cream 300 ml": ("Dairy", 2, 3),
    "Hollin salted butter 250 g": ("Dairy", 2, 9),
    "Larder salted butter 250 g": ("Dairy", 2, 6),
    "Orvel ghee 500 g": ("Dairy", 2, 3),
    "Green tea": ("Tea", 3, 10),
    "Black tea": ("Tea", 3, 1),
    "Old tea": ("Tea", 3, 5),
}
NEVER_SOLD = pd.DataFrame(
    {"product_id": ["Like green", "Like black", "Dead tea"], "category": "Tea", "price": 3}
    | {"is_new": [True, True, False], "like_product_id": ["Green tea", "Black tea", None]}
)


def tables():
    lines = []
    for product_id, (_, price, units) in SHOP.items():
        day = np.repeat(np.arange(364), np.broadcast_to(units, 364))
        revenue = np.broadcast_to(price, 364)[day]
        lines.append(pd.DataFrame({"sale_date": DAYS[day], "product_id": product_id, "revenue": revenue}))
    sales = pd.concat(lines, ignore_index=True).assign(quantity=1).rename_axis("basket_id").reset_index()
    sold = pd.DataFrame(
        [(name, category, np.max(price)) for name, (category, price, _) in SHOP.items()],
        columns=["product_id", "category", "price"],
    )
    products = pd.concat([sold, NEVER_SOLD]).assign(is_discontinued=lambda rows: rows.product_id == "Old tea")
    stock = {"store_id": "store", "product_id": "Counted milk", "stock_date": DAYS, "in_stock": ~SOLD_OUT}
    return {"sales": sales, "products": products, "stock": pd.DataFrame(stock)}


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    warehouse = Warehouse(tmp_path_factory.mktemp("shop"))
    write_tables(tables(), warehouse.folder)
    warehouse.dbt("run", input_dir=warehouse.folder)
    demand = warehouse.query("select *, demand * visits as weekly from assortment__demand")
    warehouse.demand = demand.set_index("product_id")
    warehouse.plan = warehouse.query("from assortment__recommendations").set_index("product_id")
    return warehouse


@pytest.mark.parametrize(
    ("product_id", "weekly", "tolerance"),
    [
        *[("Rye loaf", 7, 0.01), ("Leek soup", 14, 0.01), ("Pea soup", 7, 0.01)],
        *[("Plain candle", 28, 0.01), ("Glass vase", 21, 0.01), ("Photo frame", 21, 0.01), ("Advent wreath", 56, 0.01)],
        *[("Cut coffee", 28, 0.03), ("Other beans", 28, 0.03)],
        *[("Counted milk", 35, 0.02), ("Uncounted kefir", 35, 0.1), ("Oat drink", 35, 0.03)],
    ],
)
def test_demand_is_the_rate_in_range_in_stock_and_at_the_regular_price(shop, product_id, weekly, tolerance):
    assert shop.demand.weekly[product_id] == pytest.approx(weekly, rel=tolerance)


def test_a_late_category_is_stocked_for_its_own_weeks(shop):
    assert shop.plan.units["Leek soup"] >= 14
    assert shop.plan.units["Pea soup"] >= 7


def test_only_the_product_that_began_lately_is_flagged(shop):
    assert shop.demand.query("is_season_unknown").index.tolist() == ["Advent wreath"]
    (example,) = shop.query("select example from assortment__data_issues where issue like '%seasonal or new%'").example
    assert "Advent wreath" in example


def test_a_trend_is_followed(shop):
    """The year's means are 75 and 34 a week; the last weeks sold 7 and 84."""
    assert shop.demand.weekly["Dying cola"] < 25
    assert 70 < shop.demand.weekly["Rising tonic"] < 110
    assert shop.demand.weekly["Steady water"] == pytest.approx(42, rel=0.12)


def test_nobody_is_sent_to_a_product_seven_times_dearer(shop):
    assert shop.query("from assortment__substitution_matrix where from_product_id = 'Litter refill'").alpha.sum() == 0
    assert shop.plan.expected_sales["Litter refill"] == pytest.approx(70, rel=0.15)
    assert shop.plan.expected_sales["Cat tower"] == pytest.approx(28, rel=0.1)


def test_names_alone_send_shoppers_to_the_twin_and_not_to_the_best_seller(shop):
    row = shop.query("from assortment__substitution_matrix where from_product_id = 'Hollin soured cream 300 ml'")
    assert row.set_index("to_product_id").alpha.idxmax() == "Larder soured cream 300 ml"
    assert shop.plan.incrementality["Hollin soured cream 300 ml"] < shop.plan.incrementality["Orvel ghee 500 g"] - 0.1
    assert set(shop.query("from assortment__substitution_drivers where category = 'Dairy'").source) == {"prior"}


def test_a_new_product_takes_after_the_one_that_it_is_like(shop):
    assert set(shop.demand.demand_source[["Like green", "Like black"]]) == {"attributes"}
    assert shop.demand.weekly["Like green"] > 4 * shop.demand.weekly["Like black"] > 0
    assert shop.plan.action["Like green"] == "add"
    doubt = shop.demand.demand_se / shop.demand.demand
    assert doubt["Like green"] > 2 * doubt["Green tea"]


def test_a_never_sold_product_that_is_not_new_is_scored_and_not_added(shop):
    assert "Dead tea" not in shop.plan.index
    assert shop.query("from assortment__product_scores where product_id = 'Dead tea'").basis.tolist() == ["attributes"]


def test_a_discontinued_product_is_dropped_for_that_reason(shop):
    assert shop.plan.action["Old tea"] == "drop"
    assert shop.plan.reason["Old tea"].startswith("Discontinued.")
    assert not shop.demand.is_candidate["Old tea"]
