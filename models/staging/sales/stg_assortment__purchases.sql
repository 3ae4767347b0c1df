{{ config(materialized='view') }}

{% set netted_lines = ref('assortment', 'stg_assortment__netted_lines') %}
{% set sold_products = ref('assortment', 'stg_assortment__sold_products') %}

with judged as (
    select
        lines.* exclude (category, quantity),
        lines.quantity as recorded_quantity,
        products.category,
        products.is_merchandise,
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
    if(is_outlier, 0, recorded_quantity / unit_size) as quantity,
    revenue,
    on_promotion,
    case
        when flaw is not null then flaw
        when recorded_quantity = 0 then 'cancelled lines'
        when not is_merchandise then 'lines that are not merchandise'
        when revenue = 0 then 'free items'
        when is_outlier then 'quantity outliers'
    end as set_aside,
    store_id is not null and coalesce(revenue, 0) >= 0
    and coalesce(flaw, '') != 'lines that are also in another file'
    and coalesce(recorded_quantity, revenue, 0) > 0 as is_visit,
    recorded_quantity,
    line_count,
    return_count,
    lacks_basket
from judged
