"""The few lines that `assortment summary` prints."""

import re
from typing import Any

from assortment.report.coverage import coverage
from assortment.report.marts import MODELS_WITHOUT_DEMAND, Marts

TOP = 5

# Revenue and profit, or periods of different lengths, never add up.
TOTALS = """
    select
        objective,
        period_days,
        count(*) as shelves,
        sum(current_profit) as current,
        sum(expected_profit) as expected
    from assortment__summary
    where gain is not null
    group by all
    order by all
"""

COUNTS = """
    select
        count(distinct store_id) as stores,
        count(distinct category) as categories,
        count(*) as shelves,
        count(*) filter (status in ('optimal', 'feasible')) as planned,
        count(*) filter (status in ('optimal', 'feasible') and gain is null) as not_compared,
        count(*) filter (status = 'infeasible') as infeasible,
        count(*) filter (status = 'skipped') as skipped,
        count(*) filter (status = 'failed') as failed,
        list(distinct model) as models,
        coalesce(sum(products_added), 0) as add,
        coalesce(sum(products_dropped), 0) as drop
    from assortment__summary
"""

CHANGES = f"""
    select action, category, coalesce(min(product_name), product_id) as product, count(*) as stores
    from assortment__recommendations
    where action != 'keep'
    group by action, category, product_id
    qualify row_number() over (partition by action order by stores desc, product_id) <= {TOP}
    order by stores desc, product_id
"""


def summarise(marts: Marts) -> str:
    (counts,) = marts.rows(COUNTS)
    lines = [
        f"Planned {counts['planned']:,} of {_counted(counts['shelves'], 'shelf', 'shelves')} in "
        f"{_counted(counts['stores'], 'store')} and {_counted(counts['categories'], 'category', 'categories')}"
        f"{' of the simulated demo chain' if marts.settings().get('is_demo') else ''}.",
        *map(_gain, marts.rows(TOTALS)),
        *filter(None, [coverage(marts)]),
        *_caveats(marts, counts),
    ]
    changes = marts.rows(CHANGES)
    for action in ("add", "drop"):
        if counts[action]:
            lines += ["", f"Top {action}s, of {counts[action]:,}:"]
            lines += [_change(row) for row in changes if row["action"] == action]
    if counts["planned"] and not changes:
        lines.append("No range needs to change.")
    lines += ["", f"Query {marts.schema}.assortment__recommendations and assortment__summary in {marts.path}"]
    # A product name must not move the cursor or recolour the terminal.
    return "\n".join(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", line) for line in lines)


def _gain(total: dict[str, Any]) -> str:
    current, expected, days = total["current"], total["expected"], total["period_days"]
    period = {1: "a day", 7: "a week"}.get(days, f"every {days:g} days")
    decimals = 0 if abs(expected) >= 1000 else 2
    share = f", {expected / current - 1:+.1%}" if current > 0 else ""
    return (
        f"Expected {total['objective']} {period}: {current:,.{decimals}f} with the current ranges, "
        f"{expected:,.{decimals}f} with the plans ({expected - current:+,.{decimals}f}{share})."
        + (" Revenue is maximised where no costs are given." if total["objective"] == "revenue" else "")
        + (" Units are maximised where no prices are given." if total["objective"] == "units" else "")
    )


def _caveats(marts: Marts, counts: dict[str, Any]) -> list[str]:
    lines = []
    if unplanned := [f"{counts[each]:,} {each}" for each in ("infeasible", "skipped", "failed") if counts[each]]:
        lines.append(f"No plan: {', '.join(unplanned)}. The message in assortment__summary says why.")
    for model in sorted(set(MODELS_WITHOUT_DEMAND).intersection(counts["models"] or ())):
        lines.append(f"The {model} model ignores demand and counts one unit of each product: these are not forecasts.")
    if counts["not_compared"]:
        shelves = _counted(counts["not_compared"], "shelf", "shelves")
        lines.append(f"Left out of the gain: {shelves} whose current range does not fit.")
    if "assortment__data_issues" in marts.tables and (
        warnings := marts.rows("select 1 from assortment__data_issues where severity = 'warning'")
    ):
        lines.append(f"{_counted(len(warnings), 'warning')} about the data: see assortment__data_issues.")
    return lines


def _change(row: dict[str, Any]) -> str:
    return f"  {row['stores']:>4,} {'store ' if row['stores'] == 1 else 'stores'}  {row['product']} ({row['category']})"


def _counted(number: int, one: str, many: str = "") -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"
