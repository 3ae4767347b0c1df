with lines as (
    select
        store_id,
        category,
        unnest(rule_costs, recursive := true) as line
    from {{ ref('assortment', 'int_assortment__plans') }}
    where {{ assortment_is_chosen() }}
)

select
    store_id,
    category,
    rule,
    description,
    cost
from lines
{{ assortment_keep_other_categories() }}
