"""The workbook's sheets: each one's columns, and the rows that they come from.

The headings Store, Product id, Action, Decision and Note are read back as the `decisions` input.
"""

from typing import NamedTuple

from assortment.report.marts import Marts

# In a cell formatted as text, a spreadsheet keeps what is typed: 007, 3-4 or =1+1.
TEXT, COUNT, AMOUNT, SHARE = "@", "#,##0", "#,##0.00", "0%"
# No estimate is certain, so none is rounded to 100% or 0%.
CHANCE = '[>0.99]">99%";[<0.01]"<1%";0%'


class Column(NamedTuple):
    heading: str
    sql: str
    width: int = 13
    number_format: str = "General"
    choices: tuple[str, ...] = ()
    is_for_reviewer: bool = False
    wraps: bool = False


class Sheet(NamedTuple):
    name: str
    columns: tuple[Column, ...]
    source: str


STORE, CATEGORY = Column("Store", "store_id", 10, TEXT), Column("Category", "category", 18)
PRODUCT = (Column("Product id", "product_id", 12, TEXT), Column("Product", "product_name", 44))
TRAITS = (Column("Brand", "brand", 16), Column("Segment", "segment", 20))
STOCK = (Column("Units to stock", "units", 10, COUNT), Column("Facings", "facings", 10, COUNT))
BASIS = (Column("Money is", "objective", 10), Column("Days in a period", "period_days", 10))
ACTION = Column("Action", "action", 9, choices=("add", "drop"))
VALUE = Column("Value of the change, a period", "change_value", 13, AMOUNT)
REVIEW = (
    Column("Decision", "decision", 12, choices=("accept", "reject"), is_for_reviewer=True),
    Column("Note", "note", 28, TEXT, is_for_reviewer=True, wraps=True),
)
SOLD_NOW = Column("Units sold a period, now", "sales_now", 13, AMOUNT)
SOLD_PLANNED = Column("Units sold a period, planned", "expected_sales", 14, AMOUNT)
REVENUE_NOW = Column("Revenue a period, now", "current_revenue", 13, AMOUNT)
REVENUE_PLANNED = Column("Revenue a period, planned", "expected_revenue", 14, AMOUNT)
EARNS_NOW = Column("Earns a period, now", "profit_now", 13, AMOUNT)
EARNS_PLANNED = Column("Earns a period, planned", "expected_profit", 14, AMOUNT)
NOW_AND_PLANNED = (SOLD_NOW, SOLD_PLANNED, REVENUE_NOW, REVENUE_PLANNED, EARNS_NOW, EARNS_PLANNED)
WASTE = Column("Units thrown away a period", "expected_waste", 13, AMOUNT)

# The decisions come as the user gave them. In the marts, one for all stores is repeated for each, and a rejected add
# has no row.
DECISIONS = """
    select store_id, product_id, action, decision, note, category, product_name, brand, segment
    from stg_assortment__decisions left join stg_assortment__products using (product_id)
"""
NO_DECISIONS = """
    select store_id, product_id, action, decision, note, category, product_name, brand, segment
    from assortment__recommendations where false
"""
PLAN = """
    shelves as (
        select store_id, category, objective, period_days, refill_days, expected_profit is not null as is_planned
        from assortment__summary
    ),
    lines as (
        select * exclude (decision, note) from assortment__recommendations join shelves using (store_id, category)
    ),
    changes as (
        select *, dropped_sales as sales_now, dropped_profit as profit_now from lines where action != 'keep'
    )
"""

# A decision or a note keeps its row when the plan no longer has the change, or the next run would forget it.
CHANGES = Sheet(
    "Changes",
    (
        *(STORE, CATEGORY, ACTION, *PRODUCT, VALUE),
        Column("Chance of a gain", "chance_of_gain", 10, CHANCE),
        *REVIEW,
        Column("Reason", "reason", 100, wraps=True),
        Column("In the plan", "if(is_in_plan, 'yes', 'no')", 9),
        Column("Decided for all stores", "for_all_stores", 11),
        *(*TRAITS, *STOCK, *NOW_AND_PLANNED, *BASIS),
        Column("Sales that are extra to the shelf", "incrementality", 16, SHARE),
        Column(
            "Holds if shoppers switch more or less",
            "case holds_across_delta when true then 'yes' when false then 'no' end",
            20,
        ),
    ),
    """from (
        select changes.*, decision, note, true as is_in_plan
        from changes left join decisions using (store_id, product_id, action)
        union all by name
        select
            decisions.*,
            false as is_in_plan,
            case
                when is_planned is not true then 'Not applied: no planned shelf has this store and product.'
                when decision is null then 'No longer a change. The row stays for its note.'
                when decision = 'reject' then 'Rejected, so the plan does without this change.'
                when (decisions.action = 'add') = coalesce(lines.units > 0, false) then 'Already made.'
                else 'Not applied: see the data issues.'
            end as reason
        from decisions
        anti join changes using (store_id, product_id, action)
        left join (select store_id, category, is_planned from shelves) using (store_id, category)
        left join (select store_id, product_id, units from lines) as lines using (store_id, product_id)
        where store_id is not null
    )
    left join (
        select product_id, action, decision as for_all_stores from decisions where store_id is null
    ) using (product_id, action)
    order by not is_in_plan, objective, change_value desc, store_id, category, action, product_name, product_id""",
)

ALL_STORES = Sheet(
    "All stores",
    (
        *(CATEGORY, ACTION, *PRODUCT, VALUE),
        Column("Shelves with this change", "coalesce(shelves_changed, 0)", 11, COUNT),
        *REVIEW,
        Column(
            "To accept is to",
            "if(action = 'add', 'carry it in every store with the category', 'drop it from every store')",
            36,
        ),
        Column(
            "To reject is to",
            "if(action = 'add', 'add it nowhere', 'keep it wherever it is carried now')",
            31,
        ),
        Column("Shelves that carry it now", "coalesce(carriers, 0)", 11, COUNT),
        *(*TRAITS, *NOW_AND_PLANNED, *BASIS),
    ),
    """from (
        select
            product_id, action, count(*) as shelves_changed,
            any_value(columns(['category', 'product_name', 'brand', 'segment', 'objective', 'period_days'])),
            sum(columns([
                'change_value', 'sales_now', 'expected_sales', 'current_revenue', 'expected_revenue', 'profit_now',
                'expected_profit'
            ]))
        from changes
        group by product_id, action
        union all by name
        select product_id, action, category, product_name, brand, segment
        from decisions anti join changes using (product_id, action)
        where store_id is null
    )
    left join (
        select product_id, action, decision, note from decisions where store_id is null
    ) using (product_id, action)
    left join (
        select product_id, count(*) as carriers from lines where action != 'add' group by product_id
    ) using (product_id)
    order by shelves_changed is null, objective, change_value desc, category, action, product_name, product_id""",
)

SHELVES = Sheet(
    "Shelves",
    (
        *(STORE, CATEGORY),
        Column("Status", "status"),
        Column("Products now", "products_now", 11, COUNT),
        Column("Products planned", "products_recommended", 11, COUNT),
        Column("Adds", "products_added", 9, COUNT),
        Column("Drops", "products_dropped", 9, COUNT),
        *NOW_AND_PLANNED,
        Column("Gain", "gain", 11, AMOUNT),
        Column("Cost of the decisions", "decision_cost", 12, AMOUNT),
        Column("Cost of the guards", "guard_cost", 12, AMOUNT),
        *(WASTE, *BASIS),
        Column("Message", "message", 60),
        Column("Assumptions", "assumptions", 120),
    ),
    """from (select *, current_sales as sales_now, current_profit as profit_now from assortment__summary)
    order by store_id, category""",
)

HAND_OVER = Sheet(
    "Hand-over",
    (
        *(STORE, CATEGORY, *PRODUCT, *TRAITS),
        Column("Action", "action", 9),
        *STOCK,
        Column("Space", "space_used", 10, AMOUNT),
        Column("Days between refills", "coalesce(refill_days, period_days)", 10),
        *(SOLD_PLANNED, REVENUE_PLANNED, EARNS_PLANNED, WASTE, *BASIS),
    ),
    "from lines where units > 0 order by store_id, category, segment, brand, product_name, product_id",
)

SHEETS = (CHANGES, ALL_STORES, SHELVES, HAND_OVER)


def decisions_query(marts: Marts) -> str:
    """The decisions and notes that the last run read. Release 0.1.0 read none."""
    return DECISIONS if "stg_assortment__decisions" in marts.tables else NO_DECISIONS


def sheet_query(marts: Marts, sheet: Sheet) -> str:
    selected = ", ".join(f"{column.sql} as c{place}" for place, column in enumerate(sheet.columns))
    return f"with decisions as ({decisions_query(marts)}), {PLAN} select {selected} {sheet.source}"
