{{ config(materialized='ephemeral') }}

with typed as (
    {{ assortment_typed(
        'listings',
        text=['store_id', 'product_id'],
        dates=['valid_from', 'valid_to'],
    ) }}
)

select
    *,
    {{ assortment_set_aside(['store_id', 'product_id'], needs=['store_id', 'product_id']) }} as set_aside,
    case
        when valid_to < valid_from then {{ assortment_fault('valid_to', 'on or after valid_from') }}
    end as fault
from typed
