"""The HTML report, read in headless Chromium."""

import os
from contextlib import ExitStack

import pytest

from assortment.cli import main
from benchmarks.browser import NoBrowserError, Reader, chromium
from small_marts import FORMULA, MARKUP, MILK, QUOTED, ROWS, SCRIPT, STORE, TEA, build_marts


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """Writes a database's report and opens it."""

    def open_report(database):
        path = tmp_path_factory.mktemp("report") / "report.html"
        main(["report", str(database), "--output", str(path)])
        readers.append(Reader(browser, path))
        return readers[-1]

    readers = []
    with ExitStack() as stack:
        try:
            browser = stack.enter_context(chromium())
        except NoBrowserError as error:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"The report was not tested in a browser. {error}")
        yield open_report
    assert [trouble for reader in readers for trouble in reader.troubles] == []


@pytest.fixture(scope="module")
def small(read, tmp_path_factory):
    return read(build_marts(tmp_path_factory.mktemp("small") / "a.duckdb"))


def section(reader, heading):
    return reader.page.locator("section", has=reader.page.get_by_role("heading", name=heading))


def test_every_page_draws_offline_with_no_gaps_and_no_markup_from_names(small):
    shelves = [{"category": row["category"], "store": row["store_id"]} for row in ROWS["summary"]]
    others = [{}, {"category": MILK}, {"category": TEA}, {"store": "007"}, {"store": "S4"}, {"store": "unknown"}]
    for place in [*shelves, *others, {"category": TEA, "store": "S3"}, {"page": "evidence"}, {"page": "data"}]:
        text = small.visit(**place)
        assert not [word for word in ("undefined", "NaN", "null", "false", "Infinity", "[object") if word in text]
        assert small.page.locator("main :is(script, b, i, u, br)").count() == 0
    assert small.troubles == []


def test_profit_and_revenue_are_totalled_apart_on_the_compared_shelves(small):
    text = small.visit()
    assert "Gain in profit a week\n+20.00" in text
    assert "Change in profit\n+5.0%\nFrom 400 to 420 a week" in text
    assert "Gain in revenue a week\n+200" in text
    assert "The gain leaves out 1 shelf" in text
    assert "The plans drop 50% of today's products" in text
    assert "How many shoppers switch products is assumed, not measured, for 1 of the 4" in text
    for place in ({"category": TEA}, {"category": TEA, "store": "007"}):
        assert "profit" not in small.visit(**place).replace("revenue, not profit", "").lower()


def test_the_first_page_says_how_much_revenue_the_plans_cover_if_the_database_knows(small, read, tmp_path):
    totals = """create table assortment__input_summary as select
        'square' as layout, date '2025-01-06' as first_date, date '2025-02-02' as last_date,
        1000.0::double as revenue_read, 800.0::double as revenue_used, 600.0::double as revenue_planned,
        80 as units_used, 60 as units_planned"""
    text = read(build_marts(tmp_path / "a.duckdb", totals)).visit()
    assert "600.00 from 2025-01-06 to 2025-02-02: 75.0% of the revenue used, and 60.0% of the 1,000.00" in text
    assert "The plans cover" not in small.visit()


def test_names_are_text_in_tables_charts_and_menus(small):
    small.visit(category=MILK, store="007")
    changes = section(small, "Changes to make").inner_text()
    assert all(f"Because of {name}." in changes for name in (SCRIPT, FORMULA, QUOTED, MARKUP))
    assert section(small, "Where the shoppers").locator(".ytick").all_text_contents() == [SCRIPT, MARKUP]
    assert STORE in small.page.locator("#store option").all_text_contents()
    assert SCRIPT in small.visit(page="data")


def test_a_reader_goes_from_chain_to_category_to_store_and_back(small):
    small.visit()
    section(small, "Categories").get_by_role("link", name=MILK).click()
    assert "4 stores" in small.text()
    small.page.select_option("#store", STORE)
    assert "From 300 to 310" in small.text()
    small.page.go_back()
    assert "From 400 to 420" in small.text()


def test_the_explanations_add_up(small):
    text = small.visit(category=MILK)
    assert "come for 10.0 units of the dropped products a week. 60% of that moves" in text
    assert "10% more space: +4.00 profit a week. 10% less space: −7.00 profit a week. Over 1 store." in text
    assert "100.00\t95.00\t110.00\t−15.00\tCompared in 1 of 2 stores. Does not fit in 1." in text
    assert f"carry {FORMULA}\t1\t1\t2.50" in text
    assert "40% of shoppers try another" in text
    assert "this is assumed; it is likely between 10% and 70%" in text
    assert "missed by 21.0% of sales on average; repeating the past sales rate missed by 26.0%" in small.visit(
        page="evidence"
    )


def test_a_shelf_without_a_plan_says_why(small):
    assert f"must_carry and exclude both name {SCRIPT}." in small.visit(category=MILK, store="S4")
    assert "The store has closed." in small.visit()


def test_tables_that_are_switched_off_empty_or_missing_are_explained(read, tmp_path):
    changes = [f"delete from assortment__{name}" for name in ("demand_transfer", "backtest", "rule_costs")]
    changes += [f"drop table assortment__{name}" for name in ("space_curve", "what_if", "cluster_profiles")]
    reader = read(build_marts(tmp_path / "a.duckdb", *changes, skip=["demand_transfer"]))
    text = reader.visit(category=MILK)
    assert "switched off for this run (assortment_skip: demand_transfer)" in text
    assert "not in the database" in section(reader, "What shelf space").inner_text()
    assert "There is no backtest" in text


def test_the_demos_report_agrees_with_its_marts(read, demo):
    reader = read(demo.path)
    gains = demo.query("select category, gain, gain_share from assortment__category_summary order by gain desc")
    assert f"Gain in profit a week\n+{gains.gain.sum():,.0f}" in reader.text()
    assert "simulated" in reader.text()
    assert "The plans drop" not in reader.text()
    assert reader.page.locator(".ytick").all_text_contents()[: len(gains)] == gains.category.tolist()
    assert f"{gains.gain_share[0]:+.1%}" in reader.visit(category=gains.category[0])
    assert reader.page.locator(".chart .plot-container").count() == 5

    changes = demo.query("from assortment__recommendations where action = 'drop' order by store_id desc, product_id")
    text = reader.visit(category=changes.category[0], store=changes.store_id[0])
    assert changes.reason[0] in text
    assert "Moves most to" in text
    assert "Measured from sales" in reader.visit(page="evidence")
    assert reader.troubles == []


def test_a_long_table_is_paged_searched_and_sorted(read, tmp_path):
    many = """
        insert into assortment__summary
        select s.* replace ('T' || n as store_id, 1000 + n as expected_profit, 0 as products_recommended)
        from assortment__summary as s, range(500) as _ (n) where gain = 200
    """
    reader = read(build_marts(tmp_path / "a.duckdb", many))
    reader.visit(category=TEA)
    stores = reader.page.locator("section", has=reader.page.get_by_role("heading", name="Stores", exact=True))
    names = stores.locator("td:first-child")
    assert names.all_inner_texts() == [f"T{n}" for n in range(499, 489, -1)]
    stores.get_by_role("button", name="Show more").click()
    assert names.count() == 110
    stores.get_by_role("searchbox").fill("t49")
    stores.get_by_role("button", name="Store", exact=True).click()
    assert names.all_inner_texts() == ["T49", *(f"T{n}" for n in range(490, 500))]
