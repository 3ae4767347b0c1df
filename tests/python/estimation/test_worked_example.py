"""Eight made-up visits to one shop, small enough to work by hand."""

import pytest

from dbt_project import Warehouse

PRODUCTS = """product_id,product_name,category,unit_cost
001,Milk,Dairy,1.00
002,Yogurt,Dairy,0.35
003,Cheese,Dairy,2.50
900,Bread,Bakery,1.20
"""
SALES = """store_id,sale_date,basket_id,product_id,quantity,revenue
North,2025-03-03,1,001,2,3.00
North,2025-03-03,1,900,1,2.00
North,2025-03-04,2,001,1,1.50
North,2025-03-04,2,002,4,2.40
North,2025-03-05,3,900,1,2.00
North,2025-03-06,4,001,1,1.50
North,2025-03-06,4,001,2,3.00
North,2025-03-07,5,002,2,1.20
North,2025-03-07,6,900,2,4.00
North,2025-03-08,7,003,1,4.00
North,2025-03-09,8,900,1,2.00
"""


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    warehouse = Warehouse(tmp_path_factory.mktemp("shop"))
    (warehouse.folder / "sales.csv").write_text(SALES)
    (warehouse.folder / "products.csv").write_text(PRODUCTS)
    selected = ("+assortment__demand", "+assortment__substitution_rates", "+assortment__backtest")
    warehouse.dbt("run", "--select", *selected, input_dir=warehouse.folder)
    return warehouse


@pytest.mark.parametrize(
    ("product_id", "b", "q", "d"), [("001", 3 / 5, 2, 6 / 8), ("002", 2 / 5, 3, 6 / 8), ("003", 1 / 5, 1, 1 / 8)]
)
def test_gamma_b_q_and_demand(shop, product_id, b, q, d):
    """With one store and nothing missing, there is nothing to shrink to or to clear."""
    row = shop.query("from assortment__demand where product_id = ?", product_id).iloc[0]
    assert (row.visits, row.gamma, row.b, row.q) == pytest.approx((8, 5 / 8, b, q))
    assert (row.observed_demand, row.demand) == pytest.approx((d, d))
    assert row.is_carried
    assert row.is_candidate


def test_both_shelves_can_be_planned(shop):
    assert shop.query("from int_assortment__shelf_estimates").skip_reason.isna().tolist() == [True, True]


def test_one_week_of_one_shop_tells_nothing_of_delta_and_has_no_backtest(shop):
    rates = shop.query("from assortment__substitution_rates")
    assert rates[["delta", "delta_source"]].to_numpy().tolist() == [[0.4, "prior"]] * 2
    assert shop.query("from assortment__backtest").empty
