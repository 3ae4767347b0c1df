{% set history = ref('assortment', 'stg_assortment__history') %}

with days as (
    select
        *,
        unnest(generate_series(history_start, history_end, interval 1 day))::date as sale_date
    from {{ history }}
)

select
    sale_date,
    -- Weeks are counted back from the end, so that the last is whole. Monthly totals have months in their place.
    if(
        grain = 'month',
        datediff('month', history_start, sale_date),
        (history_end - history_start) // 7 - (history_end - sale_date) // 7
    )::integer as week,
    if(grain in ('week', 'month'), week, sale_date - history_start)::integer as slot
from days
