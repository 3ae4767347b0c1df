{{ config(materialized='ephemeral') }}

{% set columns = ['store_id', 'visit_date', 'visits'] %}

with typed as (
    {{ assortment_typed(
        'traffic',
        text=['store_id'],
        dates=['visit_date'],
        numbers=['visits'],
    ) }}
)

select
    *,
    {{ assortment_set_aside(columns, needs=columns) }} as set_aside,
    case
        {{ assortment_must_be_amounts(['visits']) }}
    end as fault
from typed
