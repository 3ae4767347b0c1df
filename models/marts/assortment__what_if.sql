with lines as (
    select
        store_id,
        category,
        current_profit,
        expected_profit,
        unnest(what_ifs, recursive := true) as line
    from {{ ref('assortment', 'int_assortment__plans') }}
    where {{ assortment_is_chosen() }}
)

select
    range_name,
    store_id,
    category,
    products,
    space_used,
    profit as what_if_profit,
    current_profit,
    expected_profit as recommended_profit,
    obeys_rules,
    message
from lines
{{ assortment_keep_other_categories() }}
