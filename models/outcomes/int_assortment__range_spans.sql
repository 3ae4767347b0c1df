{{ config(enabled=assortment_keeps_history()) }}
{% set catalogue = ref('assortment', 'int_assortment__catalogue') %}
{% set product_weeks = ref('assortment', 'int_assortment__product_weeks') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set store_products = ref('assortment', 'int_assortment__store_products') %}
{% set week_dates = ref('assortment', 'int_assortment__week_dates') %}

-- Estimation keeps a slow seller in the range through its silent weeks. Only a listing or a sale shows that it was.
with weeks as (
    select
        shelf_key,
        product_number,
        first_day,
        last_day,
        has_listing or weeks.purchases > 0 as is_seen,
        week - row_number() over (partition by shelf_key, product_number order by week) as span_number
    from {{ product_weeks }} as weeks
    inner join {{ shelves }} using (shelf_key)
    inner join {{ store_products }} using (shelf_key, product_number)
    inner join {{ week_dates }} using (week)
    where fit = 'plan'
),

spans as (
    select
        shelf_key,
        product_number,
        min(first_day) as in_range_from,
        max(last_day) as in_range_to,
        min(first_day) filter (where is_seen) as seen_from,
        max(last_day) filter (where is_seen) as seen_to
    from weeks
    group by shelf_key, product_number, span_number
)

select
    store_id,
    shelves.category,
    product_id,
    in_range_from,
    in_range_to,
    seen_from,
    seen_to
from spans
inner join {{ shelves }} as shelves using (shelf_key)
inner join {{ catalogue }} using (product_number)
