with planned as (
    select
        sum(if(summary.objective = 'units', 0, sales.revenue)) as revenue_planned,
        sum(sales.quantity) as units_planned
    from {{ ref('assortment', 'stg_assortment__shelf_sales') }} as sales
    inner join {{ ref('assortment', 'assortment__summary') }} as summary using (store_id, category)
    where summary.status in ('optimal', 'feasible')
)

select
    layout,
    grain,
    first_date,
    last_date,
    revenue_read,
    revenue_used,
    if(revenue_used is null, null, round(coalesce(revenue_planned, 0), 6)) as revenue_planned,
    units_used,
    round(coalesce(units_planned, 0), 6) as units_planned
from {{ ref('assortment', 'stg_assortment__totals') }}
cross join planned
