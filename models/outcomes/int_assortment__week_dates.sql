{{ config(enabled=assortment_keeps_history(), materialized='ephemeral') }}

select
    week,
    min(sale_date) as first_day,
    max(sale_date) as last_day
from {{ ref('assortment', 'int_assortment__calendar') }}
group by week
