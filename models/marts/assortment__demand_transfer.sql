with lines as (
    select
        store_id,
        category,
        unnest(transfers, recursive := true) as line
    from {{ ref('assortment', 'int_assortment__plans') }}
    where {{ assortment_is_chosen() }}
)

select
    store_id,
    category,
    from_product_id,
    to_product_id,
    case when is_lost then 'lost' when to_product_id is null then 'other' else 'product' end as destination,
    units
from lines
{{ assortment_keep_other_categories() }}
