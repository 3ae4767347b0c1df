{%- set sharing = {'store': 'store_id', 'cluster': 'cluster_id', 'chain': 'category'}[assortment_setting('plan_by')] -%}

with estimates as (
    select * from {{ ref('assortment', 'int_assortment__shelf_estimates') }}
    where {{ assortment_is_chosen() }}
),

rates as (
    select * from {{ ref('assortment', 'int_assortment__deltas') }}
),

limits as (
    select * from {{ ref('assortment', 'stg_assortment__shelves') }}
),

sizes as (
    select
        store_id,
        category,
        count(*) filter (where is_candidate or is_carried) as products,
        count(*) filter (where is_carried) as products_now
    from {{ ref('assortment', 'int_assortment__demand') }}
    group by all
),

shelves as (
    select
        estimates.store_id,
        estimates.category,
        estimates.cluster_id,
        estimates.visits,
        estimates.traffic_cv,
        coalesce(estimates.skip_reason, if(sizes.products > 0, null, 'None of its products is still sold.'))
            as skip_reason,
        estimates.note,
        rates.delta,
        rates.delta_low,
        rates.delta_high,
        rates.delta_source,
        coalesce(own.capacity, every_store.capacity) as capacity,
        coalesce(own.max_products, every_store.max_products) as max_products,
        coalesce(own.refill_days, every_store.refill_days) as refill_days,
        coalesce(sizes.products, 0) as products,
        coalesce(sizes.products_now, 0) as products_now
    from estimates
    left join rates on estimates.category = rates.category and estimates.cluster_id = rates.cluster_id
    left join sizes on estimates.store_id = sizes.store_id and estimates.category = sizes.category
    left join limits as own on estimates.category = own.category and estimates.store_id = own.store_id
    left join limits as every_store on estimates.category = every_store.category and every_store.store_id is null
),

sized as (
    select
        *,
        max(products) over (partition by category) as category_size,
        max(products) over (partition by category, {{ sharing }}) as group_size
    from shelves
),

-- Largest first, so that no long solve starts last. A category's shelves stay together, since they share a catalogue.
grouped as (
    select
        * exclude (category_size, group_size),
        dense_rank() over (
            order by category_size desc, category asc, group_size desc, {{ sharing }} asc
        ) as range_number
    from sized
)

select
    *,
    row_number() over (order by range_number, store_id) as shelf_number
from grouped
order by shelf_number
