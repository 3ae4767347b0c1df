with rules as (
    {{ assortment_checked('rules') }}
)

select
    rule_number,
    rule,
    category,
    store_id,
    product_id,
    attribute,
    attribute_value,
    value
from rules
