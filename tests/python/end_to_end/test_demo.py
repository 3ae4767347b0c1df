"""The bundled demo after `dbt build`, read as its users would."""

import json
import re
import shutil

import duckdb
import pytest

from dbt_project import ROOT, shipped_test_sql

QUERIES = re.findall(r"```sql\n(.*?)```", (ROOT / "docs" / "queries.md").read_text(), re.DOTALL)


def test_every_shelf_with_sales_gets_a_plan_and_progress_is_logged(demo):
    summary = demo.query("from assortment__summary")
    sold = demo.query("select distinct store_id, category from stg_assortment__sales")
    assert len(summary) == len(sold.merge(summary)) == len(sold)
    assert set(summary.status) <= {"optimal", "feasible"}
    assert (summary.upper_bound >= summary.expected_profit).all()
    assert (summary[summary.message.isna()].gain >= 0).all()
    assert summary.gain.sum() > 0
    assert f"Planning {len(sold)} shelves" in demo.output


def test_plans_obey_the_demos_rules_and_minimum_facings(demo):
    lines = demo.query("""
        select * from assortment__recommendations
        join (select product_id, min_units, case_pack from demo_assortment__products) using (product_id)
    """)
    stocked = lines[lines.units > 0]
    assert (stocked.units >= stocked.min_units).all()
    assert (stocked.units % stocked.case_pack.fillna(1) == 0).all()

    rules = demo.query("from demo_assortment__rules").astype(object)
    for rule in rules.where(rules.notna(), None).itertuples():
        scope = lines
        for column in ("category", "store_id"):
            scope = scope[scope[column] == getattr(rule, column)] if getattr(rule, column) else scope
        if rule.product_id:
            scope = scope[scope.category.isin(lines[lines.product_id == rule.product_id].category)]
        for _, shelf in scope.groupby(["store_id", "category"]):
            named = shelf[shelf[rule.attribute] == rule.attribute_value] if rule.attribute else shelf
            named = named[named.product_id == rule.product_id] if rule.product_id else named
            products, share = (named.units > 0).sum(), named.space_used.sum() / shelf.space_used.sum()
            obeyed = {
                "must_carry": products == 1,
                "exclude": products == 0,
                "min_products": products >= float(rule.value or 0),
                "max_products": products <= float(rule.value or 0),
                "min_space_share": share >= float(rule.value or 0) - 1e-9,
                "max_space_share": share <= float(rule.value or 0) + 1e-9,
                "max_changes": (shelf.action != "keep").sum() <= float(rule.value or 0),
            }
            assert obeyed[rule.rule], (rule, shelf.store_id.iloc[0])


def test_every_change_is_explained_with_its_own_figures(demo):
    changes = demo.query("""
        select lines.*, visits * demand as wanted
        from assortment__recommendations as lines join assortment__demand using (store_id, product_id)
        where action != 'keep' and reason not like 'Discontinued%'
    """)
    assert set(changes.action) == {"add", "drop"}
    assert changes.incrementality.between(0, 1).all()
    assert changes.holds_across_delta.notna().all()
    for change in changes.itertuples():
        quoted = float(re.search(r"ould sell ([\d,.]*\d)", change.reason)[1].replace(",", ""))
        if change.action == "add":
            assert quoted == pytest.approx(change.expected_sales, rel=0.06, abs=1e-4)
        else:
            assert 0.75 * change.wanted < quoted < 1.6 * change.wanted


def test_the_shelves_can_be_built_and_keep_their_guards(demo):
    lines = demo.query("""
        select * from assortment__recommendations
        join (from demo_assortment__products select product_id, unit_space, units_per_facing, is_discontinued)
            using (product_id)
        join (from assortment__summary select store_id, category, capacity, gain) using (store_id, category)
    """)
    assert lines.fill_rate.min() >= 0.8
    assert lines.expected_waste.sum() > 0
    for _, shelf in lines.groupby(["store_id", "category"]):
        assert (shelf.facings * shelf.units_per_facing) @ shelf.unit_space <= shelf.capacity.iloc[0] + 1e-6
        assert shelf.change_value.sum() == pytest.approx(shelf.gain.iloc[0], abs=1e-9)
        now, planned = shelf.query("action != 'add' and not is_discontinued"), shelf.query("action != 'drop'")
        assert now.action[now.recent_sales.idxmax()] == "keep"
        assert set(now.segment) <= set(planned.segment)
        assert planned.price.min() <= 1.1 * now.price.min() + 1e-9


def test_actual_takings_are_those_of_the_last_13_weeks(demo):
    shelves = demo.query("""
        select store_id, category, sum(quantity) / 13 as units, sum(revenue) / 13 as revenue,
            sum(revenue - quantity * unit_cost) / 13 as profit
        from stg_assortment__sales join demo_assortment__products using (product_id, category)
        where sale_date > (select history_end - 91 from stg_assortment__history)
        group by all
    """).merge(demo.query("from assortment__summary"))
    for amount, actual in {"units": "actual_sales", "revenue": "actual_revenue", "profit": "actual_profit"}.items():
        assert shelves[actual].tolist() == pytest.approx(shelves[amount].tolist())
    assert shelves.current_revenue.sum() == pytest.approx(shelves.revenue.sum(), rel=0.1)


def test_transfers_add_up_to_the_dropped_demand(demo):
    drops = demo.query("""
        select visits * demand as wanted, (
            select sum(units) from assortment__demand_transfer as moved
            where moved.store_id = store.store_id and from_product_id = product_id
        ) as moved
        from assortment__recommendations as store join assortment__demand using (store_id, product_id)
        where action = 'drop'
    """)
    assert drops.moved.tolist() == pytest.approx(drops.wanted.tolist())


def test_space_curves_rise_through_the_plan(demo):
    curves = demo.query("""
        select curve.*, summary.expected_profit as planned
        from assortment__space_curve as curve join assortment__summary as summary using (store_id, category)
        order by curve.capacity
    """)
    for _, curve in curves.groupby(["store_id", "category"]):
        assert curve.expected_profit.is_monotonic_increasing
        assert curve[curve.capacity_share == 1].eval("expected_profit == planned").tolist() == [True]


def test_every_mart_column_is_documented_and_under_contract(demo):
    nodes = json.loads((demo.folder / "target" / "manifest.json").read_text())["nodes"].values()
    marts = [node for node in nodes if node["resource_type"] == "model" and node["name"].startswith("assortment__")]
    assert len(marts) >= 10
    manual = "".join(page.read_text() for page in (ROOT / "docs").glob("*.md"))
    for mart in marts:
        documented = {name for name, column in mart["columns"].items() if column["description"]}
        assert set(demo.query(f"from {mart['name']} limit 0").columns) == documented
        assert mart["config"]["contract"]["enforced"]
        assert mart["fqn"][1] == "marts"
        assert f"`{mart['name']}`" in manual


def test_the_check_for_mixed_runs_waits_for_every_mart(demo):
    parents = json.loads((demo.folder / "target" / "manifest.json").read_text())["parent_map"]
    upstream, waiting = set(), ["test.assortment.assortment__marts_come_from_one_run"]
    while waiting:
        found = set(parents[waiting.pop()]) - upstream
        upstream |= found
        waiting += found
    assert {name for name in parents if name.startswith("model.assortment.assortment__")} <= upstream


@pytest.mark.parametrize("sql", QUERIES, ids=range(len(QUERIES)))
def test_the_worked_queries_find_something(demo, sql):
    assert len(demo.query(sql))


@pytest.mark.parametrize(
    ("test", "damage"),
    [
        ("plans_fit_their_shelves", "update assortment__summary set capacity = space_used - 0.01 where rowid = 3"),
        ("plans_fit_their_shelves", "update assortment__recommendations set units = 9999 where rowid = 3"),
        ("plans_add_up_to_their_summaries", "delete from assortment__recommendations where rowid = 3"),
        ("plans_add_up_to_their_summaries", "delete from assortment__summary where rowid = 3"),
        ("plans_add_up_to_their_summaries", "update assortment__summary set expected_profit = 0 where rowid = 3"),
        ("no_shelf_failed", "update assortment__summary set status = 'failed' where rowid = 3"),
    ],
)
def test_the_shipped_tests_can_fail(demo, tmp_path, test, damage):
    with duckdb.connect(shutil.copy(demo.path, tmp_path)) as connection:
        connection.execute(f"use main_assortment; {damage}")
        assert len(connection.execute(shipped_test_sql(demo, test)).fetchall()) == 1
