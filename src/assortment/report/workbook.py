"""Writes the Excel workbook in which changes are decided and the plan is handed over."""

import math
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pyarrow as pa
import xlsxwriter

from assortment.report.marts import Marts
from assortment.report.workbook_edits import STAMP, entries_read, stamp
from assortment.report.workbook_sheets import SHEETS, Column, sheet_query

SHEET_ROWS = 1_048_575  # Excel's limit, less the heading.
LINE_HEIGHT, MOST_LINES = 15, 8
HEADING = {"bold": True, "text_wrap": True, "valign": "top", "bg_color": "#E4ECF2"}
REVIEWERS_HEADING = HEADING | {"bg_color": "#FFE699"}
CHOICE_COLOURS = {"accept": "#D5EBD3", "reject": "#F8D7D4"}


def write_workbook(marts: Marts, path: Path) -> None:
    with path.open("wb") as file, xlsxwriter.Workbook(file, {"constant_memory": True, "use_zip64": True}) as book:
        book.set_custom_property(STAMP, stamp(entries_read(marts)))
        for sheet in SHEETS:
            table = marts.arrow(sheet_query(marts, sheet))
            for number, start in enumerate(range(0, max(len(table), 1), SHEET_ROWS), start=1):
                name = sheet.name if number == 1 else f"{sheet.name} {number}"
                _add_sheet(book, name, sheet.columns, table.slice(start, SHEET_ROWS))


def _add_sheet(book: Any, name: str, columns: tuple[Column, ...], table: pa.Table) -> None:
    sheet = book.add_worksheet(name)
    sheet.set_row(0, 3 * LINE_HEIGHT)
    for index, column in enumerate(columns):
        style = {"num_format": column.number_format, "text_wrap": column.wraps, "valign": "top"}
        sheet.set_column(index, index, column.width, book.add_format(style))
        heading = REVIEWERS_HEADING if column.is_for_reviewer else HEADING
        sheet.write_string(0, index, column.heading, book.add_format(heading))
        if column.choices:
            _add_drop_down(book, sheet, index, column.choices)
    last_label = max(index for index, column in enumerate(columns) if column.heading in ("Category", "Product"))
    sheet.freeze_panes(1, last_label + 1)
    sheet.autofilter(0, 0, len(table), len(columns) - 1)
    sheet.ignore_errors({"number_stored_as_text": "A:XFD"})

    rows = (row for batch in table.to_batches(max_chunksize=10_000) for row in batch.to_pylist())
    for number, row in enumerate(rows, start=1):
        # LibreOffice does not fit a row to its text as it opens the file.
        if (lines := _lines_needed(columns, row.values())) > 1:
            sheet.set_row(number, min(lines, MOST_LINES) * LINE_HEIGHT)
        for index, value in enumerate(row.values()):
            if isinstance(value, str):
                _write_text(sheet, number, index, value)
            elif value is not None and math.isfinite(value):
                sheet.write_number(number, index, value)


def _lines_needed(columns: tuple[Column, ...], values: Iterable[Any]) -> int:
    wrapped = (len(text) / column.width for column, text in zip(columns, values, strict=True) if column.wraps and text)
    return math.ceil(max(wrapped, default=1))


def _add_drop_down(book: Any, sheet: Any, column: int, choices: tuple[str, ...]) -> None:
    """Down to the last row of the sheet, for the rows that a reviewer adds."""
    cells = (1, column, SHEET_ROWS, column)
    sheet.data_validation(
        *cells, {"validate": "list", "source": list(choices), "error_message": f"Choose {' or '.join(choices)}."}
    )
    for choice, colour in CHOICE_COLOURS.items():
        if choice in choices:
            shade = book.add_format({"bg_color": colour})
            sheet.conditional_format(
                *cells, {"type": "cell", "criteria": "==", "value": f'"{choice}"', "format": shade}
            )


def _write_text(sheet: Any, row: int, column: int, text: str) -> None:
    """Never `sheet.write`, which turns text into formulas and links."""
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter takes such text for its own markup and does not escape it, unless it comes in pieces.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    else:
        sheet.write_string(row, column, text)
