"""The change list as an Excel workbook."""

import math
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa
import xlsxwriter

from assortment.report.marts import Marts

SHEET_ROWS = 1_048_575  # Excel's limit, less the heading.
COUNT, AMOUNT, SHARE = "#,##0", "#,##0.00", "0%"


class Column(NamedTuple):
    heading: str
    sql: str
    width: int = 13
    number_format: str = "General"


SHELF = (Column("Store", "store_id", 10), Column("Category", "category", 20))
BASIS = (Column("Money is", "shelves.objective", 10), Column("Days in a period", "shelves.period_days", 10))

CHANGES = (
    *SHELF,
    Column("Action", "action", 9),
    Column("Product id", "product_id"),
    Column("Product", "product_name", 44),
    Column("Brand", "brand", 16),
    Column("Segment", "segment", 20),
    Column("Units to stock", "units", 10, COUNT),
    Column("Facings", "facings", 10, COUNT),
    Column("Units sold a period, now", "dropped_sales", 13, AMOUNT),
    Column("Units sold a period, planned", "changes.expected_sales", 14, AMOUNT),
    Column("Earns a period, now", "dropped_profit", 13, AMOUNT),
    Column("Earns a period, planned", "changes.expected_profit", 14, AMOUNT),
    *BASIS,
    Column("Sales that are extra to the shelf", "incrementality", 16, SHARE),
    Column(
        "Holds if shoppers switch more or less",
        "case holds_across_delta when true then 'yes' when false then 'no' end",
        20,
    ),
    Column("Reason", "reason", 120),
)

SHELVES = (
    *SHELF,
    Column("Status", "status"),
    Column("Products now", "products_now", 11, COUNT),
    Column("Products planned", "products_recommended", 11, COUNT),
    Column("Adds", "products_added", 9, COUNT),
    Column("Drops", "products_dropped", 9, COUNT),
    Column("Earns a period, now", "current_profit", 13, AMOUNT),
    Column("Earns a period, planned", "expected_profit", 14, AMOUNT),
    Column("Gain", "gain", 11, AMOUNT),
    *BASIS,
    Column("Message", "message", 60),
    Column("Assumptions", "assumptions", 120),
)

SHEETS = {
    "Changes": (
        CHANGES,
        """from assortment__recommendations as changes
        join assortment__summary as shelves using (store_id, category)
        where action != 'keep'
        order by store_id, category, action, product_name, product_id""",
    ),
    "Shelves": (SHELVES, "from assortment__summary as shelves order by store_id, category"),
}


def write_workbook(marts: Marts, path: Path) -> None:
    with path.open("wb") as file, xlsxwriter.Workbook(file, {"constant_memory": True, "use_zip64": True}) as book:
        for name, (columns, source) in SHEETS.items():
            selected = ", ".join(f'{column.sql} as "{column.heading}"' for column in columns)
            table = marts.arrow(f"select {selected} {source}")
            for number, start in enumerate(range(0, max(len(table), 1), SHEET_ROWS), start=1):
                _add_sheet(book, name if number == 1 else f"{name} {number}", columns, table.slice(start, SHEET_ROWS))


def _add_sheet(book: Any, name: str, columns: tuple[Column, ...], table: pa.Table) -> None:
    sheet = book.add_worksheet(name)
    for index, column in enumerate(columns):
        sheet.set_column(index, index, column.width, book.add_format({"num_format": column.number_format}))
    heading = book.add_format({"bold": True, "text_wrap": True, "valign": "top", "bg_color": "#E4ECF2"})
    sheet.set_row(0, 46)
    sheet.write_row(0, 0, [column.heading for column in columns], heading)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(table), len(columns) - 1)
    sheet.ignore_errors({"number_stored_as_text": "A:XFD"})

    rows = (row for batch in table.to_batches(max_chunksize=10_000) for row in batch.to_pylist())
    for number, row in enumerate(rows, start=1):
        for index, value in enumerate(row.values()):
            if isinstance(value, str):
                _write_text(sheet, number, index, value)
            elif value is not None and math.isfinite(value):
                sheet.write_number(number, index, value)


def _write_text(sheet: Any, row: int, column: int, text: str) -> None:
    """Never `sheet.write`, which turns text into formulas and links."""
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter takes such text for its own markup and does not escape it, unless it comes in pieces.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    else:
        sheet.write_string(row, column, text)
