with categories as (
    select distinct
        category,
        is_priced
    from {{ ref('assortment', 'stg_assortment__products') }}
),

sales as (
    select
        sum(revenue) filter (where is_priced) as revenue_used,
        sum(quantity) as units_used
    from {{ ref('assortment', 'stg_assortment__shelf_sales') }}
    inner join categories using (category)
),

layouts as (
    select string_agg(distinct example, ', ' order by example) as layout
    from {{ ref('assortment', 'stg_assortment__inputs') }}
    where table_name = 'sales' and issue = 'known layout'
),

inputs as (
    select sum(revenue) filter (where is_priced) as revenue_read
    from {{ ref('assortment', 'stg_assortment__store_days') }}
)

select
    coalesce(layout, 'none') as layout,
    grain,
    history_start as first_date,
    history_end as last_date,
    round(revenue_read, 6) as revenue_read,
    round(revenue_used, 6) as revenue_used,
    round(units_used, 6) as units_used
from {{ ref('assortment', 'stg_assortment__history') }}
cross join layouts
cross join inputs
cross join sales
