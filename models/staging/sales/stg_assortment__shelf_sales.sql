{{ config(materialized='ephemeral') }}

select
    store_id,
    category,
    round(sum(quantity), 6) as quantity,
    round(sum(revenue), 6) as revenue
from {{ ref('assortment', 'stg_assortment__line_tallies') }}
where set_aside is null
group by store_id, category
