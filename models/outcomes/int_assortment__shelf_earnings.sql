{{ config(enabled=assortment_keeps_history()) }}
{% set products = ref('assortment', 'stg_assortment__products') %}
{% set catalogue = ref('assortment', 'int_assortment__catalogue') %}
{% set shelf_weeks = ref('assortment', 'int_assortment__shelf_weeks') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set week_dates = ref('assortment', 'int_assortment__week_dates') %}
{% set weekly_sales = ref('assortment', 'int_assortment__weekly_sales') %}

-- As in the plans, revenue stands in for profit where there are no costs, and units where there are no prices.
with sales as (
    select
        store_number,
        sold.category_number,
        week,
        sum(if(is_priced, revenue - units * coalesce(unit_cost, 0), units)) as earned
    from {{ weekly_sales }} as sold
    inner join {{ catalogue }} using (product_number)
    inner join {{ products }} using (product_id)
    group by all
)

select
    store_id,
    category,
    first_day,
    last_day,
    7 * open_weeks as open_days,
    coalesce(earned, 0) as earned
from {{ shelf_weeks }}
inner join {{ shelves }} using (shelf_key)
inner join {{ week_dates }} using (week)
left join sales using (store_number, category_number, week)
where fit = 'plan' and is_fitted
