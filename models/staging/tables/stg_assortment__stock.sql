{{ config(materialized='view') }}

with stock as (
    {{ assortment_checked('stock') }}
)

select
    store_id,
    product_id,
    stock_date,
    on_hand,
    in_stock
from stock
cross join {{ ref('assortment', 'stg_assortment__history') }}
where stock_date between history_start and history_end
