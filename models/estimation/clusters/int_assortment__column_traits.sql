{{ config(materialized='ephemeral') }}
{% set store_features = ref('assortment', 'stg_assortment__store_features') %}

-- A text column with many values, such as a name or an address, groups nothing.
with text_values as (
    select
        feature,
        unnest(list(distinct text_value)) as level
    from {{ store_features }}
    where text_value is not null
    group by feature
    having count(distinct text_value) <= least(20, greatest(count(*) / 2, 2))
)

select
    store_id,
    feature as store_column,
    feature,
    number_value as shown
from {{ store_features }}
where isfinite(number_value)
union all
select
    store_id,
    feature as store_column,
    feature || ' = ' || level as feature,
    (text_value = level)::integer as shown
from {{ store_features }}
inner join text_values using (feature)
where text_value is not null
