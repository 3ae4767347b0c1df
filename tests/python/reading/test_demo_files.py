"""The demo's sales and products, saved as people save them, reach staging as the same rows as from Parquet."""

import pytest

from input_files import Inputs

MONEY = ["revenue", "price", "unit_cost"]


def as_dollars(table, path):
    text = table.assign(**{name: table[name].map("${:,.2f} ".format) for name in MONEY if name in table})
    text.to_csv(path.with_suffix(".csv"), index=False, encoding="utf-8-sig", date_format="%m/%d/%Y %I:%M %p")


def as_european_report(table, path):
    # An attribute goes by its header as written, so pack_size keeps its own.
    text = table.rename(columns=lambda name: name if name == "pack_size" else name.replace("_", " ").title())
    rows = text.to_csv(index=False, sep=";", decimal=",", date_format="%d.%m.%Y", lineterminator="\r\n")
    path.with_suffix(".csv").write_bytes(f"Report;;\r\n\r\n{rows}\r\nTotal;;\r\n".encode("cp1252"))


def as_unicode_text(table, path):
    table.to_csv(path.with_suffix(".txt"), index=False, sep="\t", encoding="utf-16", date_format="%d %B %Y")


def as_workbook(table, path):
    table.astype({"product_id": float}).to_excel(path.with_suffix(".xlsx"), index=False, startrow=2)


def as_gzipped_parts(table, path):
    path.mkdir()
    for part in range(3):
        table[part::3].to_csv(path / f"{part}.csv.gz", index=False)


@pytest.fixture(scope="module")
def tables(demo):
    sales = demo.query("""
        from demo_assortment__sales where sale_date >= '2025-07-01'
        order by hash(store_id, sale_date, basket_id) limit 2000
    """)
    return {"sales": sales, "products": demo.query("from demo_assortment__products")}


def read(tables, folder, save):
    folder.mkdir()
    for name, table in tables.items():
        save(table, folder / name)
    inputs = Inputs(input_dir=folder)
    return [inputs.rows(name) for name in ("lines", "catalogue")]


@pytest.mark.parametrize("save", [as_dollars, as_european_report, as_unicode_text, as_workbook, as_gzipped_parts])
def test_the_rows_are_the_same(tables, tmp_path, save):
    clean = read(tables, tmp_path / "clean", lambda table, path: table.to_parquet(f"{path}.parquet"))
    assert len(clean[0]) == len(tables["sales"])
    assert read(tables, tmp_path / "saved", save) == clean
