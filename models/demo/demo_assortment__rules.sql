{{ config(enabled=assortment_is_demo()) }}

select
    rule,
    category,
    store_id,
    product_id,
    attribute,
    attribute_value,
    value
from {{ assortment_demo_seed('rules', ['product_id']) }}
