{% set decisions = ref('assortment', 'int_assortment__decisions') %}
{% set plans = ref('assortment', 'int_assortment__plans') %}
{% set products = ref('assortment', 'stg_assortment__products') %}
{% set recent_sales = ref('assortment', 'int_assortment__recent_sales') %}
{% set shelves = ref('assortment', 'int_assortment__shelves') %}

with lines as (
    select
        store_id,
        cluster_id,
        category,
        model,
        counts_demand,
        plan_by,
        case period_days when 1 then ' a day' when 7 then ' a week' else printf(' in %g days', period_days) end
            as per_period,
        coalesce(refill_days, period_days) as refill_days,
        plans.current_profit is not null as is_compared,
        is_at_max_products,
        run_id,
        solved_at,
        unnest(plans.products, recursive := true) as line
    from {{ plans }} as plans
    inner join {{ shelves }} using (store_id, category)
),

described as (
    select
        lines.*,
        products.product_name,
        products.segment,
        products.brand,
        products.units_per_facing,
        products.shelf_life_days,
        destinations.product_name as main_destination,
        partners.product_name as partner,
        decisions.decision,
        decisions.note,
        coalesce(recent.recent_sales, 0) as recent_sales,
        if(products.is_priced, products.price, null) as price,
        if(products.is_priced, if(products.cost_source = 'none', 'revenue', 'profit'), 'units') as objective,
        case when lines.units = 0 then 'drop' when lines.is_carried then 'keep' else 'add' end as action,
        round(lines.space_used - coalesce(lines.current_space, 0), 9) as growth
    from lines
    inner join {{ products }} as products using (product_id)
    left join {{ recent_sales }} as recent using (store_id, product_id)
    left join {{ decisions }} as decisions using (store_id, product_id)
    left join {{ products }} as destinations on lines.main_destination_id = destinations.product_id
    left join {{ products }} as partners on lines.partner_id = partners.product_id
),

-- Outside the swaps, who gains the most space and who gives up the most.
movers as (
    select
        store_id,
        category,
        first(product_name order by growth desc, product_id asc) filter (where growth > 0) as main_grower,
        first(product_name order by growth asc, product_id asc) filter (where growth < 0) as main_shrinker
    from described
    where partner is null
    group by all
)

select
    store_id,
    cluster_id,
    category,
    product_id,
    product_name,
    segment,
    brand,
    action,
    units,
    ceil(units / units_per_facing)::bigint as facings,
    space_used,
    expected_sales,
    expected_profit,
    expected_lost_sales,
    fill_rate,
    if(action = 'drop', judged_sales, null) as dropped_sales,
    if(action = 'drop', judged_profit, null) as dropped_profit,
    incrementality,
    incremental_profit,
    holds_across_delta = 1 as holds_across_delta,
    {{ assortment_reason() }} as reason,
    run_id,
    solved_at,
    price,
    recent_sales,
    expected_sales * price as expected_revenue,
    expected_sales_low,
    expected_sales_high,
    expected_waste,
    change_value,
    chance_of_gain,
    decision,
    note,
    if(decided_by in ('rule', 'decision', 'discontinued'), null, decided_by) as guard,
    current_space,
    current_sales,
    current_sales * price as current_revenue,
    current_profit
from described
left join movers using (store_id, category)
{{ assortment_keep_other_categories() }}
