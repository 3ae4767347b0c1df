"""Reads numbers as people and spreadsheets write them."""

import re
import unicodedata
from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from assortment.reading.findings import Question, Refusal, Unreadable, listing, rows
from assortment.reading.privacy import quoted_cells
from assortment.reading.words import is_blank

CURRENCIES = (
    "usd eur gbp jpy cny chf cad aud nzd pln czk huf ron bgn sek nok dkk isk try rub uah inr brl mxn ars clp cop zar "
    "aed sar sgd hkd krw idr thb php myr zł zl kč kc ft lei лв руб р грн kr fr rs rp r tl 円 元 원"
)
UNITS = "pc pcs ea each unit units szt stk st kg g lb lbs oz l ml cm mm in m2 m3"
LABELS = frozenset(f"{CURRENCIES} {UNITS}".split())

PARTS = re.compile(r"(?P<before>[^\d]*?)(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?)(?P<power>[eE][+-]?\d{1,2})?(?P<after>.*)")
WRITTEN_WITH = {
    mark: re.compile(
        rf"(?P<whole>\d*|[1-9]\d{{0,2}}(?P<gap>[{other}' ])(\d{{3}}(?P=gap))*\d{{3}}|[1-9]\d?(,\d\d)+,\d{{3}})"
        rf"(?:[{mark}](?P<fraction>\d+))?"
    )
    for mark, other in ((".", ","), (",", "."))
}
TYPOGRAPHY = str.maketrans("−–’", "--'")


class Readings(NamedTuple):
    """A cell's value under each decimal separator that fits it."""

    values: dict[str, float]
    label: str
    # Workbooks and programs write exponents with a point whatever the locale, so those show nothing about it.
    shows_separator: bool


Column = Mapping[str, Readings | None]


def read_number(cell: str, *, percent: bool = False) -> Readings | None:
    """None for a blank cell; no values for one that is not a number."""
    text = unicodedata.normalize("NFKC", cell).translate(TYPOGRAPHY).strip().strip("\0")
    if is_blank(text) or _is_accounting_dash(text):
        return None
    parts = PARTS.fullmatch(text)
    if not parts:
        return Readings({}, "", False)
    before, digits = parts["before"], parts["digits"]
    if digits[0] == "." and before[-1:].isalpha():  # Rs.500
        digits = digits[1:]
    around = f"{before}|{parts['after']}"
    signs = re.sub(r"[^-+()|]", "", around)
    label = re.sub(r"[-+()|\s]", "", around).casefold().removesuffix(".")
    is_percent = percent and label == "%"
    if signs not in ("|", "+|", "-|", "|-", "(|)") or not (is_percent or _is_label(label)):
        return Readings({}, label, False)

    scale = Decimal(f"{'-' * (signs not in ('|', '+|'))}1{parts['power'] or ''}") / (100 if is_percent else 1)
    values = {}
    for mark, pattern in WRITTEN_WITH.items():
        match = pattern.fullmatch(digits)
        if match and mark not in match["whole"] and not (parts["power"] and match["gap"]):
            whole = re.sub(r"\D", "", match["whole"])
            values[mark] = float(Decimal(f"0{whole}.{match['fraction'] or 0}") * scale)
    return Readings(values, "" if is_percent else label, len(values) == 1 and not parts["power"])


def read_column(place: str, counts: Mapping[str, int], *, percent: bool = False) -> Column:
    """The readings of a column's distinct cells. `place` names the table and the column."""
    column = {cell: read_number(cell, percent=percent) for cell in counts}
    if bad := [cell for cell, readings in column.items() if readings and not readings.values and counts[cell]]:
        raise Unreadable(
            f"{place} must hold numbers, but has {quoted_cells(bad)} ({rows(sum(counts[cell] for cell in bad))}). "
            "Write a number there, or leave the cell empty."
        )
    labelled = {
        readings.label: cell for cell, readings in column.items() if readings and readings.label and counts[cell]
    }
    if len(labelled) > 1:
        raise Refusal(f"{place} mixes currencies or units: {listing(labelled.values(), 3)}. Convert them to one.")
    return {cell: readings if readings and readings.values else None for cell, readings in column.items()}


def separators_shown(column: Column) -> set[str]:
    return {mark for readings in column.values() if readings and readings.shows_separator for mark in readings.values}


def settle_column(place: str, column: Column, given: str | None, in_table: set[str]) -> dict[str, float | None]:
    """Each cell's value. One like 1,234 follows the rest of its column, else the var, else the rest of its table."""
    clues = (separators_shown(column), {given} if given else set(), in_table)
    separator = next((min(marks) for marks in clues if len(marks) == 1), None)
    values: dict[str, float | None] = {}
    for cell, readings in column.items():
        if readings is None:
            values[cell] = None
        elif len(set(readings.values.values())) == 1:
            values[cell] = next(iter(readings.values.values()))
        elif separator:
            values[cell] = readings.values[separator]
        else:
            low, high = sorted(readings.values.values(), key=abs)
            raise Refusal(
                f'{place} has "{cell}", which may be {low:g} or {high:g}, and the rest of the table does not tell. '
                'Set the var assortment_decimal_separator to "." or ",".',
                Question(
                    "decimal_separator", {f'"{cell}" is {value:g}': mark for mark, value in readings.values.items()}
                ),
            )
    return values


def _is_label(label: str) -> bool:
    is_currency_sign = 0 < len(label) <= 3 and unicodedata.category(label[-1]) == "Sc"
    return not label or label in LABELS or (is_currency_sign and (label[:-1].isalpha() or len(label) == 1))


def _is_accounting_dash(text: str) -> bool:
    """Excel's accounting format shows nothing as "$ -"."""
    return text.count("-") == 1 and _is_label(re.sub(r"[-\s]", "", text).casefold())
