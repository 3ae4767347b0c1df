"""Says what each distinct cell means, where a plain cast would get it wrong."""

import re
from collections.abc import Mapping

from assortment.reading import dates, numbers, words
from assortment.reading.columns import AMOUNTS, Survey
from assortment.reading.findings import Finding, Unreadable, rows
from assortment.reading.privacy import quoted_cells
from assortment.reading.request import Request
from assortment.reading.tables import Kind

Readings = dict[str, str | None]

CASTABLE_NUMBER = re.compile(r"-?\d+(\.\d+)?(e[+-]?\d+)?", re.ASCII)
# What catalogues write, in any number of rows, for a price that is keyed in at the till.
OPEN_PRICES = frozenset({"variable", "varies", "open", "poa", "market", "market price"})


def read_cells(
    request: Request, kinds: Mapping[str, Kind], survey: Survey, *, doubting: bool
) -> tuple[dict[str, Readings], list[Finding]]:
    """The readings, and findings for the few cells that are taken as empty. `doubting` takes those for footers."""
    by_kind = {name: cells for name, cells in survey.items() if kinds[name] is Kind.DATE}
    days = dates.read_dates(request.table.name, by_kind, request.date_format, request.date_order)
    meanings: dict[str, Readings] = {
        name: {cell: day.isoformat() if (day := days[cell]) else None for cell in cells}
        for name, cells in by_kind.items()
    }
    unread = {
        name: [cell for cell in cells if not days[cell] and not words.is_blank(cell)] for name, cells in by_kind.items()
    }
    if doubting and any(not re.match(r"\s*\d", cell) for cells in unread.values() for cell in cells):
        raise Unreadable

    amounts = {name: cells for name, cells in survey.items() if kinds[name] in AMOUNTS}
    unread |= {name: _stray_words(request, name, kinds[name], cells) for name, cells in amounts.items()}
    meanings |= _read_amounts(request, kinds, amounts, unread)
    for name, cells in survey.items():
        if name not in meanings:
            place = f"{request.table.name}, column {name}"
            meanings[name] = {cell: _read_word(place, kinds[name], cell, count) for cell, count in cells.items()}

    readings = {
        name: {cell: meaning for cell, meaning in found.items() if meaning != cell}
        for name, found in meanings.items()
        if kinds[name] is not Kind.SERIAL
    }
    findings = [
        Finding(
            f"{'impossible dates' if kinds[name] is Kind.DATE else 'words'} in {name}",
            "warning",
            sum(survey[name][cell] for cell in cells),
            quoted_cells(cells),
            "Taken as empty.",
        )
        for name, cells in unread.items()
        if cells
    ]
    return readings, findings


def _stray_words(request: Request, name: str, kind: Kind, cells: Mapping[str, int]) -> list[str]:
    """The words to take as empty, in a column of numbers that a row can do without."""
    if name in request.table.core or name not in request.table.columns:
        return []
    found = [cell for cell in cells if not re.search(r"\d", cell) and numbers.read_number(cell) is not None]
    found = [cell for cell in found if kind is not Kind.EXTENT or words.yes_or_no(cell) is None]
    odd = [cell for cell in found if name != "price" or cell.strip().casefold() not in OPEN_PRICES]
    count = sum(cells[cell] for cell in odd)
    if not words.are_few(count, sum(cells.values())):
        raise Unreadable(
            f"{request.table.name}, column {name} must hold numbers, but has {quoted_cells(odd)} ({rows(count)}). "
            f"Write numbers there, leave the cells empty, or switch the column off with {name}: null in the var "
            "assortment_columns."
        )
    return found


def _read_amounts(
    request: Request, kinds: Mapping[str, Kind], survey: Survey, unread: Mapping[str, list[str]]
) -> dict[str, Readings]:
    places = {name: f"{request.table.name}, column {name}" for name in survey}
    settled: dict[str, dict[str, float | None]] = {name: dict.fromkeys(unread[name]) for name in survey}
    columns = {}
    for name, cells in survey.items():
        if kinds[name] is Kind.EXTENT:
            settled[name] |= {cell: float(answer) for cell in cells if (answer := words.yes_or_no(cell)) is not None}
        rest = {cell: count for cell, count in cells.items() if cell not in settled[name]}
        columns[name] = numbers.read_column(places[name], rest, percent=kinds[name] is not Kind.NUMBER)
    separators = {mark for column in columns.values() for mark in numbers.separators_shown(column)}
    for name, column in columns.items():
        settled[name] |= numbers.settle_column(places[name], column, request.decimal_separator, separators)
    return {name: {cell: _number_text(cell, value) for cell, value in found.items()} for name, found in settled.items()}


def _number_text(cell: str, value: float | None) -> str | None:
    if value is None:
        return None
    return cell if CASTABLE_NUMBER.fullmatch(cell) and float(cell) == value else repr(value)


def _read_word(place: str, kind: Kind, cell: str, count: int) -> str | None:
    match kind:
        case Kind.NAME:
            return words.read_name(cell)
        case Kind.KEYWORD:
            return words.read_keyword(cell)
        case Kind.FLAG:
            return words.read_flag(place, cell) if count else None
    return words.read_id(place, cell) if count else words.read_name(cell)
