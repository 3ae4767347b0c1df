"""Reads dates, and refuses where the order of day and month cannot be told."""

import re
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from datetime import date, datetime, timedelta

from assortment.reading.findings import Refusal, Unreadable, listing, rows
from assortment.reading.words import is_blank

# Written for both Python and DuckDB, which drops the times first so that few distinct cells are left to read.
TIME = (
    r"(?i)(,? at |,? +|T)\d{1,2}:\d\d(:\d\d([.,]\d+)?)?( ?[AP]\.?M\.?)?"
    r"( ?(Z|UTC|[A-Z]{1,3}T))?( ?[+-]\d\d(:?\d\d)?)?"
)
TIME_FORMAT = re.compile(r"(,? at |,? +|T)%[HI]:%M(:%S([.,]%f)?)?( ?%p)?( ?(Z|%[zZ]))?")

# English, German, French, Spanish, Italian, Portuguese, Dutch and Polish. Any start of three letters or more matches.
MONTHS = (
    "january januar jänner janvier enero gennaio janeiro januari styczeń stycznia",
    "february februar février febrero febbraio fevereiro februari luty lutego",
    "march märz mrz mars marzo março maart mrt marzec marca",
    "april avril abril aprile kwiecień kwietnia",
    "may mai mayo maggio maio mei maj maja",
    "june juni juin junio giugno junho czerwiec czerwca",
    "july juli juillet julio luglio julho lipiec lipca",
    "august août agosto augustus sierpień sierpnia",
    "september septembre septiembre settembre setembro wrzesień września",
    "october oktober octobre octubre ottobre outubro październik października",
    "november novembre noviembre novembro listopad listopada",
    "december dezember décembre diciembre dicembre dezembro grudzień grudnia",
)
FILLER = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\b|(?<=\d)(st|nd|rd|th|er)\b|\b(of|de)\b|\br\.?$")
ORDERS = {"dmy": "%d/%m/%Y", "mdy": "%m/%d/%Y", "ymd": "%Y/%m/%d"}
SPREADSHEET_EPOCH = date(1899, 12, 30)

# A cell's date under each order of day, month and year that fits it.
Readings = dict[str, date]


def read_date(cell: str) -> Readings:
    text = FILLER.sub(" ", re.sub(TIME, "", unicodedata.normalize("NFKC", cell)).strip().casefold()).strip(" ,\0")
    with suppress(ValueError):
        if day := _plain_date(text):
            return dict.fromkeys(ORDERS, day)
    readings = {}
    if parts := re.fullmatch(r"(\d\d?)([-/. ]) ?(\d\d?)\2 ?(\d\d|\d{4})\.?", text):
        for order in ORDERS:
            fields = dict(zip(order, parts.group(1, 3, 4), strict=True))
            with suppress(ValueError):
                readings[order] = _date(fields["y"], fields["m"], fields["d"])
    return readings


def read_dates(
    table: str, columns: Mapping[str, Mapping[str, int]], given_format: str | None
) -> dict[str, date | None]:
    """The date of each distinct cell in a table's date columns, which share one order of day and month."""
    readings: dict[str, Readings] = {}
    for column, counts in columns.items():
        found = {cell: _read_as(cell, given_format) for cell in counts if not is_blank(cell)}
        if bad := [cell for cell, dates in found.items() if not dates]:
            remedy = f'does not fit assortment_date_format, "{given_format}". Correct one of them'
            if not given_format:
                remedy = 'is not a date. Correct it, or set the var assortment_date_format (such as "%d/%m/%Y")'
            count = rows(sum(counts[cell] for cell in bad))
            raise Unreadable(f"{table}, column {column}: {listing(bad, 3)} ({count}) {remedy}.")
        readings |= found
    order = _settle_order(f"{table}, column {' and '.join(columns)}", readings)
    return {cell: readings[cell][order] if cell in readings else None for counts in columns.values() for cell in counts}


def _read_as(cell: str, given_format: str | None) -> Readings:
    if not given_format:
        return read_date(cell)
    for pattern in (given_format, TIME_FORMAT.sub("", given_format)):
        with suppress(ValueError):
            return dict.fromkeys(ORDERS, datetime.strptime(cell.strip(), pattern).date())
    # A date that can be read only one way, as ISO dates can, need not fit: the var may be there for another table.
    readings = read_date(cell)
    return readings if len(readings) == len(ORDERS) and len(set(readings.values())) == 1 else {}


def _settle_order(place: str, readings: Mapping[str, Readings]) -> str:
    orders = [order for order in ORDERS if all(order in dates for dates in readings.values())]
    if not orders:
        examples = {tuple(dates): cell for cell, dates in readings.items() if len(dates) < len(ORDERS)}
        raise Refusal(
            f"{place} mixes day-first and month-first dates: {listing(examples.values(), 3)}. "
            "Export them in one format; assortment_date_format can name only one."
        )
    # 13/01/24 also reads as 24 January 2013, but then a month of days would stretch over decades.
    if "ymd" in orders[1:]:
        years = [dates["ymd"].year for dates in readings.values() if len(set(dates.values())) > 1]
        if years and max(years) - min(years) > 10:
            orders.remove("ymd")
    for cell, dates in readings.items():
        if len({dates[order] for order in orders}) > 1:
            choices = {dates[order]: _format_of(cell, order) for order in reversed(orders)}
            said = " or ".join(f'"{form}" for {day.day} {day:%B %Y}' for day, form in reversed(choices.items()))
            raise Refusal(
                f'{place}: day and month cannot be told apart in "{cell}", or in any other date. '
                f"Set the var assortment_date_format to {said}."
            )
    return orders[0]


def _format_of(cell: str, order: str) -> str:
    separator = re.findall(r"\d([-/. ] ?)\d", cell)[0]
    return ORDERS[order].replace("/", separator).replace("%Y", "%Y" if re.search(r"\d{4}", cell) else "%y")


def _date(year: str, month: str | int, day: str = "1") -> date:
    if len(year) not in (2, 4) or len(day) > 2:
        raise ValueError(year)
    century = 0 if len(year) == 4 else 2000 if int(year) < 69 else 1900
    return date(century + int(year), int(month), int(day))


def _plain_date(text: str) -> date | None:
    """The forms that show which number is which."""
    if parts := re.fullmatch(r"(\d{4})[-/. 年년] ?(\d\d?)(?:[-/. 月월] ?(\d\d?))?[.日月일월]?", text):
        return _date(parts[1], parts[2], parts[3] or "1")
    if parts := re.fullmatch(r"((?:19|20|99)\d\d)(\d\d)(\d\d)(\.0+|t?\d{6}z?)?", text):
        return _date(parts[1], parts[2], parts[3])
    if parts := re.fullmatch(r"(\d\d?)[-/.](\d{4})", text):
        return _date(parts[2], parts[1])
    if parts := re.fullmatch(r"(\d{4})-?w(\d\d)", text):
        return date.fromisocalendar(int(parts[1]), int(parts[2]), 1)
    if parts := re.fullmatch(r"([3-6]\d{4})([.,]\d+)?", text):
        return SPREADSHEET_EPOCH + timedelta(int(parts[1]))
    return _spelled_date(text)


def _spelled_date(text: str) -> date | None:
    words, numbers = re.findall(r"[^\W\d_]+", text), re.findall(r"\d+", text)
    if len(words) != 1 or len(words[0]) < 3:
        return None
    months = [month for month, names in enumerate(MONTHS, 1) if f" {words[0]}" in f" {names}"]
    if len(months) != 1:
        return None
    match numbers:
        case [year] if len(year) == 4:
            return _date(year, months[0])
        case [year, day] if len(year) == 4:
            return _date(year, months[0], day)
        case [day, year]:
            return _date(year, months[0], day)
    return None
