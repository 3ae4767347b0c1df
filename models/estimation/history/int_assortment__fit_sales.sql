{{ config(materialized='ephemeral') }}
{% set promotions = ref('assortment', 'int_assortment__promotions') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set weekly_sales = ref('assortment', 'int_assortment__weekly_sales') %}

select
    fit,
    store_key,
    shelf_key,
    category_key,
    product_number,
    week,
    units as net_units,
    greatest(units, 0) / coalesce(lift, 1) as base_units,
    lift,
    purchases,
    square_units
from {{ weekly_sales }}
inner join {{ shelves }} using (store_number, category_number)
left join {{ promotions }} using (shelf_key, product_number, week)
where is_fitted and week <= last_week
