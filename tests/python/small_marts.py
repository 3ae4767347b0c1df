"""A few rows of every mart, with the columns of the marts' contracts, awkward names and figures easy to add by hand."""

import json
from functools import cache

import duckdb
import yaml

from dbt_project import ROOT

SCRIPT = "<script>document.title = 'ran'</script>"
FORMULA = "=SUM(A1)"
QUOTED = 'O\'Brien "Żółty"'
MARKUP = "<b>R&amp;D</b> %{x} <br>"
MILK, TEA, STORE = "Milk & <i>more</i>", "Tea #1 + 2", "<u>North</u>"


def shelf(store, category, current, expected, **more):
    """Milk's revenue is four times its profit. Units go from 50 to 48, and each actual figure is a tenth lower."""
    row = {"store_id": store, "category": category, "cluster_id": "2" if store == STORE else "1", "period_days": 7}
    row |= {"objective": "revenue" if category == TEA else "profit", "status": "feasible", "run_id": "run"}
    if expected is not None:
        markup, lately = 1 if category == TEA else 4, 0.9 * (current or expected)
        row |= {"current_profit": current, "expected_profit": expected, "gain": current and expected - current}
        row |= {"current_revenue": current and markup * current, "expected_revenue": markup * expected}
        row |= {"current_sales": current and 50, "expected_sales": 48}
        row |= {"actual_profit": lately, "actual_revenue": markup * lately, "actual_sales": 45}
        row |= {"products_now": 1, "products_recommended": 1, "products_added": 0, "products_dropped": 0}
        row |= {"model": "stochastic", "method": "auto", "plan_by": "store", "solved_at": "2025-07-07"}
    return row | more


def line(store, category, product_id, name, action, **more):
    row = {"store_id": store, "category": category, "product_id": product_id, "product_name": name, "action": action}
    return row | {"units": 0 if action == "drop" else 6, "reason": f"Because of {name}.", "run_id": "run"} | more


def score(category, attribute, value, listings, profit):
    row = {"category": category, "attribute": attribute, "attribute_value": value}
    for name, pair in {"listings": listings, "space": listings, "sales": profit, "profit": profit}.items():
        row |= {f"{name}_now": pair[0], f"{name}_planned": pair[1]}
    return row


def outcome(category, gain, low, high, **more):
    row = {"category": category, "measured_gain": gain, "measured_gain_low": low, "measured_gain_high": high}
    row |= {"plan_start": "2025-04-07", "objective": "profit", "period_days": 7, "is_replaced": False}
    row |= {"changes_recommended": 8, "changes_made": 6, "message": "Why."}
    return row | {"promised_gain": 12, "promised_gain_compared": 9} | more


def in_milk(*rows):
    return [{"store_id": "007", "category": MILK} | row for row in rows]


# Profit: 100 + 300 becomes 110 + 310. Revenue: 1,000 becomes 1,200. Store S3's milk has no current figure to compare.
ROWS = {
    "summary": [
        shelf("007", MILK, 100, 110, products_added=2, products_dropped=2, assumptions="Sizes are 1. No storage cost."),
        shelf(STORE, MILK, 300, 310, products_added=1, delta_source="prior"),
        shelf("S3", MILK, None, 50, message="The current range does not fit."),
        shelf("S4", MILK, None, None, status="infeasible", message=f"must_carry and exclude both name {SCRIPT}."),
        shelf("007", TEA, 1000, 1200),
        shelf("S4", TEA, None, None, status="skipped", message="The store has closed."),
    ],
    "recommendations": [
        line("007", MILK, "01", FORMULA, "add", change_value=2, chance_of_gain=0.799, brand="Kept"),
        line("007", MILK, "02", QUOTED, "add", change_value=7, chance_of_gain=0.8, brand="Kept")
        | {"expected_sales": 5, "expected_sales_low": 3, "expected_sales_high": 8, "expected_waste": 0.4},
        line("007", MILK, "03", SCRIPT, "drop", change_value=4, chance_of_gain=1, brand=MARKUP, recent_sales=9),
        line("007", MILK, "04", MARKUP, "drop", change_value=-3, chance_of_gain=0.1, brand="Kept"),
        line(STORE, MILK, "02", QUOTED, "add", change_value=10, chance_of_gain=0.6),
        line("S3", MILK, "02", QUOTED, "keep"),
        line("007", TEA, "05", None, "keep"),
    ],
    "demand_transfer": in_milk(
        {"from_product_id": "03", "to_product_id": "02", "destination": "product", "units": 4},
        {"from_product_id": "03", "destination": "other", "units": 1},
        {"from_product_id": "03", "destination": "lost", "units": 3},
        {"from_product_id": "04", "to_product_id": "01", "destination": "product", "units": 1},
        {"from_product_id": "04", "destination": "lost", "units": 1},
    ),
    # The second store has no plan in less space, so the category's curve must leave it out.
    "space_curve": in_milk(
        {"capacity_share": 0.9, "expected_profit": 103},
        {"capacity_share": 1, "expected_profit": 110},
        {"capacity_share": 1.1, "expected_profit": 114},
        {"capacity_share": 1, "expected_profit": 310, "store_id": STORE},
        {"capacity_share": 1.1, "expected_profit": 330, "store_id": STORE},
    ),
    "what_if": in_milk(
        {"range_name": MARKUP, "what_if_profit": 95, "current_profit": 100, "recommended_profit": 110},
        {"range_name": MARKUP, "current_profit": 300, "recommended_profit": 310, "store_id": STORE},
    ),
    "rule_costs": in_milk({"rule": "must_carry", "description": f"carry {FORMULA}", "cost": 2.5}),
    "substitution_rates": [
        {"category": category, "cluster_id": "1", "delta": 0.4, "delta_low": 0.1, "delta_high": 0.7, "delta_source": by}
        for category, by in ((MILK, "prior"), (TEA, "estimated"))
    ],
    "backtest": [
        {"scope": "all", "test_start": "2025-06-09", "test_end": "2025-07-06", "store_products": 7}
        | {"model_error": 0.21, "naive_error": 0.26, "model_bias": -0.01}
    ],
    "cluster_profiles": [{"cluster_id": "1", "rank": 1, "description": f"Sells more {SCRIPT}"}],
    "data_issues": [{"table_name": "sales", "issue": "Sold below cost", "severity": "warning", "example": SCRIPT}],
    "substitution_drivers": [
        {"category": MILK, "attribute": "segment", "strength": 0.6, "source": "estimated"},
        {"category": MILK, "attribute": MARKUP, "strength": 0.08, "source": "prior"},
    ],
    "scorecard": [
        score(MILK, "all", "all", (3, 4), (400, 420)),
        score(MILK, "brand", "Kept", (2, 4), (360, 420)),
        score(MILK, "brand", MARKUP, (1, 0), (40, 0)),
        score(MILK, "segment", "(no segment)", (3, 4), (400, 420)),
        score(MILK, "price_tier", "middle", (3, 4), (400, 420)),
        *(score(TEA, name, "all", (1, 1), (1000, 1200)) for name in ("all", "brand", "segment", "price_tier")),
    ],
    "outcomes": [
        outcome("A", 8, 1, 15),
        outcome("B", 8, -1, 17),
        outcome("C", -8, -15, -1),
        outcome("D", None, None, None, message=SCRIPT),
        outcome("E", None, None, None, is_replaced=True),
    ],
    "category_summary": [],
}


@cache
def create_statement(name):
    (file,) = (ROOT / "models").rglob(f"assortment__{name}.yml")
    (model,) = yaml.safe_load(file.read_text("utf-8"))["models"]
    types = {column["name"]: column["data_type"] for column in model["columns"]}
    assert all(row.keys() <= types.keys() for row in ROWS[name])
    return f"create table {model['name']} as select unnest(from_json(?, '{json.dumps([types])}'), max_depth := 2)"


def build_marts(path, *changes, schema="main_assortment", skip=()):
    """Write the marts, run the SQL statements `changes` on them, and return the path."""
    with duckdb.connect(path) as connection:
        connection.execute(f'create schema "{schema}"; use "{schema}"; begin')
        for name, rows in ROWS.items():
            connection.execute(create_statement(name), [json.dumps(rows)])
        settings = json.dumps({"skip": skip})
        connection.execute("create table stg_assortment__settings as select ? as settings", [settings])
        connection.execute(";".join([*changes, "commit"]))
    return path
