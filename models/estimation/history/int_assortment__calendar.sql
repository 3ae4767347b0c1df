{% set history = ref('assortment', 'stg_assortment__history') %}

with days as (
    select
        *,
        unnest(generate_series(history_start, history_end, interval 1 day))::date as sale_date
    from {{ history }}
)

select
    sale_date,
    {{ assortment_week('sale_date') }} as week,
    -- A set of a week's days is held as the sum of their bits.
    1::bigint << (row_number() over (partition by week order by sale_date) - 1) as day_bit,
    -- The days that one row of sales covers share a slot.
    if(grain in ('week', 'month'), week, sale_date - history_start)::integer as slot
from days
