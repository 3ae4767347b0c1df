{% set catalogue = ref('assortment', 'int_assortment__catalogue') %}
{% set fits = ref('assortment', 'int_assortment__fits') %}
{% set products = ref('assortment', 'stg_assortment__products') %}
{% set store_days = ref('assortment', 'int_assortment__store_days') %}
{% set weekly_sales = ref('assortment', 'int_assortment__weekly_sales') %}

with recent as (
    select greatest(last_week + 1 - {{ assortment_weeks(assortment_parameters().recent_days) }}, 0) as first_week
    from {{ fits }}
    where fit = 'plan'
),

-- A store that opened lately is measured by its own days.
stores as (
    select
        store_id,
        store_number,
        count(*) / {{ assortment_setting('period_days') }} as periods
    from {{ store_days }}
    inner join recent on week >= first_week
    where is_open
    group by store_id, store_number
),

totals as (
    select
        store_number,
        product_number,
        sum(units) as units,
        sum(revenue) as revenue
    from {{ weekly_sales }}
    inner join recent on week >= first_week
    group by all
)

select
    store_id,
    category,
    product_id,
    round(units / periods, 9) as recent_sales,
    if(products.is_priced, round(coalesce(revenue, units * products.price) / periods, 9), null) as recent_revenue,
    coalesce(recent_revenue - recent_sales * coalesce(products.unit_cost, 0), recent_sales) as recent_profit
from totals
inner join stores using (store_number)
inner join {{ catalogue }} using (product_number)
inner join {{ products }} as products using (category, product_id)
where {{ assortment_is_chosen() }}
