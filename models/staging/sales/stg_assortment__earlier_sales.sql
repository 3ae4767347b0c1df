{% set sold_products = ref('assortment', 'stg_assortment__sold_products') %}

with lines as (
    {{ assortment_input('earlier_sales') }}
)

select
    lines.store_id,
    lines.product_id,
    if(grain = 'month', lines.sale_date, history_end - 6 - ((history_end - lines.sale_date) // 7 * 7)::integer)
        as sale_date,
    round(sum(lines.quantity / coalesce(sold.unit_size, 1)), 6) as quantity,
    round(sum(lines.revenue), 6) as revenue
from lines
cross join {{ ref('assortment', 'stg_assortment__history') }}
left join {{ sold_products }} as sold on lines.product_id = sold.product_id
semi join {{ ref('assortment', 'stg_assortment__products') }} as products on lines.product_id = products.product_id
where
    lines.store_id is not null
    and lines.quantity * lines.revenue > 0
    and not coalesce({{ assortment_is_outlier('lines', 'sold') }}, false)
group by all
