"""Small exports that could be read with no error and the wrong meaning. A remedy is tested by following it."""

import random
from datetime import date, timedelta
from pathlib import Path

import pytest
import yaml

from assortment.reading.findings import Refusal
from input_files import Inputs, write

CASES = Path(__file__).with_name("cases")
ALL, NONE = "All products", "Uncategorised"
APRON_COLUMNS = {
    "product_id": "Variant SKU",
    "category": "Type",
    "product_name": "Title",
    "price": "Variant Price",
    "unit_cost": "Cost per item",
}


def refusal_of(**variables):
    with pytest.raises(Refusal) as refusal:
        Inputs(**variables)
    return str(refusal.value)


def suggested(message):
    return yaml.safe_load(message.splitlines()[-1])["assortment_columns"]


def sales_file(folder, header, lines, name="sales.csv"):
    return write(folder / name, "\n".join([header, *(",".join(map(str, line)) for line in lines)]) + "\n")


def days(count, first=date(2025, 1, 6)):
    return [first + timedelta(day) for day in range(count)]


@pytest.mark.parametrize(
    ("case", "sold", "finding"),
    [
        ("danish-code-page", dict.fromkeys(("Crème fraiche", "Smør", "Mælk"), (ALL, 42, 105)), ("no store_id", 63)),
        ("date-with-weekday", {"A1": (ALL, 28, 140), "B2": (ALL, 14, 112)}, ("no basket_id", 28)),
        (
            "fees-as-products",
            {"Egg cup": (ALL, 168, 336), "Jam jar": (ALL, 112, 448)},
            ("lines that are not merchandise", 120),
        ),
        (
            "mostly-uncategorised",
            {
                "Filter coffee": (NONE, 84, 252),
                "Plum cake": (NONE, 56, 224),
                "Tonic": ("Cans", 28, 56),
                "Soda": ("Cans", 28, 28),
            },
            ("products with no category", 2),
        ),
        ("no-quantity-column", {"Mint tea": (ALL, 28, 70), "Chai": (ALL, 14, 42)}, ("no quantity", 1)),
        (
            "overlapping-exports",
            {"Oat bar": ("Snacks", 28, 56), "Fig bar": ("Snacks", 28, 56)},
            ("lines that are also in another file", 28),
        ),
        ("price-variable", {"501": ("Deli", 14, 56), "502": ("Deli", 14, 91)}, ("words in price", 1)),
        ("quantity-only", {"KITE": ("Toys", 56, 672), "YOYO": ("Toys", 84, 336)}, ("no revenue", 56)),
        (
            "void-flag",
            {"Falafel wrap": ("Wraps", 14, 84), "Halloumi wrap": ("Wraps", 7, 49)},
            ("void and cancelled lines", 7),
        ),
        ("weeks-across-columns", {"A": (ALL, 56, 56), "B": (ALL, 8, 8)}, ("dates across the columns", 8)),
        ("zero-date", {"501": ("Deli", 14, 56), "502": ("Deli", 14, 91)}, ("impossible dates in sale_date", 1)),
    ],
)
def test_a_folder_is_read_as_it_was_meant_with_no_var(case, sold, finding):
    inputs = Inputs(input_dir=CASES / case)
    assert inputs.sold() == sold
    assert finding in {(issue, count) for (_, issue), count in inputs.findings.items()}


@pytest.mark.parametrize("columns", [{}, {"products": APRON_COLUMNS}])
def test_a_variant_has_the_category_of_its_first_row(columns):
    inputs = Inputs(input_dir=CASES / "variant-rows-blank-category", columns=columns)
    assert inputs.rows("shelf_sales", "category, quantity, revenue") == [("Aprons", 168, 3360)]


def test_a_discount_is_neither_suggested_nor_accepted_as_revenue():
    orders = CASES / "suggests-discount-as-revenue" / "orders.csv"
    expected = {"Linen napkin": (ALL, 56, 224), "Oak tray": (ALL, 28, 840)}
    assert Inputs(sales=orders).sold() == expected
    assert "Remove the mapping" in refusal_of(sales=orders, columns={"sales": {"revenue": "Discount Amount"}})
    assert suggested(refusal_of(sales=orders, layout="none"))["sales"] == {
        "sale_date": "Created at",
        "product_id": "Lineitem sku",
        "product_name": "Lineitem name",
        "quantity": "Lineitem quantity",
        "unit_price": "Lineitem price",
    }


def test_a_unit_price_is_suggested_as_one_and_refused_as_revenue():
    path = CASES / "unit-price-only" / "sales.csv"
    wrong = {
        "sale_date": "Date",
        "basket_id": "Order",
        "product_id": "Item",
        "quantity": "Qty",
        "revenue": "Unit price",
    }
    for message in (refusal_of(sales=path), refusal_of(sales=path, columns={"sales": wrong})):
        inputs = Inputs(sales=path, columns=suggested(message))
        assert inputs.sold() == {"Tealight": (ALL, 336, 168), "Lantern": (ALL, 28, 252)}
    overruled = Inputs(sales=path, columns={"sales": wrong | {"unit_price": None}})
    assert overruled.rows("totals", "revenue_used") == [(266,)]


def test_a_receipts_total_is_refused_as_revenue_and_its_remedy_plans_units():
    path = CASES / "order-total-on-each-line" / "sales.csv"
    message = refusal_of(sales=path, columns={"sales": {"revenue": "total"}})
    assert "the receipt's total" in message
    assert "the receipt's total" in refusal_of(sales=path, columns={"sales": {"revenue": "total", "basket_id": None}})
    for inputs in (Inputs(sales=path, columns=suggested(message)), Inputs(sales=path)):
        assert inputs.rows("totals", "revenue_read, revenue_used, units_used") == [(None, None, 42)]


@pytest.mark.parametrize("header", ["Tag,Item,Spalte A,Spalte B,Spalte C", "Date,Item,Qty,Price,Amount"])
def test_money_is_told_by_its_values_whatever_its_name(tmp_path, header):
    chance = random.Random(0)
    lines = [(day, *pick, chance.randint(1, 5)) for day in days(20) for pick in (("A", 2.5), ("B", 1.25))]
    path = sales_file(tmp_path, header, [(day, item, units, price, units * price) for day, item, price, units in lines])
    date, item, units, price, total = header.split(",")
    columns = {"sale_date": date, "product_id": item, "quantity": units, "revenue": total}
    assert suggested(refusal_of(sales=path)) == {"sales": columns}
    assert "but is a unit's price" in refusal_of(sales=path, columns={"sales": columns | {"revenue": price}})
    del columns["revenue"]
    assert "but is the line's total" in refusal_of(sales=path, columns={"sales": columns | {"unit_price": total}})


def test_a_shop_with_one_price_is_not_taken_for_receipts_totals(tmp_path):
    lines = [(day, day, item, 1, 1.25) for day in days(20) for item in "ABC"]
    path = sales_file(tmp_path, "sale_date,basket_id,product_id,quantity,Total", lines)
    assert Inputs(sales=path, columns={"sales": {"revenue": "Total"}}).rows("totals", "revenue_used") == [(75,)]


def test_money_that_is_not_mapped_is_never_passed_over_for_units(tmp_path):
    path = sales_file(tmp_path, "sale_date,product_id,quantity,Net sales", [("2025-01-06", "A", 2, 9)])
    assert suggested(refusal_of(sales=path)) == {"sales": {"revenue": "Net sales"}}
    assert Inputs(sales=path, columns={"sales": {"revenue": None}}).rows("totals", "units_used") == [(2,)]


def test_daily_takings_are_not_taken_for_single_units_unless_the_mapping_says_so(tmp_path):
    path = sales_file(tmp_path, "sale_date,product_id,revenue", [(day, "A", 3 * day.day) for day in days(10)])
    assert "If each row is one unit, write quantity: null" in refusal_of(sales=path)
    assert Inputs(sales=path, columns={"sales": {"quantity": None}}).sold() == {"A": (ALL, 10, 315)}


def test_only_a_category_with_no_price_at_all_is_planned_in_units(tmp_path):
    sales_file(tmp_path, "sale_date,product_id,quantity", [("2025-01-06", item, 2) for item in "ABC"])
    write(tmp_path / "products.csv", "product_id,category,price,unit_cost\nA,Toys,10,4\nB,Toys,,\nC,Books,,3\n")
    inputs = Inputs(input_dir=tmp_path)
    assert inputs.rows("products", "product_id, margin, is_priced") == [("A", 6, True), ("B", 6, True), ("C", 1, False)]
    assert inputs.rows("totals", "revenue_read, revenue_used, units_used") == [(40, 40, 6)]


def test_products_across_the_columns_are_read_and_a_list_with_unknown_names_is_not(tmp_path):
    lines = [(day, 2, day.day % 2 or "", day.year, 2 + day.day % 2) for day in days(10)]
    path = sales_file(tmp_path, "Date,Rye,Bun,Year,Total", [*lines, ("Total", 20, 5, "", 25)])
    assert Inputs(sales=path).sold() == {"Rye": (ALL, 20, 20), "Bun": (ALL, 5, 5)}
    path = sales_file(tmp_path, "Date,Tuote,Kpl,Myynti", [(day, item, 2, 3.5) for day in days(5) for item in (7, 8)])
    assert "has no column sale_date, product_id" in refusal_of(sales=path)


def test_only_a_name_that_is_nothing_but_a_charge_is_set_aside_and_the_var_overrules(tmp_path):
    charges = ["POSTAGE", "Standard Shipping", "Tip", "Gift card - $25.00", "eGift Card", "Manual", "Bank Charges"]
    charges += ["P&P", "Gift voucher 20", "Card fee", "Manual adjustment", "10% discount"]
    goods = ["PG Tips", "Coffee", "Toffee", "Gift card holder", "Manual coffee grinder", "Delivery van", "TIP-01"]
    goods += ["Postage stamp album", "Shipping box", "Asparagus tips", "Card", "Bag", "Express delivery"]
    path = sales_file(
        tmp_path, "sale_date,product_id,quantity,revenue", [("2025-01-06", name, 1, 2) for name in charges + goods]
    )
    inputs = Inputs(sales=path, merchandise=["express delivery"])
    assert set(inputs.sold()) == set(goods)
    assert inputs.rows("issues", "example", "issue like '%not merchandise'") == [(", ".join(sorted(charges)),)]


def test_ignored_rows_are_counted_and_their_cells_stop_nothing(tmp_path):
    lines = [("2025-01-06", "A", 1, "$2", "No", "sold"), ("2031-01-06", "A", 1, "$3", "Yes", "sold")]
    path = sales_file(
        tmp_path, "sale_date,product_id,quantity,revenue,Test,Kind", [*lines, ("soon", "A", "lots", "", "", "Quote")]
    )
    inputs = Inputs(sales=path, ignore={"sales": {"test": [True], "Kind": "quote"}})
    assert inputs.rows("totals", "last_date, revenue_read, revenue_used") == [(date(2025, 1, 6), 5, 2)]
    assert 'names the column "Status"' in refusal_of(sales=path, ignore={"sales": {"Status": ["x"]}})


def test_totals_that_overlap_are_counted_once_and_two_tills_are_added_up(tmp_path):
    header = "sale_date,product_id,quantity,revenue"
    whole = [(day, "A", day.day, 2 * day.day) for day in days(10)]
    sales_file(tmp_path / "pieces", header, [*whole[:6], (whole[6][0], "A", 1, 2)], "a.csv")
    sales_file(tmp_path / "pieces", header, whole[4:], "b.csv")
    assert Inputs(sales=tmp_path / "pieces").sold() == {"A": (ALL, 105, 210)}
    sales_file(tmp_path / "tills", header, whole, "a.csv")
    sales_file(tmp_path / "tills", header, [(day, "A", 7, 14) for day in days(10)], "b.csv")
    assert Inputs(sales=tmp_path / "tills").sold() == {"A": (ALL, 175, 350)}


def test_many_impossible_dates_or_words_are_refused_and_the_remedy_works(tmp_path):
    lines = [(day, "A", 1, 2, "none known" if day.day % 2 else 1) for day in days(10)]
    lines += [("0000-00-00 00:00:00", "A", 1, 2, 1)] * 5
    path = sales_file(tmp_path, "sale_date,product_id,quantity,revenue,cost", lines)
    assert '"0000-00-00" (5 rows) is no day of the calendar' in refusal_of(sales=path)
    ignore = {"sales": {"sale_date": ["0000-00-00"]}}
    assert "switch the column off with cost: null" in refusal_of(sales=path, ignore=ignore)
    assert Inputs(sales=path, ignore=ignore, columns={"sales": {"cost": None}}).sold() == {"A": (ALL, 10, 20)}
