{{ config(enabled=assortment_is_demo()) }}

select * exclude (tier, popularity, launched, withdrawn)
from {{ assortment_demo_seed('products', ['product_id']) }}
