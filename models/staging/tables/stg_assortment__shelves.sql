with shelves as (
    {{ assortment_input('shelves') }}
)

select
    store_id,
    category,
    capacity,
    max_products::integer as max_products
from shelves
