{{ config(materialized='view') }}
{% set promotion_lifts = ref('assortment', 'int_assortment__promotion_lifts') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set weekly_sales = ref('assortment', 'int_assortment__weekly_sales') %}

select
    shelf_key,
    category_key,
    product_number,
    week,
    units / if(is_promoted, lift, 1) as base_units,
    units as sold_units,
    purchases,
    square_units,
    is_promoted,
    week >= recent_week as is_recent,
    (last_week - week) * week_days < {{ assortment_thresholds().closing_days }} as is_closing,
    is_sampled
from {{ weekly_sales }}
inner join {{ shelves }} using (store_number, category_number)
left join {{ promotion_lifts }} using (shelf_key, product_number)
where is_listed and week <= last_week
