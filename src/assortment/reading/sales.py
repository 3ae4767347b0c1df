"""Checks the sales in one aggregate, and narrows them to the history that is planned from."""

from collections.abc import Collection
from datetime import date
from typing import NamedTuple

from assortment.limits import MAX_PRODUCTS
from assortment.reading.checks import LARGEST
from assortment.reading.database import Database
from assortment.reading.findings import Finding, Refusal, Severity
from assortment.reading.history import Spans, choose_window, detect_spans, earlier_days

ONLY_STORE = "store"
SPAN_TREATMENTS = {
    "day": "Read as one day's sales a row.",
    "week": "Read as weekly totals. A date is taken as the first day of its week.",
    "month": "Read as monthly totals. A date stands for its calendar month.",
}


class Day(NamedTuple):
    day: date | None
    lines: int
    revenue: float
    with_store: int
    with_basket: int
    with_customer: int
    promoted: int
    largest: float


class Sales(NamedTuple):
    """Queries for the lines in the history, for those before it, and for one row of facts about them."""

    lines: str
    earlier_lines: str
    facts: str
    findings: list[Finding]


def check_sales(database: Database, query: str, start: date | None, end: date | None) -> Sales:
    days = _count_days(database, query)
    rows_by_date = {day.day: day.lines for day in days if day.day}
    if not rows_by_date:
        problem = "has no date in its column sale_date" if days else "has no rows"
        raise Refusal(f"sales {problem}. Export the sales again, or check the var that points to them.")
    if max(day.largest for day in days) > LARGEST:
        _refuse_largest(database, query)

    lines = sum(rows_by_date.values())
    with_basket = sum(day.with_basket for day in days if day.day)
    has_baskets = with_basket >= lines / 2
    spans = Spans("basket") if has_baskets else detect_spans(_steps(database), rows_by_date)
    first, last = choose_window(spans, rows_by_date, start, end)
    used = {day for day in rows_by_date if first <= spans.first_day(day) <= last}
    used = {day for day in used if (start or day) <= day <= (end or day)}
    inside, outside = [day for day in days if day.day in used], [day for day in days if day.day not in used]

    findings = _left_out(outside, min(used), last_is_chosen=end is not None)
    changes = [f"{spans.first_day_sql('sale_date')} as sale_date"]
    if not any(day.with_store for day in inside):
        changes.append(f"'{ONLY_STORE}' as store_id")
        findings.append(Finding("no store_id", "info", lines, None, f'Planned as one store, named "{ONLY_STORE}".'))
    if not has_baskets:
        changes.append("null::varchar as basket_id")
        issue = "basket_id is empty on most rows" if with_basket else "no basket_id"
        severity: Severity = "warning" if with_basket or len(rows_by_date) < 3 else "info"
        findings.append(Finding(issue, severity, lines - with_basket, str(max(used)), SPAN_TREATMENTS[spans.grain]))
    earlier = [] if start else earlier_days(spans, rows_by_date, first, last)

    def lines_of(dates: Collection[date]) -> str:
        within = f"sale_date between date '{min(dates)}' and date '{max(dates)}'" if dates else "false"
        return f"select * replace ({', '.join(changes)}) from (from ({query}) where {within})"

    return Sales(
        lines_of(used),
        lines_of(earlier),
        f"""select
            date '{first}' as history_start,
            date '{spans.last_day(last)}' as history_end,
            '{spans.grain}' as grain,
            {has_baskets} as has_baskets,
            {any(day.with_customer for day in inside)} as has_customers,
            {any(day.promoted for day in inside)} as has_promotions,
            {sum(day.revenue for day in days)!r}::double as input_revenue,
            {sum(day.revenue for day in outside)!r}::double as revenue_outside_history,
            {MAX_PRODUCTS} as max_category_products""",
        findings,
    )


def _count_days(database: Database, query: str) -> list[Day]:
    database.fetch(f"""
        create or replace temporary table store_days as
        select
            store_id,
            sale_date,
            count(*) as lines,
            sum(revenue) as revenue,
            count(store_id) as with_store,
            count(basket_id) as with_basket,
            count(customer_id) as with_customer,
            count_if(on_promotion) as promoted,
            max(greatest(abs(quantity), abs(revenue), abs(cost), 0)) as largest
        from ({query})
        group by all
    """)
    sums = ", ".join(f"coalesce(sum({name}), 0)" for name in Day._fields[1:-1])
    rows = database.fetch(f"select sale_date, {sums}, max(largest) from store_days group by all order by all")
    # A placeholder such as 9999-12-31 is no date of a sale.
    return [Day(day if isinstance(day, date) and 1900 < day.year < 3000 else None, *rest) for day, *rest in rows]


def _steps(database: Database) -> dict[tuple[date, date], int]:
    rows = database.fetch("""
        with steps as (
            select lag(sale_date) over (partition by store_id order by sale_date) as earlier, sale_date
            from store_days
            where year(sale_date) between 1901 and 2999
        )
        select earlier, sale_date, count(*) from steps where earlier is not null group by all
    """)
    return {(earlier, later): count for earlier, later, count in rows}


def _refuse_largest(database: Database, query: str) -> None:
    for column in ("quantity", "revenue", "cost"):
        for value, product in database.fetch(
            f"select {column}, product_id from ({query}) where abs({column}) > {LARGEST} order by all limit 1"
        ):
            raise Refusal(
                f'sales, column {column} is "{value:g}" for product_id {product}, which is no amount. '
                "Correct the cell, or remove the row."
            )


def _left_out(days: list[Day], first_used: date, *, last_is_chosen: bool) -> list[Finding]:
    undated = [day for day in days if not day.day]
    earlier = [day for day in days if day.day and day.day < first_used]
    later = [day for day in days if day.day and day.day > first_used]
    window = " The vars assortment_history_start and assortment_history_end set the history."
    stray = "lines after the history" if last_is_chosen else "lines dated long after the rest"
    return [
        Finding(
            issue,
            "info" if is_expected else "warning",
            sum(day.lines for day in group),
            str(group[0].day) if group[0].day else None,
            f"Set aside, with revenue of {sum(day.revenue for day in group):,.2f}.{remedy}",
        )
        for issue, group, is_expected, remedy in (
            ("lines with no date", undated, False, ""),
            ("lines before the history", earlier, True, window),
            (stray, later, last_is_chosen, window),
        )
        if group
    ]
