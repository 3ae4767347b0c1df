"""The HTML report, read in headless Chromium."""

import os
from contextlib import ExitStack

import pytest

import released
from assortment.cli import main
from benchmarks.browser import NoBrowserError, Reader, chromium
from small_marts import FORMULA, MARKUP, MILK, QUOTED, ROWS, SCRIPT, STORE, TEA, build_marts

GAPS = ("undefined", "NaN", "null", "false", "Infinity", "[object")
PAGES = [{}, *({"page": page} for page in ("scorecard", "outcomes", "evidence", "data"))]
DECIDED = f"""
    update assortment__recommendations set decision = 'accept', note = $${SCRIPT}$$ where product_id = '04';
    update assortment__recommendations set guard = 'best_sellers' where product_id = '05';
    update assortment__summary set decision_cost = 3, guard_cost = 0 where current_profit = 100
"""
COVERED = """
    create table assortment__input_summary as select
        'square' as layout, date '2025-01-06' as first_date, date '2025-02-02' as last_date,
        1000.0::double as revenue_read, 800.0::double as revenue_used, 600.0::double as revenue_planned,
        80 as units_used, 60 as units_planned
"""
# Store T<n> is a copy of 007's tea shelf, and that shelf gains 45 more products.
MANY = """
    insert into assortment__summary
    select s.* replace ('T' || n as store_id, 1000 + n as expected_profit, 0 as products_recommended)
    from assortment__summary as s, range(500) as _ (n) where gain = 200;
    insert into assortment__recommendations
    select r.* replace ('N' || n as product_id, 'add' as action, n as change_value)
    from assortment__recommendations as r, range(45) as _ (n) where product_id = '05'
"""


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
    return read(build_marts(tmp_path_factory.mktemp("small") / "a.duckdb", DECIDED))


@pytest.fixture(scope="module")
def large(read, tmp_path_factory):
    return read(build_marts(tmp_path_factory.mktemp("large") / "a.duckdb", MANY, COVERED))


def rows(reader, heading):
    """The text of each row of a section's table, on one line."""
    return [" ".join(row.split()) for row in section(reader, heading).locator("tbody tr").all_inner_texts()]


def section(reader, heading):
    return reader.page.locator("section", has=reader.page.get_by_role("heading", name=heading))


def test_every_page_draws_offline_with_no_gaps_and_no_markup_from_names(small):
    shelves = [{"category": row["category"], "store": row["store_id"]} for row in ROWS["summary"]]
    others = [{"category": MILK}, {"category": TEA}, {"store": "007"}, {"store": "S4"}, {"store": "unknown"}]
    others += [{"category": TEA, "store": "S3"}, {"page": "scorecard", "category": MILK}]
    for place in [*PAGES, *shelves, *others]:
        text = small.visit(**place)
        assert not [word for word in GAPS if word in text]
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


def test_totals_have_units_and_revenue_beside_the_actual_figures(small):
    text = small.visit(category=MILK)
    assert rows(small, "Totals") == [
        "Profit 360.00 400.00 420.00 +20.00 +5.0%",
        "Revenue 1,440.00 1,600.00 1,680.00 +80.00 +5.0%",
        "Units 90.00 100.00 96.00 −4.00 −4.0%",
    ]
    assert "Without your decisions the plan would bring 3.00 more profit a week." in text
    assert "Without the guards" not in text
    small.visit(category=MILK, store="S3")
    assert rows(small, "Totals")[0] == "Profit 45.00 50.00"


def test_a_stores_changes_are_ranked_by_worth_and_say_how_firm_they_are_and_who_decided(small):
    assert "2 adds and 2 drops; 2 firm" in small.visit(store="007")
    assert rows(small, "Changes to make") == [
        f"{QUOTED} 02 {MILK} Add +7.00 Firm 80% 5.0 3.0 to 8.0 0.4 thrown away 6 Because of {QUOTED}.",
        f"{SCRIPT} 03 {MILK} Drop +4.00 Firm 99% 9.0 Because of {SCRIPT}.",
        f"{FORMULA} 01 {MILK} Add +2.00 Close call under 80% – 6 Because of {FORMULA}.",
        f"{MARKUP} 04 {MILK} Drop −3.00 Unlikely 10% – Because of {MARKUP}. You accepted this Your note: {SCRIPT}",
    ]
    small.visit(store="007", category=TEA)
    assert "Guard: best sellers" in rows(small, "Kept by a guard")[0]


def test_the_scorecard_flags_what_leaves_and_labels_what_is_assumed(small):
    assert "2 products leave the chain, and 1 brand leaves a shelf" in small.visit()
    assert f"Brands that leave a shelf here: {MARKUP} ({MILK})." in small.visit(store="007")
    small.visit(page="scorecard")
    small.page.select_option("#category", MILK)
    assert "Counted in the listings alone: 1 shelf" in small.text()
    assert rows(small, "By brand")[0].startswith("Kept 2 → 4 +100.0%")
    assert rows(small, "By brand")[0].endswith("360 → 420 +16.7%")
    assert [row.partition(" ")[0] for row in rows(small, "leave the chain")] == [SCRIPT.split()[0], MARKUP.split()[0]]
    assert rows(small, "Brands that leave") == [f"{MARKUP} {MILK} 1 1 1 007 (altogether)"]
    assert rows(small, "stay within") == [f"{MILK} Segment 60%, {MARKUP} 8% Assumed"]
    # The changes are worth 10, 7, 4, 2 and -3.
    assert "The best 2 of 5 changes (40%) bring 85% of the gain" in small.text()


def test_a_reason_fits_a_phone(small):
    small.page.set_viewport_size({"width": 360, "height": 700})
    for place in ({"store": "007"}, {"category": MILK}):
        small.visit(**place)
        edges = small.page.locator("td.prose").evaluate_all("cells => cells.map(c => c.getBoundingClientRect().right)")
        assert 300 < max(edges) <= 360
    small.page.set_viewport_size({"width": 1280, "height": 900})


def test_a_released_database_shows_what_it_has_and_claims_no_more(read, tmp_path):
    released.restore(tmp_path / "old.duckdb")
    reader = read(tmp_path / "old.duckdb")
    assert "From 122 to 126 a week" in reader.text()
    for place in [*PAGES, {"category": "Tea"}, {"store": "S1"}, {"category": "Tea", "store": "S1"}]:
        text = reader.visit(**place)
        assert not [word for word in (*GAPS, "Firm", " firm", "Worth", "Actual", "uard", "in revenue") if word in text]
    assert "Drop" in section(reader, "Changes to make").inner_text()
    assert "No past plan is in the database" in reader.visit(page="outcomes")


def test_the_look_back_claims_a_gain_only_where_the_interval_does(small):
    small.visit(page="outcomes")
    planned = "From 7 Apr 2025 Profit a week 6 of 8"
    assert rows(small, "Past plans") == [
        f"A {planned} +9.00 +8.00 +1.00 to +15.00 Gained Why.",
        f"B {planned} +9.00 +8.00 −1.00 to +17.00 Too close to tell Why.",
        f"C {planned} +9.00 −8.00 −15.00 to −1.00 Lost Why.",
        f"D {planned} +12.00 – No figure {SCRIPT}",
    ]


def test_the_first_page_says_how_much_revenue_the_plans_cover_if_the_database_knows(small, large):
    text = large.visit()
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
    lines = demo.query("from assortment__recommendations")
    firm = (lines.chance_of_gain >= 0.8).sum()
    assert f"; {firm} firm" in reader.visit()
    reader.visit(page="scorecard")
    assert len(rows(reader, "By category")) == len(gains)
    assert f"of {(lines.action != 'keep').sum()} changes" in reader.text()
    assert "Measured from sales" in reader.visit(page="evidence")
    assert reader.troubles == []


def test_printing_gives_the_whole_shelf_and_a_stores_whole_list(large):
    count = "document.querySelectorAll('td[data-label=Action]').length"
    large.page.evaluate(f"addEventListener('beforeprint', () => {{ window.printed = {count} }})")
    # The store has 4 + 45 changes. The shelf lists its 45, and then its 46 products.
    for place, shown, printed in (({"store": "007"}, 4 + 20, 49), ({"store": "007", "category": TEA}, 20 + 10, 91)):
        large.visit(**place)
        large.page.pdf()
        assert (large.page.evaluate("printed"), large.page.evaluate(count)) == (printed, shown)


def test_a_long_table_is_paged_searched_and_sorted(large):
    large.visit(category=TEA)
    stores = large.page.locator("section", has=large.page.get_by_role("heading", name="Stores", exact=True))
    names = stores.locator("td:first-child")
    assert names.all_inner_texts() == [f"T{n}" for n in range(499, 489, -1)]
    stores.get_by_role("button", name="Show more").click()
    assert names.count() == 110
    stores.get_by_role("searchbox").fill("t49")
    stores.get_by_role("button", name="Store", exact=True).click()
    assert names.all_inner_texts() == ["T49", *(f"T{n}" for n in range(490, 500))]
