with substitutions as (
    {{ assortment_checked('substitutions') }}
)

select distinct
    from_product_id,
    to_product_id,
    rate,
    stockout_rate
from substitutions
where from_product_id != to_product_id
