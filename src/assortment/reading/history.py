"""What the sales' dates show: the span that a row covers, and the stretch of history to plan from."""

import calendar
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise

from assortment.reading.findings import Refusal

HISTORY_DAYS = 364
EARLIER_DAYS = 4 * 365 + 1
# Holidays shift a few of a weekly export's dates.
REGULAR_SHARE = 0.8
# Last dates that follow this long a silence, and hold under this share of the rows, are taken for typing errors.
STRAY_DAYS, STRAY_SHARE = 90, 0.01


@dataclass(frozen=True)
class Spans:
    """Maps a date to the span that its row covers. Weeks start on `weekday` (0 is Monday)."""

    grain: str
    weekday: int = 0

    def first_day(self, day: date) -> date:
        if self.grain == "week":
            return day + timedelta((self.weekday - day.weekday() + 3) % 7 - 3)
        return day.replace(day=1) if self.grain == "month" else day

    def first_day_sql(self, column: str) -> str:
        if self.grain == "week":
            return f"{column} + (({self.weekday} - isodow({column}) + 11) % 7 - 3)::integer"
        return f"date_trunc('month', {column})::date" if self.grain == "month" else column

    def last_day(self, first: date) -> date:
        if self.grain == "month":
            return first.replace(day=calendar.monthrange(first.year, first.month)[1])
        return first + timedelta(6 if self.grain == "week" else 0)


def detect_spans(steps: Mapping[tuple[date, date], int], rows_by_date: Mapping[date, int]) -> Spans:
    """The grain of totals. `steps` counts the stores in which one date is followed by another."""
    steps = steps or dict.fromkeys(pairwise(sorted(rows_by_date)), 1)
    total = sum(steps.values())
    gaps: Counter[int] = Counter()
    for (first, second), count in steps.items():
        gaps[(second - first).days] += count
    monthly = sum(count for step, count in steps.items() if _whole_months_apart(*step)) >= REGULAR_SHARE * total
    weekly = sum(count for gap, count in gaps.items() if gap % 7 == 0) >= REGULAR_SHARE * total
    usual = min(gaps, key=lambda gap: (-gaps[gap], gap), default=1)
    if not total or not (monthly or weekly):
        return Spans("day")
    if len(steps) >= 3 and min(gaps) > (31 if monthly else 7):
        raise Refusal(
            f"sales, column sale_date: the dates are about {usual} days apart, and there is no basket_id. "
            "Give receipt lines, or daily, weekly or calendar-month totals."
        )
    if monthly:
        return Spans("month")
    weekdays: Counter[int] = Counter()
    for day, count in sorted(rows_by_date.items()):
        weekdays[day.weekday()] += count
    return Spans("week", weekdays.most_common(1)[0][0])


def choose_window(
    spans: Spans, rows_by_date: Mapping[date, int], start: date | None, end: date | None
) -> tuple[date, date]:
    """The first days of the first and last spans to use."""
    days = sorted(day for day in rows_by_date if (start or date.min) <= day <= (end or date.max))
    if not days:
        asked = " and ".join(
            f"assortment_history_{name} ({value})" for name, value in (("start", start), ("end", end)) if value
        )
        raise Refusal(
            f"sales, column sale_date runs from {min(rows_by_date)} to {max(rows_by_date)}, "
            f"and no row is within {asked}. Change or remove the var."
        )
    last = spans.first_day(days[-1] if end else _last_credible(days, rows_by_date))
    firsts = [spans.first_day(day) for day in days]
    if not start:
        # Twelve calendar months are a day or two over 52 weeks.
        most = 366 if spans.grain == "month" else HISTORY_DAYS
        firsts = [first for first in firsts if (spans.last_day(last) - first).days < most]
    return firsts[0], last


def earlier_days(spans: Spans, rows_by_date: Mapping[date, int], first: date, last: date) -> list[date]:
    """The dates of the four years before the history, less a first week that the sales cover only in part."""
    days = [day for day in rows_by_date if 0 < (first - spans.first_day(day)).days <= EARLIER_DAYS]
    if not days or spans.grain in ("week", "month"):
        return days
    whole_weeks = ((last - min(days)).days + 1) // 7
    return [day for day in days if (last - day).days < 7 * whole_weeks]


def _last_credible(days: list[date], rows_by_date: Mapping[date, int]) -> date:
    last, later_rows, total = days[-1], 0, sum(rows_by_date[day] for day in days)
    for later, earlier in pairwise(reversed(days)):
        later_rows += rows_by_date[later]
        if later_rows >= STRAY_SHARE * total:
            break
        if (later - earlier).days > STRAY_DAYS:
            last = earlier
    return last


def _whole_months_apart(first: date, second: date) -> bool:
    return first.day == second.day or all(
        day.day == calendar.monthrange(day.year, day.month)[1] for day in (first, second)
    )
