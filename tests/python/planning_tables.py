"""The planner's input tables, made without dbt."""

import json
from dataclasses import asdict

import duckdb
import pandas as pd

from assortment.options import Options
from assortment.pipeline.batches import Tables
from assortment.pipeline.run import plan_shelves
from benchmarks.reference.shelves import make_shelf

DEFAULTS = asdict(Options()) | {
    **dict.fromkeys(("categories", "scheduler", "workers")),
    **{"plan_by": "store", "min_fill_rate": 0, "skip": [], "period_days": 7, "full_refresh": False},
    **{"guards": [], "change_cost": 0},
}
PROFILE = ", ".join(
    f"true as {kind}_by_demand, 1.0::double as {kind}_rest, "
    f"[0] as {kind}_codes, [1.0::double] as {kind}_strengths, null::double as {kind}_own_weight"
    for kind in ("alpha", "beta")
)


class Planner:
    """Two categories of 12 products in a few stores. Change the tables with `sql`, then `run`."""

    def __init__(self, stores=3):
        self.session, self.runs = duckdb.connect(), 0
        frames = []
        for store in range(stores):
            for seed, category in enumerate(("Milk", "Tea")):
                shelf = make_shelf(12, seed, units_per_product=3)
                columns = {name: shelf[name] for name in ("margin", "storage_cost", "min_units")}
                columns |= {"demand": make_shelf(12, 10 * store + seed, units_per_product=3)["demand"]}
                columns |= {"product_id": [f"{category}{n:02}" for n in range(12)], "unit_space": shelf["space"]}
                frames.append(pd.DataFrame(columns | {"store_id": f"S{store}", "category": category}))
        self.session.register("lines", pd.concat(frames))
        self.sql(f"""
            create table categories as
            select category, list(products order by product_id) as catalogue,
                []::struct(from_product_id text, to_product_id text, alpha double, beta double)[] as pairs,
                []::struct(store_id text, rule text, value double, product_ids text[], subject text, origin text)[]
                    as rules,
                []::struct(range_name text, store_id text, product_id text, units bigint, action text)[] as what_ifs
            from (
                select distinct category, product_id, {PROFILE},
                    'Kind ' || product_id[-2:]::int % 4 as segment, 3 * margin as price,
                    struct_pack(
                        margin, space := unit_space, storage_cost, min_units, units_per_facing := 1,
                        shelf_life_days := 'infinity'::double, waste_cost := 2 * margin
                    ) as solver_columns
                from lines
            ) as products
            group by category;
            create table shelves as
            select store_id, category, count(*) as products, 1000.0::double as visits, 0.1::double as traffic_cv,
                0.5::double as delta, 0.3::double as delta_low, 0.7::double as delta_high, null::double as capacity,
                null::bigint as max_products, null::double as refill_days, null::text as skip_reason,
                row_number() over (order by category, store_id) as shelf_number, shelf_number as range_number
            from lines group by store_id, category;
            create table candidates as
            select shelf_number, product_id, demand, 1.5::double as dispersion, true as is_candidate,
                0.1::double as demand_variance, 0::double as own_variance, 1000 * demand as recent_sales,
                (product_id[-2:]::int + store_id[2:]::int) % 3 > 0 as is_carried
            from lines join shelves using (store_id, category)
        """)

    def sql(self, statement):
        self.session.execute(statement)

    def add_rule(self, store_id, rule, product_id, origin="rule"):
        rule = {"store_id": store_id, "rule": rule, "value": None, "product_ids": [product_id]}
        rule |= {"subject": product_id, "origin": origin}
        self.session.execute(
            "update categories set rules = list_append(rules, ?) where category = ?", [rule, product_id[:-2]]
        )

    def settings(self, **settings):
        self.runs += 1
        row = "select ? as run_id, timestamp '2025-01-01' as run_at, ? as settings"
        return self.session.sql(row, params=[f"run{self.runs}", json.dumps(DEFAULTS | settings)])

    @property
    def tables(self):
        return Tables(*map(self.session.table, Tables._fields))

    def run(self, **settings):
        """The plans, by store and category."""
        self.log = []
        plans = plan_shelves(self.session, self.tables, self.settings(**settings), "plans", self.log.append)
        plans.create("new_plans")
        self.sql("drop table if exists plans; alter table new_plans rename to plans")
        rows = self.session.table("plans").to_arrow_table().to_pylist()
        by_shelf = {(row["store_id"], row["category"]): row for row in rows}
        assert len(by_shelf) == len(rows)
        return by_shelf


def results(plans):
    """What must not depend on where or when the shelves were solved."""
    return {shelf: row | {"run_id": None, "solve_seconds": None} for shelf, row in plans.items()}


def carried(row):
    return {product["product_id"] for product in row["products"] if product["units"]}


def margin_update(product_id, margin, column="margin"):
    """The SQL that gives one product another margin, or another value in one of its other columns."""
    columns = f"struct_update(p.solver_columns, {column} := {margin}::double)"
    product = f"if(p.product_id = '{product_id}', struct_update(p, solver_columns := {columns}), p)"
    return f"update categories set catalogue = [{product} for p in catalogue]"
