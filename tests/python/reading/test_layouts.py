"""A made-up export in each layout, with its traps, against totals worked out by hand."""

from pathlib import Path

import pytest

from assortment.reading.findings import Refusal
from assortment.reading.layouts import LAYOUTS
from assortment.reading.tables import TABLES
from input_files import Inputs, write

EXPORTS = Path(__file__).with_name("exports")
CUSTOMERS = ("quilla", "yorvik", "zorbel", "vexmoor", "example.org")
LIGHTSPEED = (
    "lightspeed 2025-01-06 2025-01-09",
    1257.325,
    {"Inner tube": ("All products", 4, 18 + 11.7 - 6.5), "Sattelstütze": ("All products", 1, 1234.125)},
)
# The layout and dates; the revenue in the file; and each product's category, units and revenue.
EXPECTED = {
    "shopify_orders.csv": (
        "shopify 2025-01-06 2025-01-14",
        174,
        {
            "Linen napkin": ("All products", 5, 19),
            "Canvas apron - S / Blue": ("All products", 1, 30),
            "Canvas apron - M / Blue": ("All products", 2, 64),
            "Beeswax candle": ("All products", 1, 12),
        },
    ),
    "square": (
        "square 2025-01-06 2025-01-09",
        1244.2,
        {"Latte": ("Coffee", 3, 11.2), "Latte - Large": ("Coffee", 1, 5), "Grinder": ("Uncategorised", 1, 1200)},
    ),
    "toast.csv": (
        "toast 2025-01-06 2025-01-09",
        54,
        {"Falafel wrap": ("Wraps", 3, 16), "Steak tips": ("Mains", 1, 19)},
    ),
    "loyverse.csv": (
        "loyverse 2025-01-06 2025-01-09",
        33,
        {"Olives - Green": ("Deli", 1, 4), "Ham": ("Uncategorised", 0.25, 6.5)},
    ),
    "etsy": (
        "etsy 2024-12-10 2025-01-03",
        80,
        {
            "Oak sign - Size:Small": ("All products", 3, 45),
            "Oak sign - Size:Large": ("All products", 1, 25),
            "Brass hook": ("All products", 1, 10),
        },
    ),
    "lightspeed.xlsx": LIGHTSPEED,
    "lightspeed.xls": LIGHTSPEED,
    "lightspeed.ods": LIGHTSPEED,
}


def assert_names_nobody(text):
    assert not [name for name in CUSTOMERS if name in text.lower()]


@pytest.mark.parametrize("name", EXPECTED)
def test_an_export_is_read_with_no_mapping_and_without_its_customers(name):
    described, revenue_read, sold = EXPECTED[name]
    inputs = Inputs(sales=EXPORTS / name)
    totals = inputs.rows("totals", "concat_ws(' ', layout, first_date, last_date), revenue_read")
    assert totals == [(described, pytest.approx(revenue_read))]
    assert inputs.sold() == {product: pytest.approx(figures) for product, figures in sold.items()}
    assert_names_nobody(inputs.everything())


def test_every_layout_has_an_export_and_declares_only_the_packages_columns():
    assert {layout.name for layout in LAYOUTS} == {described.split()[0] for described, *_ in EXPECTED.values()}
    assert all(layout.columns.keys() <= TABLES[layout.table].columns.keys() for layout in LAYOUTS)


def test_shopifys_products_describe_its_orders():
    inputs = Inputs(sales=EXPORTS / "shopify_orders.csv", products=EXPORTS / "shopify_products.csv")
    assert inputs.rows("products", "product_id, product_name, category, brand, margin, has_sales") == [
        ("007", "Canvas apron - S / Blue", "Linen", "Loom", 18, True),
        ("008", "Canvas apron - M / Blue", "Linen", "Loom", 19, True),
        ("Beeswax candle", "Beeswax candle", "Uncategorised", "Hive", 7, True),
        ("NAP", "Linen napkin", "Linen", "Loom", 2.5, True),
    ]
    by_store = "store_id, sum(revenue) over (partition by store_id), count(distinct customer_id) over ()"
    assert inputs.rows("sales", f"distinct {by_store}") == [("Market hall", 101, 2), ("Online", 24, 2)]
    assert inputs.findings["products", "rows that describe nothing"] == 1


def test_a_whole_mapping_takes_nothing_from_the_layout_and_a_partial_one_overrides_it():
    whole = {"sale_date": "Date", "product_id": "Item", "quantity": "Qty", "revenue": "Gross Sales"}
    inputs = Inputs(sales=EXPORTS / "square" / "first.csv", columns={"sales": whole})
    assert inputs.rows("lines", "distinct store_id, basket_id, product_name") == [("store", None, None)]
    assert inputs.sold()["Latte"] == ("Coffee", 5, 21)
    inputs = Inputs(sales=EXPORTS / "toast.csv", columns={"sales": {"category": "Sales Category", "is_void": None}})
    assert inputs.sold() == {"Falafel wrap": ("Food", 3, 16), "Steak tips": ("Food", 2, 38)}


def test_an_order_is_ignored_whole_by_a_cell_on_its_first_line():
    inputs = Inputs(
        sales=EXPORTS / "shopify_orders.csv", ignore={"sales": {"Total": ["28.00"], "Notes": ["none such"]}}
    )
    assert inputs.rows("totals", "revenue_used") == [(101,)]
    assert inputs.rows("issues", "example", "issue = 'assortment_ignore matches nothing'") == [("Notes",)]


@pytest.mark.parametrize(
    ("layout", "message"),
    [
        ("none", "has no column sale_date"),
        ("etsy", 'is etsy, but .* no column "Sale Date"'),
        ("till", "It takes: auto"),
    ],
)
def test_the_var_switches_layouts_off_or_insists_on_one(layout, message):
    with pytest.raises(Refusal, match=message):
        Inputs(sales=EXPORTS / "toast.csv", layout=layout)


def test_orders_that_serve_as_the_catalogue_give_it_no_customers(tmp_path):
    orders = EXPORTS / "shopify_orders.csv"
    columns = {"products": {"product_id": "Lineitem sku", "category": "Vendor"}}
    assert_names_nobody(Inputs(sales=orders, products=orders, columns=columns).everything())
    products = write(
        tmp_path / "p.csv", "product_id,category,Colour,Made for,Customer\nNAP,Linen,red,q@example.org,Zorbel"
    )
    inputs = Inputs(sales=orders, products=products)
    assert inputs.rows("product_attributes") == [("NAP", "Colour", "red")]
    assert_names_nobody(inputs.everything())


HEADER = "sale_date,product_id,quantity,revenue,customer_id,Name,Street\n"
LINE = "2025-03-03,A,1,2,quilla@example.org,Quilla Zorbél,7 Vexmoor Lane\n"


@pytest.mark.parametrize(
    ("text", "encoding", "outcome"),
    [
        (HEADER + LINE + "Printed by Quilla Zorbel\nTotal for Yorvik,2\n", "utf-16", "notes among the rows"),
        (HEADER + LINE.replace("Zorbél", "Zorbelø"), "cp1252", "no basket_id"),
        (HEADER + LINE.replace(",A,", ",Smør,").replace("Zorbél", "Zorbelø"), "cp1252", '"Smør" in cp1252'),
        (HEADER + LINE + LINE.replace("Quilla Z", "Quilla, Z"), "utf-8", "line 3, has 8 cells"),
        (HEADER + LINE.replace("Quilla Z", '"Quilla Z') * 3, "utf-8", "opens a quote"),
        (HEADER + LINE + "2025-03-03,A,Yorvik Zorbel,2,,,\n", "utf-8", "quantity must hold numbers"),
        (HEADER + LINE * 3 + "yorvik@example.org,A,1,2,,,\n", "utf-8", "impossible dates"),
        (LINE * 3, "utf-8", "has no header row"),
    ],
    ids=lambda value: value if len(value) < 30 else "",
)
def test_no_finding_or_refusal_quotes_a_customer(tmp_path, text, encoding, outcome):
    try:
        said = Inputs(sales=write(tmp_path / "sales.csv", text, encoding)).everything()
    except Refusal as refusal:
        said = str(refusal)
    assert outcome in said
    assert_names_nobody(said.replace(str(tmp_path), ""))


def test_duckdbs_own_errors_quote_no_customer(tmp_path, monkeypatch):
    monkeypatch.setattr("assortment.reading.limits.MAX_UNTIDY_BYTES", 10)
    with pytest.raises(Refusal, match="sales cannot be read") as refusal:
        Inputs(sales=write(tmp_path / "sales.csv", HEADER + LINE + LINE.replace("Quilla Z", "Quilla, Z")))
    assert_names_nobody(str(refusal.value))
