with shelves as (
    select * from {{ ref('assortment', 'int_assortment__shelves') }}
),

plans as (
    select * from {{ ref('assortment', 'int_assortment__plans') }}
),

products as (
    select * from {{ ref('assortment', 'stg_assortment__products') }}
),

lines as (
    select
        plans.store_id,
        shelves.cluster_id,
        plans.category,
        plans.model,
        plans.counts_demand,
        plans.plan_by,
        plans.period_days,
        plans.current_profit,
        plans.is_at_max_products,
        plans.range_return,
        plans.added_return,
        plans.dropped_return,
        plans.run_id,
        plans.solved_at,
        unnest(plans.products, recursive := true) as line
    from plans
    inner join shelves on plans.store_id = shelves.store_id and plans.category = shelves.category
),

described as (
    select
        lines.*,
        products.product_name,
        products.segment,
        products.brand,
        products.units_per_facing,
        products.is_discontinued,
        destinations.product_name as main_destination,
        if(products.is_priced, if(products.cost_source = 'none', 'revenue', 'profit'), 'units') as objective,
        case when lines.units = 0 then 'drop' when lines.is_carried then 'keep' else 'add' end as action
    from lines
    inner join products on lines.product_id = products.product_id
    left join products as destinations on lines.main_destination_id = destinations.product_id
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
    solved_at
from described
{{ assortment_keep_other_categories() }}
