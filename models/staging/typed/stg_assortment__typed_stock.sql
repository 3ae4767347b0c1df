{{ config(materialized='ephemeral') }}

{% set key = ['store_id', 'product_id', 'stock_date'] %}

with typed as (
    {{ assortment_typed(
        'stock',
        text=['store_id', 'product_id'],
        dates=['stock_date'],
        numbers=['on_hand', 'in_stock'],
    ) }}
)

select
    *,
    {{ assortment_set_aside(key, needs=key) }} as set_aside,
    case
        {{ assortment_must_be_shares(['in_stock']) }}
    end as fault
from typed
