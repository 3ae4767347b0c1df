{{ config(materialized='view') }}

{% set lines = ref('assortment', 'stg_assortment__lines') %}
{% set merged_lines = ref('assortment', 'stg_assortment__merged_lines') %}

with netted as (
    select
        * exclude (purchase_key),
        1 as line_count,
        if(quantity < 0, 1, 0) as return_count
    from {{ lines }}
    anti join {{ merged_lines }} using (purchase_key)

    union all by name

    select * exclude (purchase_key) from {{ merged_lines }}
)

select
    store_id,
    sale_date,
    basket_id,
    customer_id,
    product_id,
    quantity,
    revenue,
    cost,
    on_promotion,
    category,
    product_name,
    lacks_basket,
    flaw,
    line_count,
    return_count
from netted
