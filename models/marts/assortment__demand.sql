with shelves as (select * from {{ ref('assortment', 'int_assortment__shelf_estimates') }}),
sold as (
    select store_id, category, product_id, greatest(sum(quantity), 0) as units, max(sale_date) as last_sale
    from {{ ref('assortment', 'stg_assortment__sales') }} group by all
),
chain as (
    select category, product_id, sum(units) / sum(total_visits) as rate
    from sold inner join shelves using (store_id, category) group by all having count(*) >= 3
),
cells as (
    select store_id, category, product_id, units, last_sale, rate
    from (select store_id, category, product_id, rate from shelves inner join chain using (category))
    full join sold using (store_id, category, product_id)
)
select
    store_id, category, product_id, visits, null::double as gamma, null::double as b, null::double as q,
    units / total_visits as observed_demand, round(0.9 * coalesce(observed_demand, rate), 9) as demand,
    0.2 * demand as demand_se, if(units is null, 'chain', 'store') as demand_source, 1::double as dispersion,
    coalesce(last_sale > history_end - 35, false) as is_carried, true as is_candidate
from cells inner join shelves using (store_id, category), {{ ref('assortment', 'stg_assortment__history') }}
{{ assortment_keep_other_categories() }}
