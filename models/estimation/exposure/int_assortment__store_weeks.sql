{% set fit_stores = ref('assortment', 'int_assortment__fit_stores') %}
{% set store_days = ref('assortment', 'int_assortment__store_days') %}

select
    store_key,
    week,
    sum(visits * visit_scale) as visits,
    count(*) filter (where is_trading) as trading_days,
    bool_and(is_open) and count(*) >= 7 as is_whole
from {{ store_days }}
inner join {{ fit_stores }} using (store_number)
where week <= last_week
group by store_key, week
