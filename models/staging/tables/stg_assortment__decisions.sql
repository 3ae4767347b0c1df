with decisions as (
    {{ assortment_checked('decisions') }}
)

select distinct
    store_id,
    product_id,
    action,
    decision,
    note
from decisions
