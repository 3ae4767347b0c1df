"""The tables behind the HTML report.

Each row names the `part` of the page that holds it: the chain, one category, or the details of a few shelves. The
browser unpacks a part only when it is shown.
"""

from typing import NamedTuple

PRODUCTS_IN_A_PART = 10_000

SETUP = f"""
    create or replace temporary table shelves as
    select
        *,
        row_number() over in_order as shelf,
        'category-' || dense_rank() over (order by category) as category_part,
        'shelves-' || sum(coalesce(products_now, 0) + coalesce(products_added, 0) + 10) over in_order
            // {PRODUCTS_IN_A_PART} as shelf_part
    from assortment__summary
    window in_order as (order by category, store_id);

    create or replace temporary view lines as
    select
        r.* replace (coalesce(r.product_name, r.product_id) as product_name),
        s.shelf, s.category_part, s.shelf_part,
        if(r.action = 'drop', r.dropped_sales, r.expected_sales) as sales,
        if(r.action = 'drop', r.dropped_profit, r.expected_profit) as earns
    from assortment__recommendations as r
    join shelves as s using (store_id, category);

    create or replace temporary table changes as
    select
        category_part, category, action, product_id,
        min(product_name) as product_name,
        count(*) as stores,
        sum(holds_across_delta::integer)::integer as holds,
        sum(sales) as sales,
        sum(earns) as earns,
        first(store_id order by sales desc, store_id) as store_id,
        first(reason order by sales desc, store_id) as reason
    from lines
    where action != 'keep'
    group by all;
"""

_TRANSFERS = """
    select
        s.{part} as part, {key}, t.from_product_id, t.to_product_id, t.destination,
        min(dropped.product_name) as from_name, min(kept.product_name) as to_name, sum(t.units) as units
    from assortment__demand_transfer as t
    join shelves as s using (store_id, category)
    join lines as dropped on s.shelf = dropped.shelf and t.from_product_id = dropped.product_id
    left join lines as kept on s.shelf = kept.shelf and t.to_product_id = kept.product_id
    group by all
    order by all
"""


class Query(NamedTuple):
    name: str
    sql: str
    needs: str | None = None  # a table that may be missing


_CHAIN = (
    Query(
        "shelves",
        """select
            'chain' as part, shelf, category_part, shelf_part, store_id, cluster_id, category, status, objective,
            period_days, current_profit, expected_profit, products_now, products_recommended, products_added,
            products_dropped, model, delta_source, if(expected_profit is null, message, null) as message
        from shelves order by shelf""",
    ),
    Query(
        "changes",
        """select 'chain' as part, category, action, product_id, product_name, stores, holds from changes
        qualify row_number() over (partition by action order by stores desc, product_id) <= 100
        order by stores desc, product_id""",
    ),
    Query(
        "runs",
        """select
            'chain' as part, model, method, plan_by, count(*) as shelves,
            count(*) filter (status = 'optimal') as optimal, strftime(max(solved_at), '%Y-%m-%d') as solved_on
        from shelves where expected_profit is not null group by all order by shelves desc, model, method, plan_by""",
    ),
    Query(
        "assumptions",
        r"""select 'chain' as part, trim(sentence) as assumption, count(*) as shelves
        from (select unnest(string_split(regexp_replace(assumptions, '\. ([A-Z])', e'.\n\\1', 'g'), e'\n')) as sentence
            from shelves)
        where trim(sentence) != '' group by all order by shelves desc, assumption""",
    ),
    Query(
        "history",
        """select 'chain' as part, history_start::varchar as first_day, history_end::varchar as last_day
        from stg_assortment__history""",
        "stg_assortment__history",
    ),
    Query(
        "rates",
        """select 'chain' as part, category, cluster_id, delta, delta_low, delta_high, delta_source
        from assortment__substitution_rates semi join shelves using (category, cluster_id)
        order by category, cluster_id""",
        "assortment__substitution_rates",
    ),
    Query(
        "backtest",
        """select 'chain' as part, * replace (test_start::varchar as test_start, test_end::varchar as test_end)
        from assortment__backtest order by category, scope""",
        "assortment__backtest",
    ),
    Query(
        "profiles",
        """select 'chain' as part, cluster_id, description from assortment__cluster_profiles
        where rank <= 4 order by cluster_id, rank""",
        "assortment__cluster_profiles",
    ),
    Query(
        "issues",
        """select 'chain' as part, * from assortment__data_issues
        order by severity desc, row_count desc, table_name, issue""",
        "assortment__data_issues",
    ),
)

_CATEGORY = (
    Query(
        "changes",
        "select category_part as part, * exclude (category_part) from changes order by stores desc, product_id",
    ),
    Query("transfers", _TRANSFERS.format(part="category_part", key="0 as shelf"), "assortment__demand_transfer"),
    # Only shelves with every point are summed, or the curve would bend where shelves leave it.
    Query(
        "curve",
        """with points as (
            select *, count(*) over (partition by store_id, category) as points from assortment__space_curve
        ),
        whole as (from points qualify points = max(points) over (partition by category))
        select
            s.category_part as part, c.capacity_share, sum(c.expected_profit) as expected_profit,
            avg(c.products) as products, count(*) as stores
        from whole as c join shelves as s using (store_id, category) group by all order by all""",
        "assortment__space_curve",
    ),
    Query(
        "what_ifs",
        """select
            s.category_part as part, w.range_name, count(*) as stores, count(w.what_if_profit) as fits,
            count(*) filter (not w.obeys_rules) as breaks_rules, avg(w.products) as products,
            count(*) filter (is_compared) as compared,
            sum(w.what_if_profit) filter (is_compared) as what_if_profit,
            sum(w.current_profit) filter (is_compared) as current_profit,
            sum(w.recommended_profit) filter (is_compared) as recommended_profit
        from (
            select *, what_if_profit + current_profit + recommended_profit is not null as is_compared
            from assortment__what_if
        ) as w join shelves as s using (store_id, category) group by all order by all""",
        "assortment__what_if",
    ),
    Query(
        "rule_costs",
        """select
            s.category_part as part, r.description, count(*) as stores, count(*) filter (r.cost >= 0.005) as binds,
            sum(r.cost) as cost
        from assortment__rule_costs as r join shelves as s using (store_id, category) group by all order by all""",
        "assortment__rule_costs",
    ),
)

_SHELF = (
    Query(
        "facts",
        """select shelf_part as part, shelf, message, assumptions, capacity, space_used, fill_rate
        from shelves order by shelf""",
    ),
    Query(
        "lines",
        """select
            shelf_part as part, shelf, product_id, product_name, action, units, facings, sales, earns, fill_rate,
            incrementality, holds_across_delta, if(action = 'keep', null, reason) as reason
        from lines order by shelf, product_id""",
    ),
    Query("transfers", _TRANSFERS.format(part="shelf_part", key="s.shelf"), "assortment__demand_transfer"),
    *(
        Query(
            name,
            f"""select s.shelf_part as part, s.shelf, detail.* exclude (store_id, category)
            from {mart} as detail join shelves as s using (store_id, category) order by all""",
            mart,
        )
        for name, mart in (
            ("curve", "assortment__space_curve"),
            ("what_ifs", "assortment__what_if"),
            ("rule_costs", "assortment__rule_costs"),
        )
    ),
)

QUERIES = (*_CHAIN, *_CATEGORY, *_SHELF)
