with listings as (
    {{ assortment_checked('listings') }}
)

select
    store_id,
    product_id,
    valid_from,
    valid_to
from listings
