{{ config(materialized='ephemeral') }}

with typed as (
    {{ assortment_typed(
        'what_if',
        text=['range_name', 'store_id', 'product_id', 'action'],
        numbers=['units'],
    ) }}
)

select
    *,
    {{ assortment_set_aside(['range_name', 'store_id', 'product_id', 'units'], needs=['product_id']) }} as set_aside,
    case
        {{ assortment_must_be_counts(['units']) }}
        {{ assortment_must_be_among('action', ['add', 'drop']) }}
    end as fault
from typed
