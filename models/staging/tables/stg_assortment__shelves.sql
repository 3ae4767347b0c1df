with shelves as (
    {{ assortment_checked('shelves') }}
)

select distinct
    store_id,
    category,
    capacity,
    max_products::integer as max_products,
    refill_days
from shelves
