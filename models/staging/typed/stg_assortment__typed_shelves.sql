{{ config(materialized='ephemeral') }}

with typed as (
    {{ assortment_typed(
        'shelves',
        text=['store_id', 'category'],
        numbers=['capacity', 'max_products', 'refill_days'],
    ) }}
)

select
    *,
    {{ assortment_set_aside(['store_id', 'category', 'capacity', 'max_products', 'refill_days']) }} as set_aside,
    case
        {{ assortment_must_be_filled(['category']) }}
        when capacity is null and refill_days is null then {{ assortment_fault('capacity', 'a number') }}
        {{ assortment_must_be_amounts(['capacity']) }}
        {{ assortment_must_be_counts(['max_products']) }}
        {{ assortment_must_be_positive(['refill_days']) }}
    end as fault
from typed
