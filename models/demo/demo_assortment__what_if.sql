{{ config(enabled=assortment_is_demo()) }}

select
    range_name,
    product_id
from {{ assortment_demo_seed('what_if', ['product_id']) }}
