"""Vars, columns and values that cannot be planned on, and what their messages say."""

import pytest
import yaml

from assortment.limits import MAX_PRODUCTS
from assortment.reading.findings import Refusal
from input_files import Inputs, write

SALES = "sale_date,product_id,quantity,revenue\n2025-03-03,1,1,2\n"


@pytest.fixture
def folder(tmp_path):
    return write(tmp_path / "sales.csv", SALES).parent


@pytest.mark.parametrize(
    ("table", "text", "message"),
    [
        ("shelves", "category,capacity\nMilk,lots", 'shelves, column capacity must hold numbers, but has "lots"'),
        ("shelves", "category,capacity\nMilk,", "capacity must be a number, but is empty for category Milk"),
        ("shelves", "category,max_products\nMilk,4", "no column capacity.*refill_days serves"),
        ("shelves", "category,refill_days\nMilk,0", "refill_days must be a number above 0"),
        ("shelves", "category,capacity\nMilk,4\nMilk,5", "rows that disagree for category Milk"),
        ("shelves", "category,CAPACITY,Capacity\nMilk,4,5", '2 columns named "capacity"'),
        ("products", "product_id,category,unit_space\n007,Milk,-2", 'unit_space must be .* "-2" for product_id 007'),
        ("products", "product_id,category,min_units\n007,Milk,1.5", "min_units must be a whole number"),
        ("products", "product_id,category\n5.90123E+12,Milk", "lost its digits"),
        ("listings", "store_id,product_id,valid_from,valid_to\nA,1,2025-02-01,2025-01-01", "on or after valid_from"),
        ("traffic", "store_id,visit_date,visits\nA,2025-03-03,-1", "visits must be a number of 0 or more"),
        (
            "substitutions",
            "from_product_id,to_product_id,rate\n1,2,0.7\n1,3,0.7",
            "adds up to 1.4 for from_product_id 1",
        ),
        ("rules", "rule,product_id\nmust_cary,1", 'must be one of must_carry, .* but is "must_cary"'),
        ("rules", "rule,category\nexclude,Milk", "product_id must be filled in"),
        ("rules", "rule,value\nmin_demand_coverage,80", "a share from 0 to 1"),
        ("rules", "rule,value\nmax_space_share,0.5", "attribute must be filled in"),
        ("rules", "rule,attribute,attribute_value,value\nmin_products,colour,red,1", "brand or segment"),
        ("stock", "store_id,product_id,stock_date\nA,1,2025-03-03", "no column on_hand.*in_stock serves"),
        ("stock", "store_id,product_id,stock_date,in_stock\nA,1,2025-03-03,5", "in_stock must be a share"),
        ("decisions", "product_id,action,decision\n1,keep,accept", "action must be add or drop"),
        ("what_if", "product_id,units\n1,-1", "units must be a whole number"),
        ("sales", SALES + "2025-03-03,1,1e30,2", 'quantity, revenue or cost of "1e.30" on 2025-03-03'),
        ("sales", "sale_date,product_id,quantity,revenue,on_promotion\n2025-03-03,1,1,2,maybe", "neither yes nor no"),
    ],
)
def test_a_bad_value_is_refused_with_its_place(folder, table, text, message):
    write(folder / f"{table}.csv", text)
    with pytest.raises(Refusal, match=message):
        Inputs(input_dir=folder)


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ({"input_dir": None}, "Set the var assortment_sales"),
        ({"input_dir": "no/such/folder"}, "assortment_input_dir .* does not exist"),
        ({"products": "missing.csv"}, "products: there is no data file at .*missing.csv"),
        ({"products": "raw.products"}, r"(?s)products cannot be read.*assortment_products"),
        ({"products": "__dbt__cte__products"}, "ephemeral"),
        ({"date_format": "DD/MM/YYYY"}, "assortment_date_format .* strptime"),
        ({"date_format": "%d/%M/%Y"}, "assortment_date_format .* strptime"),
        ({"encoding": "klingon"}, "assortment_encoding .* such as cp1252"),
        ({"decimal_separator": {"sale": ","}}, 'names the table "sale"'),
        ({"columns": {"store_id": "Branch"}}, "a map for each table"),
        ({"columns": {"sales": {"Branch": "store_id"}}}, "package's name first"),
        ({"columns": {"sales": {"store_id": "Branch"}}}, r'no column "Branch" \(for store_id\)'),
    ],
)
def test_a_bad_var_is_refused_by_name(folder, variables, message):
    with pytest.raises(Refusal, match=message):
        Inputs(**{"input_dir": folder} | variables)


def test_the_mapping_that_a_missing_column_suggests_works(tmp_path):
    path = write(
        tmp_path / "till.csv", "Date,Branch,Receipt,SKU,Item name,Qty,Net sales\n2025-03-03,A,1,007,Milk,2,3\n"
    )
    with pytest.raises(Refusal, match='columns found: "Date", "Branch", "Receipt"') as refusal:
        Inputs(sales=path)
    columns = yaml.safe_load(str(refusal.value).splitlines()[-1])["assortment_columns"]
    read = Inputs(sales=path, columns=columns).rows(
        "lines", "store_id, basket_id = hash('1'), product_id, product_name, revenue"
    )
    assert read == [("A", True, "007", "Milk", 3)]


def test_a_column_that_is_mapped_or_switched_off_is_not_also_matched_by_name(tmp_path):
    path = write(tmp_path / "till.csv", "sale_date,product_id,quantity,Cost,basket_id,Shop\n2025-03-03,1,1,2,9,A\n")
    inputs = Inputs(sales=path, columns={"sales": {"revenue": "cost", "basket_id": None}})
    assert inputs.rows("lines", "store_id, revenue, cost, basket_id") == [("store", 2, None, None)]
    assert any('store_id: "Shop"' in treatment for (treatment,) in inputs.rows("issues", "treatment"))


def test_sql_refuses_a_category_at_the_solvers_limit(folder):
    assert Inputs(input_dir=folder).context["assortment_input_limits"]()["most_category_products"] == MAX_PRODUCTS


def test_a_table_given_twice_is_refused_and_a_stray_file_is_reported(folder):
    write(folder / "product.csv", "product_id,category\n")
    assert Inputs(input_dir=folder).findings["input_dir", "files in the input folder that are not read"] == 1
    write(folder / "sales.xlsx", "")
    with pytest.raises(Refusal, match="holds sales more than once"):
        Inputs(input_dir=folder)


def test_rows_that_say_nothing_are_counted_and_rules_keep_their_order(folder):
    write(folder / "listings.csv", "store_id,product_id\nA,1\n,2\n,\n")
    write(folder / "shelves.csv", "category,capacity\nMilk,4\nMilk,4.0\n")
    write(folder / "rules.csv", "rule,product_id\nMust carry,2.0\nexclude,1\n")
    inputs = Inputs(input_dir=folder)
    assert inputs.findings["listings", "rows with no store_id or product_id"] == 1
    assert inputs.findings["listings", "blank rows"] == inputs.findings["shelves", "repeated rows"] == 1
    assert inputs.rows("rules", "rule_number, rule, product_id") == [(1, "must_carry", "2"), (2, "exclude", "1")]


def test_a_store_column_is_a_number_only_if_all_of_it_is(folder):
    write(folder / "stores.csv", 'store_id,area,postcode,format,families\nA,"1,200.5",01234,2,30%\nB,,20000,mini,\n')
    assert Inputs(input_dir=folder).rows("store_features") == [
        ("A", "area", 1200.5, None),
        ("A", "families", 0.3, None),
        ("A", "format", None, "2"),
        ("A", "postcode", None, "01234"),
        ("B", "format", None, "mini"),
        ("B", "postcode", None, "20000"),
    ]
