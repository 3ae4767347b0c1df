{% set products = ref('assortment', 'stg_assortment__products') %}
{% set catalogue = ref('assortment', 'int_assortment__catalogue') %}
{% set chain_products = ref('assortment', 'int_assortment__chain_products') %}
{% set forecasts = ref('assortment', 'int_assortment__forecasts') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}

with planned as (
    select
        shelf_key,
        category_key
    from {{ shelves }}
    where fit = 'plan'
),

weekly as (
    select
        *,
        sum(if(is_carried, store_rate * product_trend, 0)) over (partition by shelf_key) as shelf_rate
    from {{ forecasts }}
    semi join planned using (shelf_key)
),

-- Over all stores, and not just those that chose to list it.
shares as (
    select
        product_number,
        sum(store_rate * product_trend) / nullif(sum(shelf_rate), 0) as mean_share
    from weekly
    group by all
),

numbers as (
    select
        product_id as like_product_id,
        product_number as like_number
    from {{ catalogue }}
)

select
    catalogue.product_number,
    category_number,
    products.product_name,
    products.price,
    {{ assortment_code_list(assortment_layers()[1:]) }} as codes,
    like_number,
    is_unsold,
    launch_week > 0 as is_launch,
    not is_unsold and not has_stopped as is_example,
    {{ assortment_significant('mean_share') }} as mean_share
from {{ catalogue }} as catalogue
inner join {{ products }} as products using (product_id, category)
inner join {{ chain_products }} using (product_number)
semi join planned using (category_key)
left join shares using (product_number)
left join numbers using (like_product_id)
