"""Spreadsheets: the sheet that holds a table, as rows of text."""

import re
import zipfile
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from assortment.reading import limits
from assortment.reading.findings import Refusal, listing
from assortment.reading.headers import find_header, header_score
from assortment.reading.request import Request
from assortment.reading.samples import SAMPLE_ROWS
from assortment.reading.tables import Kind
from assortment.reading.words import fold

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# The sheets in which `assortment export` asks for decisions, and those that they go on to.
DECISION_SHEET = re.compile(r"(Changes|All stores)( \d+)?")


class Sheet(NamedTuple):
    cells: CalamineSheet
    header: tuple[str, ...]
    rows_above: int


def is_workbook(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) in SIGNATURES


def find_sheets(request: Request, path: Path, origin: str) -> list[Sheet]:
    """The sheet named for the table, or else the only one with its columns. Decisions may fill several."""
    _check_size(path, origin)
    with path.open("rb") as file:
        workbook = CalamineWorkbook.from_filelike(file)
    sheets = []
    for name in _sheets_to_open(request, workbook):
        cells = workbook.get_sheet_by_name(name)
        head = cells.to_python(skip_empty_area=False, nrows=limits.MAX_ROWS_ABOVE_HEADER + 1)
        if rows := [[cell_text(cell, Kind.NAME) for cell in row] for row in head]:
            place = find_header(request, rows)
            sheets.append(Sheet(cells, tuple(rows[place]), place))
    if not sheets:
        raise Refusal(f"{origin} is empty. Export it again, with a header row.")
    if request.table.name == "decisions" and (found := _decision_sheets(request, sheets, origin)):
        return found
    scores = {sheet.cells.name: header_score(request, sheet.header)[:2] for sheet in sheets}
    complete = [name for name, score in scores.items() if score[0] and score == max(scores.values())]
    if len(complete) > 1:
        raise Refusal(
            f"{origin} has several sheets with the table's columns: {listing(complete)}. Name the one to read "
            f'"{request.table.name}", or save each as a file and give them all with a pattern such as exports/*.xlsx.'
        )
    return [max(sheets, key=lambda sheet: header_score(request, sheet.header))]


def _sheets_to_open(request: Request, workbook: CalamineWorkbook) -> list[str]:
    sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    if request.table.name != "decisions":
        return [name for name in visible if fold(name) == fold(request.table.name)] or visible
    # To hide a sheet does not undo its decisions. The hand-over has none, and is most of the file.
    exported = [sheet.name for sheet in sheets if DECISION_SHEET.fullmatch(sheet.name)]
    return [*exported, *(name for name in visible if name not in exported and not name.startswith("Hand-over"))]


def _decision_sheets(request: Request, sheets: list[Sheet], origin: str) -> list[Sheet]:
    """Those with the columns. An exported sheet that has lost one is among them, to be refused and not passed over."""
    found = [
        sheet
        for sheet in sheets
        if header_score(request, sheet.header)[0] or DECISION_SHEET.fullmatch(sheet.cells.name)
    ]
    store = request.columns.get("store_id")
    store_names = {fold(store)} if store else {fold("store_id"), fold(request.table.headings["store_id"])}
    for sheet in found:
        name, has_stores = sheet.cells.name, not store_names.isdisjoint(map(fold, sheet.header))
        # A pivot table, or a deleted column, would otherwise turn each store's decisions into the chain's.
        if len(found) > 1 and not has_stores and not name.lower().startswith("all stores"):
            raise Refusal(
                f'{origin} has no column Store in the sheet "{name}". Add one; or, if its decisions are for every '
                'store, start its name with "All stores"; or remove the sheet.'
            )
    return found


def first_rows(sheet: Sheet) -> list[list[str]]:
    rows = sheet.cells.to_python(skip_empty_area=False, nrows=sheet.rows_above + 1 + SAMPLE_ROWS)
    return [[cell_text(cell, Kind.NUMBER) for cell in row] for row in rows[sheet.rows_above + 1 :]]


def read_rows(sheet: Sheet, kinds: dict[int, Kind]) -> Iterator[tuple[int, list[str]]]:
    """Each row below the header, with its number. `kinds` says what the columns in use hold."""
    rows: list[list[Any]] = sheet.cells.to_python(skip_empty_area=False)
    # A label merged down a column stands for each of its rows. An amount does not.
    for (top, column), (bottom, _) in sheet.cells.merged_cell_ranges or []:
        if top > sheet.rows_above and column in kinds and kinds[column] not in (Kind.NUMBER, Kind.SHARE, Kind.EXTENT):
            for row in rows[top + 1 : bottom + 1]:
                row[column] = rows[top][column]
    column_kinds = [kinds.get(place, Kind.NAME) for place in range(len(sheet.header))]
    for number, row in enumerate(rows[sheet.rows_above + 1 :], sheet.rows_above + 2):
        yield number, list(map(cell_text, row, column_kinds))


def cell_text(cell: object, kind: Kind) -> str:
    if isinstance(cell, date):
        return cell.isoformat()[:10]
    if not isinstance(cell, float):
        return str(cell)
    # A spreadsheet keeps 15 digits; a longer id is left with its exponent, to be refused.
    if cell.is_integer():
        return str(int(cell)) if abs(cell) < 1e15 else f"{cell:e}"
    # The exponent marks a true number, so that 1.234 is not taken for text that might mean 1234.
    is_amount = kind in (Kind.NUMBER, Kind.SHARE, Kind.EXTENT, Kind.FEATURE)
    return f"{cell!r}e0" if is_amount and "e" not in repr(cell) else repr(cell)


def _check_size(path: Path, origin: str) -> None:
    size = path.stat().st_size
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            size = sum(member.file_size for member in archive.infolist())
    if size > limits.MAX_WORKBOOK_BYTES:
        raise Refusal(
            f"{origin} unpacks to {size / 1e9:.1f} GB, over the limit of {limits.MAX_WORKBOOK_BYTES / 1e9:g} GB "
            "for a workbook. Save the sheet as UTF-8 CSV, which has no limit."
        )
