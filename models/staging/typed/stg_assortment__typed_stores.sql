{{ config(materialized='ephemeral') }}

with typed as (
    {{ assortment_typed(
        'stores',
        text=['store_id', 'cluster'],
        as_given=['own_columns'],
    ) }}
)

select
    *,
    {{ assortment_set_aside(['store_id', 'cluster', 'own_columns[1]'], needs=['store_id']) }} as set_aside,
    null::struct(rule varchar, cell varchar) as fault
from typed
