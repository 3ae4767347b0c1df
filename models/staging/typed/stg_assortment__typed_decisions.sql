{{ config(materialized='ephemeral') }}

with typed as (
    {{ assortment_typed(
        'decisions',
        text=['store_id', 'product_id', 'action', 'decision', 'note'],
    ) }}
)

select
    *,
    {{ assortment_set_aside(['store_id', 'product_id', 'action', 'decision']) }} as set_aside,
    case
        {{ assortment_must_be_filled(['product_id', 'action']) }}
        {{ assortment_must_be_among('action', ['add', 'drop']) }}
        {{ assortment_must_be_among('decision', ['accept', 'reject']) }}
    end as fault
from typed
