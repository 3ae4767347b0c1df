"""Reads dates, and refuses where the order of day and month cannot be told."""

import re
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from datetime import date, datetime, timedelta

from assortment.reading.findings import Question, Refusal, Unreadable, listing, rows
from assortment.reading.privacy import quoted_cells
from assortment.reading.words import are_few, is_blank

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
# Whole names in the same languages. English and German are also cut short; others would then read as months.
WEEKDAYS = (
    "mon(day)?|tues?(day)?|wed(nesday)?|thu(rs?)?(day)?|fri(day)?|sat(urday)?|sun(day)?|mo|di|mi|do|fr|sa|so"
    "|montag|dienstag|mittwoch|donnerstag|freitag|samstag|sonntag|lundi|mardi|mercredi|jeudi|vendredi|samedi|dimanche"
    "|lunes|martes|miércoles|jueves|viernes|sábado|domingo|(lune|marte|mercole|giove|vener)dì|sabato|domenica"
    "|(segunda|terça|quarta|quinta|sexta)(-feira)?|(maan|dins|woens|donder|vrij|zater|zon)dag"
    "|poniedziałek|wtorek|środa|czwartek|piątek|sobota|niedziela"
)
WEEKDAY = re.compile(
    rf"\(?\b({WEEKDAYS})\b\.?\)?|\(?((星期|周|週)[一二三四五六日天]|[月火水木金土日]曜日?|[월화수목금토일]요일)\)?"
    r"|\([月火水木金土日월화수목금토일]\)"
)
FILLER = re.compile(r"(?<=\d)(st|nd|rd|th|er)\b|\b(of|de)\b|\br\.?$")
THREE_NUMBERS = re.compile(r"(\d\d?)([-/. ]) ?(\d\d?)\2 ?(\d\d|\d{4})\.?")
ORDERS = {"dmy": "%d/%m/%Y", "mdy": "%m/%d/%Y", "ymd": "%Y/%m/%d"}
SPREADSHEET_EPOCH = date(1899, 12, 30)

# A cell's date under each order of day, month and year that fits it.
Readings = dict[str, date]


def _bare(cell: str) -> str:
    text = re.sub(TIME, "", unicodedata.normalize("NFKC", cell)).strip().casefold()
    return FILLER.sub(" ", WEEKDAY.sub(" ", text)).strip(" ,\0")


def read_date(cell: str) -> Readings:
    text = _bare(cell)
    with suppress(ValueError):
        if day := _plain_date(text):
            return dict.fromkeys(ORDERS, day)
    readings = {}
    if parts := THREE_NUMBERS.fullmatch(text):
        for order in ORDERS:
            fields = dict(zip(order, parts.group(1, 3, 4), strict=True))
            with suppress(ValueError):
                readings[order] = _date(fields["y"], fields["m"], fields["d"])
    return readings


def read_dates(
    table: str, columns: Mapping[str, Mapping[str, int]], given_format: str | None, usual_order: str | None = None
) -> dict[str, date | None]:
    """The date of each distinct cell in a table's date columns, which share one order of day and month.

    A few cells that are no date give None. `usual_order` is the layout's, for dates that do not show theirs.
    """
    cells = {cell: count for counts in columns.values() for cell, count in counts.items()}
    readings = {cell: _read_as(cell, given_format) for cell in cells if not is_blank(cell)}
    in_use = {cell for counts in columns.values() for cell, count in counts.items() if count}
    telling = {cell: dates for cell, dates in readings.items() if dates and cell in in_use}
    order = _settle_order(f"{table}, column {' and '.join(columns)}", telling, usual_order)
    days = {cell: readings.get(cell, {}).get(order) for cell in cells}
    for column, counts in columns.items():
        bad = [cell for cell, count in counts.items() if count and cell in readings and not days[cell]]
        count, total = sum(counts[cell] for cell in bad), sum(counts.values())
        # One cell of two is too many to call a slip.
        if count and not (are_few(count, total) and count < total / 2):
            raise Unreadable(
                f"{table}, column {column}: {quoted_cells(bad)} ({rows(count)}) {_remedy(bad, given_format)}."
            )
    return days


def _remedy(bad: list[str], given_format: str | None) -> str:
    ignore = "set those rows aside with the var assortment_ignore"
    if given_format:
        return f'does not fit assortment_date_format, "{given_format}". Correct one of them, or {ignore}'
    if all(re.fullmatch(r"(\d{4}([-/.]\d\d?){2})", _bare(cell)) or _has_shape(cell, "dmy", "mdy") for cell in bad):
        return f"is no day of the calendar. Correct it, or {ignore}"
    return (
        f'is not a date. Correct it, give its strptime format in assortment_date_format (such as "%Y%m"), or {ignore}'
    )


def _has_shape(cell: str, *orders: str) -> bool:
    """Whether a cell is written in one of these orders, even if its month has no such day, as 29/02/25."""
    parts = THREE_NUMBERS.fullmatch(_bare(cell))
    fields = [dict(zip(order, map(int, parts.group(1, 3, 4)), strict=True)) for order in orders] if parts else []
    return any(each["d"] <= 31 and each["m"] <= 12 for each in fields)


def _read_as(cell: str, given_format: str | None) -> Readings:
    if not given_format:
        return read_date(cell)
    for pattern in (given_format, TIME_FORMAT.sub("", given_format)):
        for text in (cell.strip(), _bare(cell)):
            with suppress(ValueError):
                return dict.fromkeys(ORDERS, datetime.strptime(text, pattern).date())
    # A date that can be read only one way, as ISO dates can, need not fit: the var may be there for another table.
    readings = read_date(cell)
    return readings if len(readings) == len(ORDERS) and len(set(readings.values())) == 1 else {}


def _settle_order(place: str, readings: Mapping[str, Readings], usual_order: str | None) -> str:
    orders = [
        order for order in ORDERS if all(order in dates or _has_shape(cell, order) for cell, dates in readings.items())
    ]
    if not orders:
        examples = {tuple(dates): cell for cell, dates in readings.items() if len(dates) < len(ORDERS)}
        raise Refusal(
            f"{place} mixes day-first and month-first dates: {listing(examples.values(), 3)}. "
            "Export them in one format; assortment_date_format can name only one."
        )
    if usual_order in orders:
        return str(usual_order)
    # 13/01/24 also reads as 24 January 2013, but then a month of days would stretch over decades.
    if "ymd" in orders[1:]:
        years = [dates["ymd"].year for dates in readings.values() if "ymd" in dates and len(set(dates.values())) > 1]
        if years and max(years) - min(years) > 10:
            orders.remove("ymd")
    for cell, dates in readings.items():
        if len({dates[order] for order in orders if order in dates}) > 1:
            choices = {dates[order]: _format_of(cell, order) for order in reversed(orders) if order in dates}
            said = " or ".join(f'"{form}" for {day.day} {day:%B %Y}' for day, form in reversed(choices.items()))
            raise Refusal(
                f'{place}: day and month cannot be told apart in "{cell}", or in any other date. '
                f"Set the var assortment_date_format to {said}.",
                Question("date_format", {f'"{cell}" is {day.day} {day:%B %Y}': form for day, form in choices.items()}),
            )
    return max(orders, key=lambda order: sum(order in dates for dates in readings.values()))


def _format_of(cell: str, order: str) -> str:
    separator = re.findall(r"\d([-/. ] ?)\d", cell)[0]
    return ORDERS[order].replace("/", separator).replace("%Y", "%Y" if re.search(r"\d{4}", cell) else "%y")


def _date(year: str, month: str | int, day: str = "1") -> date:
    if len(year) not in (2, 4) or len(day) > 2:
        raise ValueError(year)
    century = 0
    if len(year) == 2:
        century = 2000 if int(year) < 69 else 1900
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
