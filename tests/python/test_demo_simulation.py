"""The demo's receipts are what its seeds say."""

import json

import duckdb
import pandas as pd
import pytest

from dbt_project import ROOT


def test_the_receipts_do_not_depend_on_threads_or_machine(demo):
    """After a change to the seeds or the simulation, put the new figures here."""
    digest = "select count(*), sum(md5_number_lower(line::varchar))::varchar from {} as line"
    (compiled,) = (demo.folder / "target" / "compiled").rglob("demo_assortment__sales.sql")
    with duckdb.connect(demo.path, read_only=True, config={"threads": 1}) as connection:
        built = connection.sql(digest.format("main_assortment.demo_assortment__sales")).fetchall()
        again = connection.sql(digest.format(f"({compiled.read_text()})")).fetchall()
    assert built == again == [(383_974, "3534633476324905842607467")]


def test_only_listed_products_sell_and_some_never_do(demo):
    unlisted = demo.query("""
        from demo_assortment__sales as sales anti join demo_assortment__listings as listings
            on sales.store_id = listings.store_id and sales.product_id = listings.product_id
            and sale_date between valid_from and coalesce(valid_to, '9999-01-01')
    """)
    assert unlisted.empty
    assert len(demo.query("from demo_assortment__products anti join demo_assortment__sales using (product_id)")) >= 3


def test_products_sell_in_proportion_to_their_popularity(demo):
    """Compared within a category and price tier, where the stores' tastes act alike."""
    sold = demo.query("""
        select product_id::int as product_id, count(*) / count(distinct (store_id, week(sale_date))) as lines
        from demo_assortment__sales group by all
    """).merge(pd.read_csv(ROOT / "seeds" / "dairy_products.csv"))
    alike = [group for _, group in sold.groupby(["category", "tier"]) if len(group) >= 8]
    assert len(alike) >= 5
    assert min(group.lines.corr(group.popularity) for group in alike) > 0.9


def test_shoppers_substitute_at_the_seeds_rates(demo):
    """Lines sold = first choices found + δ × missed choices whose second choice is found; solved here for δ."""
    shelves = demo.query("""
        with visits as (
            select store_id, date_trunc('week', visit_date) as week_start, sum(visits) as visits
            from demo_assortment__traffic group by all
        ),
        choices as (
            select *, sum(per_million * is_listed::int) over (partition by store_id, week_start, category) as listed
            from demo_assortment__choices
        ),
        lines as (
            select category, count(*) as lines
            from demo_assortment__sales join demo_assortment__products using (product_id) group by all
        )
        select
            category, lines,
            sum(visits * per_million / 1e6) filter (is_listed) as found,
            sum(visits * per_million / 1e6 * listed / (category_per_million - per_million))
                filter (not is_listed) as open
        from choices join visits using (store_id, week_start) join lines using (category) group by all
    """).merge(pd.read_csv(ROOT / "seeds" / "dairy_categories.csv"))
    assert len(shelves) >= 3
    for row in shelves.itertuples():
        three_sigma = 3 * row.lines**0.5 / row.open
        assert (row.lines - row.found) / row.open == pytest.approx(row.delta, abs=three_sigma)
        assert three_sigma < row.delta / 2


def test_the_current_ranges_fit_and_the_gain_is_a_few_per_cent(demo):
    summary = demo.query("from assortment__summary")
    assert summary.current_profit.notna().all()
    assert 0.01 < summary.gain.sum() / summary.current_profit.sum() < 0.08


def test_dbt_has_no_seed_to_load(demo):
    nodes = json.loads((demo.folder / "target" / "manifest.json").read_text())["nodes"].values()
    assert [node["name"] for node in nodes if node["resource_type"] == "seed"] == []
