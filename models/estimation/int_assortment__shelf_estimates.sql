with visits as (
    select store_id, if(count(basket_id) > 0, count(distinct (sale_date, basket_id)), sum(quantity)) as total_visits
    from {{ ref('assortment', 'stg_assortment__sales') }} group by all
)
select
    store_id, category, '1' as cluster_id, total_visits,
    total_visits / (history_end - history_start + 1) * {{ assortment_setting('period_days') }}::double as visits,
    0::double as traffic_cv, null::varchar as skip_reason, null::varchar as note
from (select distinct store_id, category from {{ ref('assortment', 'stg_assortment__sales') }} where {{ assortment_is_chosen() }})
inner join visits using (store_id), {{ ref('assortment', 'stg_assortment__history') }}
