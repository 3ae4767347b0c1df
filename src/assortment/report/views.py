"""The temporary tables that the report's queries share."""

from assortment.report.marts import FIRM_CHANCE

PRODUCTS_IN_A_PART = 10_000
NOTES_SHOWN = 3

# A store's shelves stay in one part, since its page lists the changes of them all.
_SHELVES = f"""
    create or replace temporary table shelves as
    select
        *,
        row_number() over (order by category, store_id) as shelf,
        'category-' || dense_rank() over (order by category) as category_part,
        'stores-' || sum(coalesce(products_now, 0) + coalesce(products_added, 0) + 10) over (order by store_id)
            // {PRODUCTS_IN_A_PART} as shelf_part
    from assortment__summary
"""

_LINES = f"""
    create or replace temporary view lines as
    select
        r.* replace (coalesce(r.product_name, r.product_id) as product_name),
        s.shelf, s.category_part, s.shelf_part, s.objective, s.period_days,
        if(r.action = 'drop', coalesce(r.recent_sales, r.dropped_sales), r.expected_sales) as sales,
        if(r.action = 'drop', r.dropped_profit, r.expected_profit) as earns,
        if(r.action != 'keep', r.chance_of_gain >= {FIRM_CHANCE}, null) as is_firm
    from assortment__recommendations as r
    join shelves as s using (store_id, category)
"""

# A product's adds, or its drops, over all stores. The store where it is worth most gives the reason.
_CHANGES = f"""
    create or replace temporary table changes as
    with planned as (select distinct product_id from lines where action != 'drop')
    select
        category_part, category, objective, period_days, action, product_id,
        min(product_name) as product_name,
        min(brand) as brand,
        count(*) as stores,
        sum(change_value) as worth,
        sum(is_firm::integer)::integer as firm,
        sum(sales) as sales,
        sum(expected_waste) as expected_waste,
        count(guard) as guarded,
        count(decision) as decided,
        list_sort(list_distinct(list(note)))[:{NOTES_SHOWN}] as notes,
        product_id not in (from planned) as is_delisted,
        first(store_id order by change_value desc, sales desc, store_id) as store_id,
        first(reason order by change_value desc, sales desc, store_id) as reason,
        row_number() over (order by worth desc, stores desc, product_id, action) as rank
    from lines
    where action != 'keep'
    group by category_part, category, objective, period_days, action, product_id
"""

_BRANDS = """
    create or replace temporary table brands as
    select
        shelf_part, shelf, store_id, category, brand,
        bool_or(action != 'add') as is_carried,
        bool_and(action = 'drop') as leaves_shelf,
        bool_and(leaves_shelf) over (partition by store_id, brand) as leaves_store
    from lines
    where brand is not null
    group by shelf_part, shelf, store_id, category, brand
"""

SETUP = ";".join((_SHELVES, _LINES, _CHANGES, _BRANDS))
