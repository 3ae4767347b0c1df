"""Finds the row that holds a table's column names, and a name in it."""

import re
from collections.abc import Sequence

from assortment.reading.dates import read_date
from assortment.reading.findings import Refusal, listing
from assortment.reading.layouts import NO_LAYOUT, recognise
from assortment.reading.privacy import EMAIL, is_personal
from assortment.reading.request import Request
from assortment.reading.tables import Kind
from assortment.reading.words import fold

DATE_LIKE = re.compile(r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}|\d{4}-\d\d$")


def header_score(request: Request, row: Sequence[str]) -> tuple[bool, bool, int, int]:
    """The header scores highest: it has the required columns, then the usual ones, the most known, the most text."""
    table = request.table
    names = {fold(cell) for cell in row}
    found = {column for column in table.columns if fold(request.columns.get(column) or column) in names}
    is_layout = recognise(table.name, row, request.layout) is not NO_LAYOUT
    dates = sum(bool(DATE_LIKE.match(cell.strip())) for cell in row)
    words = sum(name[:1].isalpha() for name in names) + (dates if dates > 2 else 0)
    return is_layout or found >= table.required.keys(), is_layout or found >= set(table.core), len(found), words


def find_header(request: Request, rows: Sequence[Sequence[str]]) -> int:
    return max(range(len(rows)), key=lambda place: header_score(request, rows[place]))


def place_of(name: str, header: Sequence[str], origin: str) -> int | None:
    exact = [place for place, cell in enumerate(header) if cell.strip() == name]
    places = exact or [place for place, cell in enumerate(header) if cell and fold(cell) == fold(name)]
    if len(places) > 1:
        raise Refusal(f'{origin} has {len(places)} columns named "{name}". Rename or remove all but one.')
    return places[0] if places else None


def is_data(header: Sequence[str]) -> bool:
    """Whether the best header of a file is a row like any other."""
    numbers = [cell for cell in header if re.fullmatch(r"\W*\d+([.,]\d+)?\W*", cell)]
    has_date = any(read_date(cell) for cell in header if cell not in numbers)
    return any(map(EMAIL.search, header)) or (has_date and bool(numbers)) or len(numbers) > len(header) / 2


def shown_header(header: Sequence[str]) -> str:
    return "no header row" if is_data(header) else listing(name for name in header if name.strip())


def quotable_places(request: Request, header: Sequence[str]) -> list[int]:
    """The columns whose text may be used, and so may be shown. The others may be about customers."""
    table = request.table
    if table.own_columns:
        return [place for place, name in enumerate(header) if not is_personal(name)]
    columns = [name for name, kind in table.columns.items() if kind is not Kind.SERIAL]
    names = {*(fold(request.columns.get(column) or column) for column in columns), *map(fold, request.ignore)}
    names |= set(map(fold, table.headings.values()))
    declared = recognise(table.name, header, request.layout).places(header)
    in_layout = {place for column in columns for place in declared.get(column, ())}
    return [place for place, name in enumerate(header) if fold(name) in names or place in in_layout]
