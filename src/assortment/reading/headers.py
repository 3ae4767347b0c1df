"""Matches the user's column names to the package's, and finds the row that holds them."""

import json
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from assortment.reading.findings import Refusal, listing
from assortment.reading.request import Request
from assortment.reading.tables import FEATURE_PREFIX

# Parts of names that exports often use, likeliest first. They only ever suggest a mapping: none is applied unasked.
HINTS = {
    "sale_date": ("date", "day", "week", "month", "time", "dat"),
    "stock_date": ("date", "day", "week", "month"),
    "visit_date": ("date", "day", "week", "month"),
    "product_id": ("sku", "upc", "barcode", "plu", "itemcode", "stockcode", "article", "product", "item"),
    "quantity": ("qty", "quantity", "units", "count"),
    "revenue": ("revenue", "netsales", "amount", "total", "sales", "value", "spend"),
    "store_id": ("store", "branch", "shop", "outlet", "location", "site"),
    "basket_id": ("basket", "receipt", "invoice", "ticket", "transaction", "order"),
    "customer_id": ("customer", "household", "loyalty", "member"),
    "category": ("category", "department", "dept", "group"),
    "product_name": ("description", "name"),
    "cost": ("cost", "cogs"),
    "unit_cost": ("cost",),
    "on_promotion": ("promo",),
    "capacity": ("capacity", "space", "feet", "length"),
    "visits": ("visit", "traffic", "footfall", "baskets"),
}


class Layout(NamedTuple):
    """Where each of the package's columns is in a header, and the names left over."""

    places: dict[str, int]
    unused: list[str]


def fold(name: str) -> str:
    """A name without its case, spacing and punctuation."""
    folded = unicodedata.normalize("NFKC", name).casefold()
    return "".join(filter(str.isalnum, folded)) or folded.strip()


def header_score(request: Request, row: Sequence[str]) -> tuple[bool, int, int]:
    """The header scores highest: it has every required column, the most known ones, and failing that the most text."""
    names = {fold(cell) for cell in row}
    found = {column for column in request.table.columns if fold(request.columns.get(column) or column) in names}
    return found >= request.table.required.keys(), len(found), sum(name[:1].isalpha() for name in names)


def find_header(request: Request, rows: Sequence[Sequence[str]]) -> int:
    return max(range(len(rows)), key=lambda place: header_score(request, rows[place]))


def match_columns(request: Request, header: Sequence[str], origin: str) -> Layout:
    table = request.table
    places: dict[str, int] = {}
    for column, theirs in request.columns.items():
        if theirs is not None and (place := _place(theirs, header, origin)) is not None:
            places[column] = place
    # A column mapped to one thing is not also taken for what its name says.
    unmapped = ["" if place in places.values() else name for place, name in enumerate(header)]
    for column in table.columns:
        if column not in request.columns and (place := _place(column, unmapped, origin)) is not None:
            places[column] = place
    unused = {place: name.strip() for place, name in enumerate(header) if place not in places.values() and name.strip()}

    wanted = [column for column in table.columns if column in table.required or request.columns.get(column)]
    if missing := [column for column in wanted if column not in places]:
        raise Refusal(_missing_columns(request, missing, Layout(places, list(unused.values())), header, origin))
    if table.name == "stock" and not places.keys() & table.optional.keys():
        raise Refusal(
            f"{origin} has neither on_hand nor in_stock. The columns found: {listing(header)}. "
            f"Name one with a var like this:\n{mapping_text('stock', {'on_hand': '<your column>'})}"
        )
    if table.own_columns:
        ignored = {fold(column) for column, theirs in request.columns.items() if theirs is None}
        features = {fold(name): place for place, name in unused.items() if fold(name) not in ignored}
        places |= {FEATURE_PREFIX + unused[place]: place for place in features.values()}
        if table.name == "stores":
            unused = {place: name for place, name in unused.items() if place not in features.values()}
    return Layout(places, list(unused.values()))


def suggest_columns(columns: Sequence[str], unused: Sequence[str]) -> dict[str, str]:
    """For each of the package's `columns`, the unused name that looks most like it."""
    suggestions: dict[str, str] = {}
    for column in columns:
        hints = HINTS.get(column, (fold(column),))
        alike = (name for hint in hints for name in unused if hint in fold(name) and name not in suggestions.values())
        if name := next(alike, None):
            suggestions[column] = name
    return suggestions


def mapping_text(table: str, mapping: dict[str, str | None]) -> str:
    pairs = ", ".join(f"{column}: {json.dumps(theirs, ensure_ascii=False)}" for column, theirs in mapping.items())
    return f"assortment_columns: {{{table}: {{{pairs}}}}}"


def _place(name: str, header: Sequence[str], origin: str) -> int | None:
    exact = [place for place, cell in enumerate(header) if cell.strip() == name]
    places = exact or [place for place, cell in enumerate(header) if cell and fold(cell) == fold(name)]
    if len(places) > 1:
        raise Refusal(f'{origin} has {len(places)} columns named "{name}". Rename or remove all but one.')
    return places[0] if places else None


def _missing_columns(request: Request, missing: list[str], found: Layout, header: Sequence[str], origin: str) -> str:
    absent = [column for column in request.table.columns if column not in found.places]
    mapping = {**request.columns, **dict.fromkeys(missing, "<your column>"), **suggest_columns(absent, found.unused)}
    named = [f'"{theirs}" (for {ours})' if (theirs := request.columns.get(ours)) else ours for ours in missing]
    names = listing(name for name in header if name.strip())
    return (
        f"{origin} has no column {', '.join(named)}. The columns found: {names}. "
        f"Say which is which with a var like this, checking each name:\n{mapping_text(request.table.name, mapping)}"
    )
