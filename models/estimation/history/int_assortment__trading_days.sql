{% set history = ref('assortment', 'stg_assortment__history') %}
{% set purchases = ref('assortment', 'stg_assortment__purchases') %}
{% set stores = ref('assortment', 'stg_assortment__stores') %}
{% set calendar = ref('assortment', 'int_assortment__calendar') %}

{% set parameters = assortment_parameters() %}

with daily_trade as (
    select
        store_id,
        sale_date,
        count(distinct basket_id) + count(*) filter (where basket_id is null) as receipts,
        sum(quantity) as units
    from {{ purchases }}
    where is_visit
    group by all
),

slot_lengths as (
    select
        *,
        count(*) over (partition by slot) as slot_days
    from {{ calendar }}
),

-- A weekly or monthly total is spread evenly over its days.
slots as (
    select
        store_id,
        slot,
        sum(receipts) / any_value(slot_days) as receipts,
        sum(units) / any_value(slot_days) as units
    from daily_trade
    inner join slot_lengths using (sale_date)
    group by all
),

numbered_stores as (
    select
        store_id,
        row_number() over (order by store_id)::integer as store_number
    from {{ stores }}
),

silences as (
    select
        store_id,
        store_number,
        sale_date,
        week,
        coalesce(receipts, 0) as day_receipts,
        coalesce(units, 0) as day_units,
        avg(day_receipts) over (partition by store_number) as usual_receipts,
        coalesce(min(if(receipts > 0, sale_date, null)) over later, history_end + 1)
        - coalesce(max(if(receipts > 0, sale_date, null)) over earlier, history_start - 1) - 1 as silent_days
    from numbered_stores
    cross join {{ calendar }}
    cross join {{ history }}
    left join slots using (store_id, slot)
    window
        earlier as (partition by store_number order by sale_date asc),
        later as (partition by store_number order by sale_date desc)
)

-- In a store with few sales, a silence is chance and not a closure.
select
    store_id,
    store_number,
    sale_date,
    week,
    day_receipts as receipts,
    day_units as units,
    silent_days * usual_receipts < {{ parameters.closure_purchases }} as is_trading,
    is_trading or silent_days < {{ parameters.closure_days }} as is_open
from silences
