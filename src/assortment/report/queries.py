"""The tables behind the HTML report. They read the marts, and what views.py makes of them.

Each row names the `part` of the page that holds it: the chain, the scorecard, one category, or the shelves of a few
stores. The browser unpacks a part only when it is shown.
"""

from typing import NamedTuple

MOST_OF_THE_GAIN = 0.8
POINTS_ON_A_CURVE = 50
STORES_NAMED = 12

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
            period_days, columns('^(actual|current|expected)_(sales|revenue|profit)$'), expected_waste, guard_cost,
            decision_cost, products_now, products_recommended, products_added, products_dropped, firm, model,
            delta_source, if(expected_profit is null, message, null) as message
        from shelves
        left join (select shelf, sum(is_firm::integer)::integer as firm from lines group by shelf) using (shelf)
        order by shelf""",
    ),
    Query(
        "changes",
        """select
            'chain' as part, category, objective, period_days, action, product_id, product_name, stores, worth, firm
        from changes
        qualify row_number() over (partition by action, objective, period_days order by rank) <= 100
        order by rank""",
    ),
    Query(
        "losses",
        """select 'chain' as part, category, product_id, null as brand from changes where is_delisted
        union all
        select distinct 'chain', category, null, brand from brands where leaves_shelf
        order by all""",
    ),
    Query(
        "outcomes",
        """select
            'chain' as part, category, plan_start::varchar as plan_start, objective, period_days, message,
            changes_recommended, changes_made, promised_gain, promised_gain_compared,
            measured_gain, measured_gain_low, measured_gain_high
        from assortment__outcomes where not is_replaced
        order by measured_gain is null, plan_start desc, solved_at desc, category""",
        "assortment__outcomes",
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

_SCORECARD = (
    Query(
        "scores",
        "select 'scorecard' as part, * from assortment__scorecard order by category, attribute, attribute_value",
        "assortment__scorecard",
    ),
    Query(
        "delistings",
        """select 'scorecard' as part, category, product_id, product_name, brand, stores, sales, reason, store_id
        from changes where is_delisted order by sales desc, product_id""",
    ),
    Query(
        "brand_exits",
        f"""select
            'scorecard' as part, category, brand, count(*) filter (is_carried) as stores,
            count(*) filter (leaves_shelf) as shelves_left, count(*) filter (leaves_store) as stores_left,
            (list(store_id order by leaves_store desc, store_id) filter (leaves_shelf))[:{STORES_NAMED}] as store_ids
        from brands group by category, brand having shelves_left > 0
        order by stores_left desc, shelves_left desc, category, brand""",
    ),
    Query(
        "drivers",
        """select 'scorecard' as part, category, attribute, strength, source from assortment__substitution_drivers
        order by category, strength desc, attribute""",
        "assortment__substitution_drivers",
    ),
    # The gain of the best changes, for each category and, under a null category, for the chain.
    Query(
        "best_changes",
        f"""with running as (
            select
                category, objective, period_days,
                row_number() over best_first as changes, sum(change_value) over best_first as gain,
                count(*) over together as all_changes, sum(change_value) over together as all_gain
            from (
                select unnest([category, null]) as category, objective, period_days, change_value
                from lines where action != 'keep' and change_value is not null
            )
            window together as (partition by category, objective, period_days),
                best_first as (together order by change_value desc rows unbounded preceding)
        )
        select
            'scorecard' as part, *,
            changes = min(changes) filter (gain >= {MOST_OF_THE_GAIN} * all_gain)
                over (partition by category, objective, period_days) as brings_most
        from running
        where all_gain > 0
        qualify brings_most or changes = all_changes or changes % (1 + all_changes // {POINTS_ON_A_CURVE}) = 0
        order by category, objective, period_days, changes""",
    ),
)

_CATEGORY = (
    Query("changes", "select category_part as part, * exclude (category_part) from changes order by rank"),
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
        """select shelf_part as part, shelf, message, assumptions, capacity, space_used, fill_rate, refill_days,
            change_cost
        from shelves order by shelf""",
    ),
    Query(
        "lines",
        """select
            shelf_part as part, shelf, product_id, product_name, action, units, facings, sales, earns, fill_rate,
            incrementality, expected_waste, change_value, chance_of_gain, is_firm, guard, decision, note,
            if(action = 'add', expected_sales_low, null) as sales_low,
            if(action = 'add', expected_sales_high, null) as sales_high,
            if(action != 'keep' or coalesce(guard, decision, note) is not null, reason, null) as reason
        from lines order by shelf, product_id""",
    ),
    Query("brand_exits", "select shelf_part as part, shelf, brand from brands where leaves_shelf order by all"),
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

QUERIES = (*_CHAIN, *_SCORECARD, *_CATEGORY, *_SHELF)
