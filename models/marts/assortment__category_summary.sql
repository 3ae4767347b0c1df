{%- set compared = [
    'actual_sales', 'actual_revenue', 'actual_profit', 'current_sales', 'current_revenue',
    'expected_sales', 'expected_revenue', 'expected_waste'
] -%}

with shelves as (
    select * from {{ ref('assortment', 'assortment__summary') }}
),

changes as (
    select
        category,
        sum(holds_across_delta::integer)::bigint as changes_that_hold
    from {{ ref('assortment', 'assortment__recommendations') }}
    group by category
),

totals as (
    select
        category,
        min(objective) as objective,
        count(*) as shelves,
        count(expected_profit) as shelves_planned,
        count(gain) as shelves_compared,
        sum(products_added)::bigint as products_added,
        sum(products_dropped)::bigint as products_dropped,
        sum(current_profit) filter (where gain is not null) as current_profit,
        sum(expected_profit) filter (where gain is not null) as expected_profit,
        sum(gain) as gain,
        sum(expected_lost_sales) as expected_lost_sales,
        sum(rule_cost) as rule_cost,
        {%- for amount in compared %}
            sum({{ amount }}) filter (where gain is not null) as {{ amount }},
        {%- endfor %}
        sum(guard_cost) as guard_cost,
        sum(decision_cost) as decision_cost
    from shelves
    group by category
)

select
    totals.*,
    changes.changes_that_hold,
    if(totals.current_profit > 0, totals.gain / totals.current_profit, null) as gain_share
from totals
left join changes on totals.category = changes.category
