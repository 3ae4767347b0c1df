with listings as (
    {{ assortment_input('listings') }}
)

select
    store_id,
    product_id,
    valid_from,
    valid_to
from listings
