{{ config(materialized='view') }}

{% set netted_lines = ref('assortment', 'stg_assortment__netted_lines') %}
{% set sold_products = ref('assortment', 'stg_assortment__sold_products') %}

with judged as (
    select
        lines.* exclude (purchase_key, category, product_name, cost),
        products.category,
        coalesce(products.unit_size, 1) as unit_size,
        coalesce({{ assortment_is_outlier('lines', 'products') }}, false) as is_outlier
    from {{ netted_lines }} as lines
    left join {{ sold_products }} as products on lines.product_id = products.product_id
)

select
    store_id,
    sale_date,
    basket_id,
    customer_id,
    product_id,
    category,
    if(is_outlier, 0, quantity / unit_size) as quantity,
    revenue,
    on_promotion,
    case
        when flaw is not null then flaw
        when judged.quantity = 0 then 'cancelled lines'
        when revenue = 0 then 'free items'
        when category is null then 'lines with no category'
        when is_outlier then 'quantity outliers'
    end as set_aside,
    store_id is not null and (judged.quantity > 0 and coalesce(revenue, 0) >= 0 or product_id is null and revenue > 0)
    is true as is_visit,
    judged.quantity as recorded_quantity,
    line_count,
    return_count,
    lacks_basket
from judged
