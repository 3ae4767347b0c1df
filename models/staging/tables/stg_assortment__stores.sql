with stores as (
    {{ assortment_checked('stores') }}
),

selling as (
    select
        store_id,
        list(category order by category) as categories_sold
    from {{ ref('assortment', 'stg_assortment__shelf_sales') }}
    group by store_id
)

select distinct
    selling.store_id,
    stores.cluster,
    selling.categories_sold
from selling
left join stores on selling.store_id = stores.store_id
