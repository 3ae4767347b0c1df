"""The staging models on a till export that holds every kind of mess, against figures worked out by hand."""

import subprocess
from datetime import date

import duckdb
import pytest

from dbt_project import DBT, ROOT, Warehouse
from input_files import write

OTHERS = ("history", "sales", "rules", "store_features", "substitutions", "product_attributes", "earlier_sales")
STAGING = ("--select", "+stg_assortment__issues", *(f"stg_assortment__{name}" for name in OTHERS))
COLUMNS = {"sales": {"store_id": "Branch", "basket_id": "Receipt no.", "revenue": "Net"}}

SALES = """Till export
Printed 30/03/2025

Branch;Sale Date;Receipt no.;PRODUCT ID;Quantity;Net;Cost;Category
North;01/01/2020 09:00;1;001;1;9,00 €;;
North;06/01/2024 09:00;1;001;1;1,50 €;;
North;12/01/2024 09:00;1;001;2;3,00 €;;
North;12/01/2024 09:00;2;001;1;0,00 €;;
North;03/03/2025 09:00;1;001;2;3,00 €;;
North;03/03/2025 09:00;1; 001 ;1;1,50 €;;
North;03/03/2025 09:10;2;001;3;4,50 €;;
North;03/03/2025 09:12;2.0;001;-1;-1,50 €;;
North;03/03/2025 09:20;3;002;1;0,60 €;;
North;03/03/2025 09:21;3;002;-1;-0,60 €;;
North;04/03/2025 09:00;1;001;-1;(1,50 €);;
North;04/03/2025 09:10;2;002;0;0,00 €;;
North;04/03/2025 09:20;3;002;1;0,00 €;;
North;04/03/2025 09:30;4;;1;7,00 €;;
North;04/03/2025 09:40;5;002;2;1,20 €;;
North;04/03/2025 09:50;;002;1;0,60 €;;
North;05/03/2025 09:00;1;123.0;0,25;4,00 €;;
North;05/03/2025 09:10;2;001;5900123;1,50 €;;
North;05/03/2025 09:20;3;001;1 000;1 500,00 €;;
North;05/03/2025 09:30;4;777;1;5,00 €;;
North;05/03/2025 09:40;5;888;2;8,00 €;6,00;Wine
North;05/03/2025 09:50;6;900;1;1,00 €;;
North;05/03/2025 09:55;7;900;1;-1,00 €;;
North;05/03/2025 09:56;8;900;n/a;2,00 €;;

;05/03/2025 10:00;1;001;1;1,50 €;;
North;;1;001;1;1,50 €;;
North;28/03/2025 09:00;1;555;10000;25,00 €;;Fuel
North;28/03/2025 09:10;2;555;12000;30,00 €;;Fuel
{regulars}
Total;;;;;1 644,80 €;;
""".format(regulars="\n".join(f"Süd;{day:02}/03/2025 12:00;1;001;1;1,50 €;;" for day in range(3, 29)))

TABLES = {
    "products": """product_id,category,product_name,price,unit_cost,unit_space,Pack size,is_new,like_product_id
001,Dairy,,,,
001,Dairy,"O'Brien ""Żółty"" {{ x }}",1.50,1.00,2,1 l
002,Dairy,=SUM(A1),,,4
123,Dairy,Cheese,16,12,
004,Dairy,Unsold,,,6,,yes,001
900,Bakery,Bread,2.00,1.20,,,,nothing
""",
    "shelves": "category,capacity,store_id\nDairy,40,\nDiary,10,\nBakery,5,West\n",
    "stores": "store_id,Floor area,region\nNorth,120,coast\nWest,80,hills\n",
    "rules": "rule,category,value\nMin Demand Coverage,Dairy,80%\n",
    "substitutions": "from_product_id,to_product_id,rate\n001,002,50%\n",
    "traffic": "store_id,visit_date,visits\nNorth,2025-03-03,10\nNorth,2025-03-03,5\n",
    "stock": "store_id,product_id,stock_date,in_stock\nNorth,001,2025-03-03,yes\nNorth,001,2025-03-04,25%\n"
    "North,1,2025-03-04,no\nNorth,001,2024-03-04,0\n",
    "what_if": "product_id\n001\n1\n",
}


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    warehouse = Warehouse(tmp_path_factory.mktemp("shop"))
    write(warehouse.folder / "in" / "Sales.csv", SALES, "cp1252")
    for table, text in TABLES.items():
        write(warehouse.folder / "in" / f"{table}.csv", text)
    selection = (*STAGING, "assortment__revenue_is_accounted_for", "--indirect-selection", "empty")
    assert "PASS assortment__revenue" in warehouse.dbt("build", *selection, input_dir="in", columns=COLUMNS)
    return warehouse


def rows(warehouse, sql):
    with duckdb.connect(str(warehouse.path), read_only=True) as connection:
        return connection.execute("use main_assortment").execute(sql).fetchall()


def test_sales_are_netted_within_a_basket_and_cleared_of_flawed_lines(shop):
    columns = "day(sale_date), product_id, category, quantity, revenue"
    assert rows(shop, f"select {columns} from stg_assortment__sales where store_id = 'North' order by all") == [
        (3, "001", "Dairy", 2, 3.0),
        (3, "001", "Dairy", 3, 4.5),
        (4, "001", "Dairy", -1, -1.5),
        (4, "002", "Dairy", 1, 0.6),
        (4, "002", "Dairy", 2, 1.2),
        (5, "123", "Dairy", 0.25, 4.0),
        (5, "777", "Uncategorised", 1, 5.0),
        (5, "888", "Wine", 2, 8.0),
        (5, "900", "Bakery", 1, 1.0),
        (28, "555", "Fuel", 10, 25.0),
        (28, "555", "Fuel", 12, 30.0),
    ]
    assert rows(shop, "select history_start, history_end, grain from stg_assortment__history") == [
        (date(2025, 3, 3), date(2025, 3, 28), "basket")
    ]


def test_a_line_with_no_product_is_a_visit_and_a_return_or_a_cancelled_receipt_is_not(shop):
    visits = """select day(sale_date), count(distinct basket_id) from stg_assortment__purchases
        where is_visit and store_id = 'North' and day(sale_date) < 5 group by all order by all"""
    assert rows(shop, visits) == [(3, 2), (4, 4)]


def test_products_are_completed_from_the_sales_and_from_their_category(shop):
    # Dairy's margin rate comes from milk (31 units at 1.50, costing 1.00) and cheese.
    cost_share = (31 * 1.0 + 0.25 * 12) / (31 * 1.5 + 0.25 * 16)
    columns = "product_id, product_name, price, margin, cost_source, unit_space, has_sales"
    assert rows(shop, f"select {columns} from stg_assortment__products order by all") == [
        ("001", 'O\'Brien "Żółty" {{ x }}', 1.5, 0.5, "catalogue", 2, True),
        ("002", "=SUM(A1)", 0.6, pytest.approx(0.6 * (1 - cost_share), 1e-4), "category_margin", 4, True),
        ("004", "Unsold", 1.5, pytest.approx(1.5 * (1 - cost_share), 1e-4), "category_margin", 6, False),
        ("123", "Cheese", 16, 4, "catalogue", 4, True),
        ("555", "555", 2.5, 2.5, "none", 1, True),
        ("777", "777", 5, 5, "none", 1, True),
        ("888", "888", 4, 1, "sales", 1, True),
        ("900", "Bread", 2, 0.8, "catalogue", 1, True),
    ]


def test_the_optional_tables_are_typed(shop):
    assert rows(shop, "select rule, value from stg_assortment__rules") == [("min_demand_coverage", 0.8)]
    assert rows(shop, "select visits from stg_assortment__traffic") == [(15,)]
    assert rows(shop, "from stg_assortment__substitutions") == [("001", "002", 0.5, None)]
    assert rows(shop, "from stg_assortment__store_features where store_id = 'North' order by all") == [
        ("North", "Floor area", 120, None),
        ("North", "region", None, "coast"),
    ]


def test_stock_is_a_share_and_is_cut_to_the_history(shop):
    assert rows(shop, "select product_id, in_stock from stg_assortment__stock order by all") == [
        ("001", 0.25),
        ("001", 1),
        ("1", 0),
    ]


def test_a_product_keeps_its_own_columns_and_a_likeness_that_is_known(shop):
    assert rows(shop, "from stg_assortment__product_attributes") == [("001", "Pack size", "1 l")]
    marked = "stg_assortment__products where is_new or like_product_id is not null"
    assert rows(shop, f"select product_id, is_new, like_product_id from {marked}") == [("004", True, "001")]


def test_earlier_sales_are_totals_of_weeks_counted_back_from_the_last_day(shop):
    # The history ends on a Friday, so weeks start on Saturdays. The free item and the line of 2020 are left out.
    assert rows(shop, "from stg_assortment__earlier_sales") == [("North", "001", date(2024, 1, 6), 3, 4.5, False)]


def test_every_treatment_is_counted(shop):
    found = {}
    for table, issue, count in rows(shop, "select table_name, issue, row_count from stg_assortment__issues"):
        found.setdefault(table, {})[issue] = count
    assert found == {
        "sales": {
            "rows above the header": 3,
            "blank rows": 1,
            "total rows": 1,
            "lines with no date": 1,
            "lines before the history": 4,
            "lines with no store": 1,
            "lines with no product": 1,
            "lines with no basket": 1,
            "lines with no quantity or no revenue": 1,
            "lines with a quantity of zero": 1,
            "lines whose quantity and revenue have opposite signs": 1,
            "lines that repeat a product": 4,
            "cancelled lines": 2,
            "returns": 2,
            "free items": 1,
            "quantity outliers": 2,
            "goods sold by weight": 1,
            "sales below cost": 1,
        },
        "products": {
            "products missing from the catalogue": 3,
            "products listed twice": 1,
            "columns that are not used": 1,
            "unknown like_product_id": 1,
            "products with no category": 1,
            "categories with a single product": 4,
            "goods counted in grams or the like": 1,
            "no price": 4,
            "no price and no sales": 1,
            "no cost": 2,
            "no cost in the whole category": 2,
            "no unit_space": 1,
            "no unit_space in the whole category": 4,
            "no storage_cost": 8,
            "no min_units": 8,
            "no units_per_facing": 8,
            "no case_pack": 8,
        },
        "shelves": {
            "shelves with no capacity": 4,
            "rows that match no category": 1,
            "rows that match no store with sales": 1,
        },
        "stores": {"stores with no row in stores": 1, "rows that match no store with sales": 1},
        "listings": {"stores with no row in listings": 2},
        "traffic": {"stores with no row in traffic": 1},
        "stock": {"rows that match no planned product": 1},
        "what_if": {"rows that match no planned product": 1},
    }


def test_the_reconciliation_fails_when_a_line_goes_missing(shop):
    [compiled] = shop.folder.glob("target/compiled/**/assortment__revenue_is_accounted_for.sql")
    with duckdb.connect(str(shop.path)) as connection:
        connection.begin()
        assert connection.execute(compiled.read_text()).fetchall() == []
        connection.execute("delete from main_assortment.stg_assortment__lines where product_id = '888'")
        assert len(connection.execute(compiled.read_text()).fetchall()) == 1
        connection.rollback()


def test_a_refusal_has_no_traceback_and_replaces_nothing_and_a_retry_reads_the_corrected_path(shop):
    before = rows(shop, "from stg_assortment__shelves order by all")
    output = shop.dbt("run", *STAGING, succeeds=False, input_dir="in", columns=COLUMNS, shelves="x.csv")
    assert "no data file" in output
    assert "Traceback" not in output
    assert "ERROR=1 " in output
    shelves = write(shop.folder / "shelves.csv", "category,capacity\nDairy,-1\n")
    output = shop.dbt("retry", succeeds=False, input_dir="in", columns=COLUMNS, shelves=shelves)
    assert 'capacity must be a number of 0 or more, but is "-1" for category Dairy (1 row)' in output
    assert rows(shop, "from stg_assortment__shelves order by all") == before


def test_an_empty_build_passes_without_reading_a_file(tmp_path):
    warehouse = Warehouse(tmp_path)
    warehouse.dbt("build", "--empty", *STAGING, "--indirect-selection", "empty", sales="no/such/file.csv")
    assert rows(warehouse, "select count(*), sum(revenue) from stg_assortment__sales") == [(0, None)]


def test_a_category_that_does_not_exist_is_refused_with_those_found(shop):
    selection = ("--select", "stg_assortment__settings", "stg_assortment__history")
    output = shop.dbt("run", *selection, succeeds=False, input_dir="in", categories=["Dairy", "Diary"])
    assert 'names "Diary", which has no sales.' in output
    assert 'The categories found: "Bakery", "Dairy", "Fuel", "Uncategorised", "Wine".' in output


def test_as_a_package_with_no_sales_it_names_the_var_and_leaves_the_project_working(tmp_path):
    write(tmp_path / "dbt_project.yml", "name: shop\nprofile: shop\n")
    write(tmp_path / "profiles.yml", "shop: {target: dev, outputs: {dev: {type: duckdb, path: retail.duckdb}}}")
    write(tmp_path / "models" / "mine.sql", "select 1 as one")
    write(tmp_path / "packages.yml", f"packages: [{{local: '{ROOT}'}}]")
    (tmp_path / "dbt_packages").mkdir()
    (tmp_path / "dbt_packages" / "assortment").symlink_to(ROOT)
    done = subprocess.run(
        [DBT, "run", "--profiles-dir", "."], cwd=tmp_path, capture_output=True, text=True, check=False
    )
    assert "No sales are given. Set the var assortment_sales" in done.stdout
    assert "Traceback" not in done.stdout + done.stderr
    tables = {name for (name,) in rows(Warehouse(tmp_path), "select table_name from information_schema.tables")}
    assert "mine" in tables
    assert not any(name.startswith(("demo_", "assortment__")) for name in tables)
