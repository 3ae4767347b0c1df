{% set sold_products = ref('assortment', 'stg_assortment__sold_products') %}

with lines as (
    select
        typed.product_id,
        typed.quantity,
        typed.revenue,
        typed.on_promotion,
        if(dates.has_stores, typed.store_id, 'store') as store_id,
        if(grain = 'month', span_start, history_end - 6 - ((history_end - span_start) // 7 * 7)::integer) as sale_date
    from {{ ref('assortment', 'stg_assortment__typed_sales') }} as typed
    inner join {{ ref('assortment', 'stg_assortment__dates') }} as dates on typed.sale_date = dates.sale_date
    left join {{ ref('assortment', 'stg_assortment__overlaps') }} as copies
        on typed.file = copies.file and hash(typed.store_id, typed.sale_date, typed.basket_id) = copies.receipt_key
    -- With no such date, DuckDB does not scan the sales.
    where dates.is_earlier and typed.excluded_as is null and copies.file is null
)

select
    lines.store_id,
    lines.product_id,
    lines.sale_date,
    round(sum(lines.quantity / coalesce(sold.unit_size, 1)), 6) as quantity,
    round(sum(lines.revenue), 6) as revenue,
    sum(if(lines.on_promotion, lines.quantity, 0)) > sum(lines.quantity) / 4 as on_promotion
from lines
left join {{ sold_products }} as sold on lines.product_id = sold.product_id
semi join {{ ref('assortment', 'stg_assortment__products') }} as products on lines.product_id = products.product_id
where
    lines.store_id is not null
    and lines.quantity * lines.revenue > 0
    and not coalesce({{ assortment_is_outlier('lines', 'sold') }}, false)
group by all
