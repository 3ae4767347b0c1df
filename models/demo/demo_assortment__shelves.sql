{{ config(enabled=assortment_is_demo()) }}

select
    store_id,
    category,
    capacity,
    max_products
from {{ assortment_demo_seed('shelves') }}
