"""Sales laid out as a grid of units, with dates or products across the columns."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from assortment.reading.dates import read_date
from assortment.reading.meaning import Columns
from assortment.reading.samples import Column, Sample
from assortment.reading.suggestions import CLUES, PRICE, suggest_columns
from assortment.reading.words import TOTAL

LEAST_COLUMNS = 2
CALENDAR = re.compile(r"year|quarter|month|week|(week)?day(ofweek)?|hour|time|index|id|unnamed\d*")
MEASURE = re.compile(f"{PRICE}|revenue|sales|amount|qty|quantity|units|cost|profit|customers|visits|orders|sku")
NUMBERED_SPAN = re.compile(r"(w|wk|week|d|day|m|month|p|period)\d+")


class Grid(NamedTuple):
    """`across` is the package's column that the headers at `places` hold. `labels` are the columns down the side."""

    across: str
    places: list[int]
    labels: Mapping[str, Column]


def date_places(header: Sequence[str]) -> list[int]:
    # A number of five digits is a spreadsheet's date, but more often a product's code.
    likely = (place for place, name in enumerate(header) if re.search(r"\d", name) and not re.fullmatch(r"\d{5}", name))
    return [place for place in likely if read_date(header[place])]


def has_numbered_spans(sample: Sample) -> bool:
    return sum(bool(NUMBERED_SPAN.fullmatch(column.folded)) for column in sample.columns) > LEAST_COLUMNS


def find_grid(sample: Sample, found: Columns, off: Sequence[str]) -> Grid | None:
    """A grid has no column for quantities, so its few labels are known by their names without a mapping."""
    if "quantity" in found or "revenue" in found:
        return None
    dates = date_places(sample.header)
    if "sale_date" not in found and len(dates) >= LEAST_COLUMNS:
        labels = _labels(sample, found, off, ("product_id", "store_id", "category", "product_name"), dates)
        others = [column for column in _free(sample, labels) if column.place not in dates and column.is_full]
        if "product_id" not in labels and len(others) == 1:
            labels["product_id"] = others[0]
        return Grid("sale_date", dates, labels)
    if "product_id" in found:
        return None
    labels = _labels(sample, found, off, ("sale_date", "store_id", "basket_id", "product_id"), [])
    others = [column for column in _free(sample, labels) if not TOTAL.search(column.name)]
    if "sale_date" not in labels or "product_id" in labels or any(map(_is_measure, others)):
        return None
    products = [column for column in others if not CALENDAR.fullmatch(column.folded) and column.holds_numbers]
    rows = list(zip(*(column.cells for column in labels.values()), strict=True))
    # A list of sales, whose columns merely have names that are not known, has several rows for one date.
    if len(products) < LEAST_COLUMNS or len(set(rows)) < len(rows):
        return None
    return Grid("product_id", [column.place for column in products], labels)


def _labels(
    sample: Sample, found: Columns, off: Sequence[str], names: Sequence[str], taken: Sequence[int]
) -> dict[str, Column]:
    suggestions = suggest_columns(sample, [name for name in names if name not in off], found, taken)
    return {**found, **{name: each.candidates[0] for name, each in suggestions.items() if each.is_sure}}


def _free(sample: Sample, labels: Columns) -> list[Column]:
    return [column for column in sample.columns if column not in labels.values() and column.name]


def _is_measure(column: Column) -> bool:
    patterns = (*CLUES["quantity"].names, *CLUES["revenue"].names)
    return bool(MEASURE.search(column.folded)) or any(re.fullmatch(pattern, column.folded) for pattern in patterns)
