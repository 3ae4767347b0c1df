"""Three years of simulated weekly totals that end in September, planned for the eight weeks before Christmas."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.reference.chain import write_tables
from dbt_project import Warehouse

WEEKS = pd.date_range("2022-09-12", periods=156, freq="7D")
PLAN = pd.date_range("2025-11-03", periods=8, freq="7D")


def rates(weeks):
    """Each product's category, segment and true units a week in a store."""
    summer = 1 + 0.6 * np.cos(2 * np.pi * (weeks.day_of_year - 196) / 365)
    years = (weeks - WEEKS[-1]).days / 365
    advent = weeks.month >= 11
    steady = np.ones(len(weeks))
    return {
        **{f"Ice {n}": ("Ices", None, 30 * summer) for n in range(3)},
        "Late ice": ("Ices", None, 30 * summer * (years > -0.4)),
        **{f"Salad {n}": ("Meals", "Cold", 30 * summer) for n in range(2)},
        "Late salad": ("Meals", "Cold", 30 * summer * (years > -0.4)),
        **{f"Stew {n}": ("Meals", "Hot", 30 * steady) for n in range(2)},
        "Wreath": ("Decor", None, 50 * advent),
        "Parasol": ("Decor", None, 40 * weeks.month.isin([6, 7, 8, 9])),
        "Candle": ("Decor", None, 28 * steady),
        "Growing vase": ("Decor", None, 40 * np.exp(0.3 * years)),
    }


@pytest.fixture(scope="module")
def demand(tmp_path_factory):
    rng = np.random.default_rng(0)
    sales = pd.concat(
        pd.DataFrame({"store_id": store_id, "product_id": name, "sale_date": WEEKS, "quantity": rng.poisson(rate)})
        for store_id in "ABC"
        for name, (_, _, rate) in rates(WEEKS).items()
    ).query("quantity > 0")
    rows = [(name, *facts[:2]) for name, facts in rates(WEEKS).items()]
    products = pd.DataFrame(rows, columns=["product_id", "category", "segment"])
    warehouse = Warehouse(tmp_path_factory.mktemp("seasons"))
    write_tables({"sales": sales.assign(revenue=2.0 * sales.quantity), "products": products}, warehouse.folder)
    settings = {"plan_start": PLAN[0].date(), "plan_weeks": len(PLAN), "delta": 0}
    warehouse.dbt("run", "--select", "+assortment__demand", input_dir=warehouse.folder, **settings)
    return warehouse.query("""
        select product_id, avg(demand * visits) as weekly, avg(demand_se * visits) as error,
            bool_and(is_candidate) as is_candidate, bool_or(is_carried) as is_carried,
            bool_or(is_season_unknown) as is_season_unknown
        from assortment__demand group by all
    """).set_index("product_id")


@pytest.mark.parametrize(
    "product_id", ["Ice 0", "Late ice", "Salad 0", "Late salad", "Stew 0", "Wreath", "Candle", "Growing vase"]
)
def test_demand_is_that_of_the_plans_weeks(demand, product_id):
    """Seasons belong to a category, a segment or a product, a launch inherits them, and growth is not one."""
    truth = np.mean(rates(PLAN)[product_id][2])
    assert demand.weekly[product_id] == pytest.approx(truth, rel=0.15)
    assert abs(demand.weekly[product_id] - truth) < 2.5 * demand.error[product_id]


def test_a_product_out_of_season_is_offered_for_its_season(demand):
    assert not demand.is_carried["Wreath"]
    assert demand.is_candidate["Wreath"]
    assert not demand.is_season_unknown["Wreath"]


def test_a_product_whose_season_ends_has_next_to_no_demand(demand):
    assert demand.is_carried["Parasol"]
    assert demand.weekly["Parasol"] < 4
