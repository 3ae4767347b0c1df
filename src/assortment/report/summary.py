"""The few lines that `assortment summary` prints."""

import re
from typing import Any

from assortment.report.coverage import coverage
from assortment.report.marts import FIRM_CHANCE, MODELS_WITHOUT_DEMAND, Marts

TOP = 5

# What each objective can be totalled in, and the ending of the summary's columns that hold it.
# The `profit` columns hold the objective, whichever it is.
FIGURES = {
    "profit": {"Profit": "profit", "Revenue": "revenue", "Units": "sales"},
    "revenue": {"Revenue": "profit", "Units": "sales"},
    "units": {"Units": "profit"},
}
FALLBACKS = {
    "revenue": "Revenue is maximised where no costs are given.",
    "units": "Units are maximised where no prices are given.",
}
HALF_A_CENT = 0.005

AMOUNTS = [f"{when}_{what}" for when in ("actual", "current", "expected") for what in ("sales", "revenue", "profit")]

# Revenue and profit, or periods of different lengths, never add up. A total is null unless every shelf has a figure.
TOTALS = f"""
    select
        objective,
        period_days,
        list(distinct model) as models,
        {", ".join(f"if(count({amount}) = count(*), sum({amount}), null) as {amount}" for amount in AMOUNTS)},
        sum(expected_waste) as expected_waste,
        sum(guard_cost) as guard_cost,
        sum(decision_cost) as decision_cost
    from assortment__summary
    where gain is not null
    group by objective, period_days
    order by objective, period_days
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
    select
        action, category, objective, period_days,
        coalesce(min(product_name), product_id) as product, count(*) as stores, sum(change_value) as worth
    from assortment__recommendations
    join assortment__summary using (store_id, category)
    where action != 'keep'
    group by action, category, objective, period_days, product_id
    qualify row_number() over (
        partition by action, objective, period_days order by worth desc, stores desc, product_id
    ) <= {TOP}
    order by objective, period_days, worth desc, stores desc, product_id
"""

FIRM = f"""
    select count(chance_of_gain) as judged, count(*) filter (chance_of_gain >= {FIRM_CHANCE}) as firm
    from assortment__recommendations
    where action != 'keep'
"""


def summarise(marts: Marts) -> str:
    (counts,) = marts.rows(COUNTS)
    lines = [
        f"Planned {counts['planned']:,} of {_counted(counts['shelves'], 'shelf', 'shelves')} in "
        f"{_counted(counts['stores'], 'store')} and {_counted(counts['categories'], 'category', 'categories')}"
        f"{' of the simulated demo chain' if marts.settings().get('is_demo') else ''}.",
    ]
    totals = marts.rows(TOTALS)
    for total in totals:
        lines += [_gain(total), *_table(total), *_costs(total)]
    if any(map(_table, totals)):
        lines.append("Actual is the mean of up to 13 recent weeks, with promotions, and before storage and waste.")
    lines += filter(None, [_firm(marts), coverage(marts), *_caveats(marts, counts)])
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


def _period(row: dict[str, Any]) -> str:
    days = row["period_days"]
    return {1: "a day", 7: "a week"}.get(days, f"every {days:g} days")


def _compared(current: float, expected: float) -> tuple[str, str, str]:
    """The two figures and the change between them, as text."""
    decimals = 0 if abs(expected) >= 1000 else 2
    share = f", {expected / current - 1:+z.1%}" if current > 0 else ""
    return f"{current:,.{decimals}f}", f"{expected:,.{decimals}f}", f"{expected - current:+z,.{decimals}f}{share}"


def _gain(total: dict[str, Any]) -> str:
    current, expected, change = _compared(total["current_profit"], total["expected_profit"])
    return (
        f"Expected {total['objective']} {_period(total)}: {current} with the current ranges, "
        f"{expected} with the plans ({change}). {FALLBACKS.get(total['objective'], '')}"
    ).strip()


def _table(total: dict[str, Any]) -> list[str]:
    """Nothing where only the objective is known, which the line above gives, or where the figures are no forecasts."""
    if set(MODELS_WITHOUT_DEMAND).intersection(total["models"]):
        return []
    rows = []
    for name, ending in FIGURES[total["objective"]].items():
        actual, current, expected = (total[f"{when}_{ending}"] for when in ("actual", "current", "expected"))
        if None in (actual, current, expected):
            return []
        rows.append((name, _compared(actual, expected)[0], *_compared(current, expected)))
    heading = ("", "Actual", "Current ranges", "Plans", "Change")
    return ["  {:<8}{:>12}{:>16}{:>13}  {}".format(*row) for row in (heading, *rows)]


def _costs(total: dict[str, Any]) -> list[str]:
    lines = []
    for cause, cost in (("the guards", total["guard_cost"]), ("your decisions", total["decision_cost"])):
        if cost and abs(cost) >= HALF_A_CENT:
            difference = f"{abs(cost):,.2f} {'more' if cost > 0 else 'less'} {total['objective']} {_period(total)}"
            lines.append(f"Without {cause} the plans would bring {difference}.")
    if (waste := total["expected_waste"] or 0) >= HALF_A_CENT:
        lines.append(f"The plans allow for {waste:,.2f} units thrown away {_period(total)}.")
    return lines


def _firm(marts: Marts) -> str | None:
    (row,) = marts.rows(FIRM)
    if not row["judged"]:
        return None
    changes = _counted(row["judged"], "change")
    return f"Firm: {row['firm']:,} of {changes}, whose chance of paying is {FIRM_CHANCE:.0%} or more."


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
    stores = f"{row['stores']:>4,} {'store ' if row['stores'] == 1 else 'stores'}"
    worth = "" if row["worth"] is None else f"{row['worth']:>+z9,.2f} {row['objective']} {_period(row)}  "
    return f"  {stores}  {worth}{row['product']} ({row['category']})"


def _counted(number: int, one: str, many: str = "") -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"
