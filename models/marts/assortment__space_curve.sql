with lines as (
    select
        store_id,
        category,
        capacity,
        unnest(space_curve, recursive := true) as line
    from {{ ref('assortment', 'int_assortment__plans') }}
    where {{ assortment_is_chosen() }}
)

select
    store_id,
    category,
    capacity * capacity_share as capacity,
    capacity_share,
    expected_profit,
    products
from lines
{{ assortment_keep_other_categories() }}
