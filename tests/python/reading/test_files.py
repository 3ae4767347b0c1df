"""The same sales, saved in every way, give the same typed rows."""

import csv
import gzip
import io
import random
from datetime import date, datetime, timedelta

import duckdb
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest

from assortment.reading import limits
from assortment.reading.findings import Refusal
from input_files import Inputs, write

HEADER = ["store_id", "sale_date", "basket_id", "product_id", "product_name", "quantity", "revenue"]
NAMES = {"007": "Crème fraîche, 30%", "7": 'O\'Brien "Käse"; mild', "123": "Total", "A-1": "=SUM(A1)"}
CHANCE = random.Random(0)
ROWS = [
    (CHANCE.choice(["01", "Süd"]), date(2025, 3, 1) + timedelta(day), str(day + 1), product, name, units, price)
    for day in range(20)
    for product, name in CHANCE.sample(sorted(NAMES.items()), 2)
    for units, price in [CHANCE.choice([(1, 1299.0), (1.234, 4.5), (-1, -0.6), (1200, 1234567.25)])]
]


def assert_reads_as_the_rows(**variables):
    inputs = Inputs(**variables)
    numbers = "select range::varchar from range(99) where hash(range::varchar) = basket_id"
    assert inputs.rows("lines", ", ".join(HEADER).replace("basket_id", f"({numbers})")) == sorted(ROWS)
    return inputs


def as_text(rows=ROWS, header=HEADER, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows([header, *rows])
    return text.getvalue()


def as_workbook(path, sheets):
    workbook = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f"):
            cell.data_type = "s"
    workbook.save(path)
    return path


def test_any_mix_of_ways_to_save_text_gives_the_same_rows(tmp_path):
    chance = random.Random(1)
    for case in range(30):
        pick = chance.choice
        marks = pick([",.", ".,", " ,", "'."])
        money, day_format = pick(["{}", "${} ", "{} €"]), pick(["%F", "%d/%m/%Y", "%m/%d/%Y 9:05 PM", "%d %b %Y"])
        padding, whole = pick(["{}", " {} "]), pick(["", ".0"])

        def number(value, marks=marks):
            return f"{value:,}".translate(str.maketrans(",.", marks))

        rows = [
            [store, day.strftime(day_format), padding.format(basket + whole), padding.format(product), name]
            for store, day, basket, product, name, *_ in ROWS
        ]
        rows = [[*row, number(line[5]), money.format(number(line[6]))] for row, line in zip(rows, ROWS, strict=True)]
        rows[5:5] = pick([[], [[]], [[""] * 7], [HEADER]])
        rows += pick([[], [["Total", "", "", "", "", "1", "2"]], [["Grand total:", "2"]], [["Printed by O'Brien"]]])
        header = (
            HEADER if HEADER in rows else [pick([str, str.upper])(name.replace("_", pick(" _"))) for name in HEADER]
        )
        delimiter = pick(",;\t|")
        text = as_text(
            rows, header, delimiter=delimiter, lineterminator=pick(["\n", "\r\n", "\r"]), quoting=pick([0, 1])
        )
        title = pick(["", "", f"Sales{delimiter * 6}\n", 'Sales, "March\n\n', f"sep={delimiter}\n"])
        data = (title + text).encode(pick(["utf-8", "utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]))
        path = tmp_path / f"{case}{pick(['.csv', '.csv.gz'])}"
        path.write_bytes(gzip.compress(data) if path.suffix == ".gz" else data)
        assert_reads_as_the_rows(sales=path)


def test_clean_text_json_and_parquet_are_scanned_in_place(tmp_path):
    frame = pd.DataFrame(ROWS, columns=HEADER)
    frame.astype({"basket_id": float, "sale_date": "datetime64[ns]"}).to_parquet(tmp_path / "sales [1].parquet")
    frame.to_csv(tmp_path / "O'Brien.csv.gz", index=False)
    frame.to_csv(tmp_path / "sales.csv", index=False, sep=";", decimal=",", encoding="utf-8-sig")
    with pa.output_stream(tmp_path / "sales.csv.zst") as packed:
        packed.write(as_text().encode())
    frame.assign(sale_date=[f"{day:%d-%m-%Y}" for day in frame.sale_date]).to_json(
        tmp_path / "a.json", orient="records"
    )
    frame.astype({"sale_date": str}).to_json(tmp_path / "b.jsonl.gz", orient="records", lines=True)
    for path in tmp_path.iterdir():
        assert assert_reads_as_the_rows(sales=path).is_scanned_in_place


def test_a_workbook_gives_the_same_rows_from_whichever_sheet_has_the_columns(tmp_path):
    rows = [(s, datetime(d.year, d.month, d.day, 23, 59), int(b), *rest) for s, d, b, *rest in ROWS]
    rows = [[None, *(123 if cell == "123" else cell for cell in row)] for row in [HEADER, *rows]]
    table = [["March"], [], *rows, [None, "Total", None, None, None, None, 1, 2]]
    as_workbook(tmp_path / "sales.xlsx", {"Notes": [["From the till"]], "Export": table})
    write(tmp_path / "~$sales.xlsx", "Excel's lock")
    findings = assert_reads_as_the_rows(input_dir=tmp_path).findings
    assert (findings["sales", "rows above the header"], findings["sales", "total rows"]) == (2, 1)
    with pytest.raises(Refusal, match=r'several sheets.*"Jan", "Feb"'):
        Inputs(sales=as_workbook(tmp_path / "months.xlsx", {"Jan": table, "Feb": table}))


def test_a_label_merged_down_a_column_stands_for_each_row(tmp_path):
    workbook = openpyxl.Workbook()
    for row in [("product_id", "category"), ("1", "Milk"), ("2", None)]:
        workbook.active.append(row)
    workbook.active.merge_cells("B2:B3")
    workbook.save(tmp_path / "products.xlsx")
    write(tmp_path / "sales.csv", as_text())
    assert Inputs(input_dir=tmp_path).rows("catalogue", "category") == [("Milk",), ("Milk",)]


def test_files_of_different_layouts_make_one_table_by_pattern_folder_or_list(tmp_path):
    write(tmp_path / "sales" / "a.csv", as_text(ROWS[:10]))
    write(tmp_path / "sales" / "b.csv", as_text([row[::-1] for row in ROWS[10:20]], HEADER[::-1], delimiter=";"))
    write(tmp_path / "sales" / "c.csv", as_text(ROWS[20:30]), "utf-16")
    as_workbook(tmp_path / "sales" / "d.xlsx", {"Data": [HEADER, *ROWS[30:]]})
    assert_reads_as_the_rows(sales=tmp_path / "sales" / "*")
    assert_reads_as_the_rows(input_dir=tmp_path)
    assert_reads_as_the_rows(sales=[str(tmp_path / "sales" / "*.csv"), str(tmp_path / "sales" / "d.xlsx")])


def test_a_relative_path_is_stored_absolute(tmp_path, monkeypatch):
    write(tmp_path / "here" / "sales.csv", as_text())
    monkeypatch.chdir(tmp_path / "here")
    inputs = Inputs(sales="sales.csv")
    monkeypatch.chdir(tmp_path)
    assert len(inputs.rows("lines")) == len(ROWS)


@pytest.mark.parametrize(
    "given", [{"sales": "in/sales.csv"}, {"sales": "in/*.csv"}, {"sales": "in"}, {"input_dir": "in"}]
)
def test_a_relative_path_starts_in_the_shell_and_then_in_the_project(tmp_path, monkeypatch, given):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "project" / "in" / "sales.csv", as_text())
    assert len(Inputs(project_dir="project", **given).rows("lines")) == len(ROWS)
    write(tmp_path / "in" / "sales.csv", as_text(ROWS[:3]))
    assert len(Inputs(project_dir="project", **given).rows("lines")) == 3


def test_weekly_totals_and_traffic_come_from_partitioned_parquet_or_an_attached_database(tmp_path):
    session = duckdb.connect()
    session.execute(f"""
        attach '{tmp_path}/warehouse.duckdb' as warehouse;
        create table warehouse.sales as
            select store_id, date '2025-01-06' + 7 * week::int as sale_date, 5 as product_id, 3 as quantity,
                4.5::decimal(9, 2) as revenue
            from unnest(['007', '7']) as stores (store_id), range(3) as weeks (week);
        create table warehouse.traffic as select store_id, sale_date as visit_date, 90 as visits from warehouse.sales;
        copy warehouse.sales to '{tmp_path}/sales' (format parquet, partition_by (store_id, sale_date));
        copy warehouse.traffic to '{tmp_path}/traffic' (format parquet, partition_by (store_id));
    """)
    write(tmp_path / "sales" / "_temporary" / "part-0.parquet", "half written")
    write(tmp_path / "sales" / "manifest.json", "{}")
    weeks = [(store, date(2025, 1, day)) for store in ("007", "7") for day in (6, 13, 20)]
    for inputs in (Inputs(input_dir=tmp_path), Inputs(session, sales="warehouse.sales", traffic="warehouse.traffic")):
        assert inputs.is_scanned_in_place
        assert inputs.fact("grain") == "week"
        assert inputs.rows("lines", "store_id, sale_date, product_id, revenue") == [(*w, "5", 4.5) for w in weeks]
        assert inputs.rows("traffic") == [(*week, 90) for week in weeks]


def test_mess_far_below_a_clean_start_is_still_read(tmp_path):
    start = "sale_date,product_id,quantity,revenue\n" + "2025-03-03,7,1,2\n" * 40_000
    path = write(tmp_path / "sales.csv", start + "2025-03-04,007,1.6,2.50\n2025-03-04,Käse,1,€2\nTotal,9\n", "cp1252")
    assert Inputs(sales=path).rows("lines", "distinct product_id, quantity") == [("007", 1.6), ("7", 1), ("Käse", 1)]


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("sales.csv", b"", "is empty"),
        ("sales.csv", as_text([]).encode(), "sales has no rows"),
        ("sales.csv", (as_text(ROWS[:2]) + "01,2025-03-03,1,7,Milk,1,4,50\n").encode(), "line 4, has 8 cells"),
        ("sales.csv", (as_text([]) + '01,2025-03-03,1,7,"Milk,1,2\n' * 3).encode(), "line 2, opens a quote"),
        ("sales.csv", (as_text([]) + "01,2025-03-03,3.11986E+10,7,Milk,1,2\n").encode(), "basket_id.*lost its digits"),
        ("sales.csv.gz", gzip.compress(as_text().encode())[:-30], "cannot be opened"),
        ("sales.xlsx", b"PK\x03\x04 cut short", "cannot be opened"),
        ("sales.parquet", b"PAR1 cut short", "sales cannot be read"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_file_is_refused(tmp_path, name, data, message):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(Refusal, match=message):
        Inputs(input_dir=tmp_path)


def test_files_too_large_for_memory_are_refused_and_clean_ones_are_not(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNTIDY_BYTES", 100)
    monkeypatch.setattr(limits, "MAX_WORKBOOK_BYTES", 100)
    assert_reads_as_the_rows(sales=write(tmp_path / "clean.csv", as_text()))
    workbook = as_workbook(tmp_path / "sales.xlsx", {"Data": [HEADER, *ROWS]})
    for path in (write(tmp_path / "wide.csv", as_text(), "utf-16"), workbook):
        with pytest.raises(Refusal, match=r"over the limit.*UTF-8 CSV"):
            Inputs(sales=path)
