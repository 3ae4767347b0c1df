with what_if as (
    {{ assortment_checked('what_if') }}
)

select distinct
    coalesce(range_name, 'what-if') as range_name,
    store_id,
    product_id,
    units::integer as units,
    action
from what_if
