{{ config(severity='warn') }}

select
    store_id,
    category,
    message
from {{ ref('assortment', 'assortment__summary') }}
where status = 'failed'
