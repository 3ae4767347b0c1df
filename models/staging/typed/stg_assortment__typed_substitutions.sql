{{ config(materialized='ephemeral') }}

with typed as (
    {{ assortment_typed(
        'substitutions',
        text=['from_product_id', 'to_product_id'],
        numbers=['rate', 'stockout_rate'],
    ) }}
)

select
    *,
    {{ assortment_set_aside(['from_product_id', 'to_product_id', 'rate', 'stockout_rate']) }} as set_aside,
    case
        {{ assortment_must_be_filled(['from_product_id', 'to_product_id', 'rate']) }}
        {{ assortment_must_be_shares(['rate', 'stockout_rate']) }}
        when to_product_id = from_product_id and rate > 0
            then {{ assortment_fault('to_product_id', 'another product than from_product_id') }}
    end as fault
from typed
