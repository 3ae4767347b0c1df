with what_if as (
    {{ assortment_input('what_if') }}
)

select
    coalesce(range_name, 'what-if') as range_name,
    store_id,
    product_id,
    units::integer as units
from what_if
