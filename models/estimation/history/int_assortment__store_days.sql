{% set history = ref('assortment', 'stg_assortment__history') %}
{% set traffic = ref('assortment', 'stg_assortment__traffic') %}
{% set trading_days = ref('assortment', 'int_assortment__trading_days') %}

-- Traffic may be counted by the day, the week or the month.
with traffic_step as (
    select coalesce(mode(step order by step), 1) as step
    from (
        select visit_date - lag(visit_date) over (order by visit_date) as step
        from (select distinct visit_date from {{ traffic }})
    )
),

daily_traffic as (
    select
        store_id,
        if(step >= 28, (visit_date + interval 1 month)::date - visit_date, step)::integer as span_days,
        visit_date + unnest(range(span_days))::integer as sale_date,
        visits / span_days as counted
    from {{ traffic }}
    cross join traffic_step
    where visits > 0
),

counts as (
    select
        store_id,
        sale_date,
        sum(counted) as counted,
        max(span_days) as span_days
    from daily_traffic
    group by all
),

-- Without baskets, size is the store's mean day. A day's own units would rise and fall with its range,
-- and hide the sales that a missing product loses.
own_measure as (
    select
        days.*,
        if(is_trading or (is_open and span_days > 1), counted, null) as traffic,
        if(
            has_baskets,
            receipts,
            is_trading::integer * sum(units) over by_store / greatest(sum(is_trading::integer) over by_store, 1)
        ) as own
    from {{ trading_days }} as days
    cross join {{ history }}
    left join counts using (store_id, sale_date)
    window by_store as (partition by store_number)
),

-- Days that the traffic table lacks are filled from the store's own measure, scaled to match.
filled as (
    select
        * exclude (traffic, own),
        traffic is not null as is_counted,
        coalesce(
            traffic,
            own * sum(traffic) over by_store / nullif(sum(own) filter (where is_counted) over by_store, 0),
            own * sum(traffic) over () / nullif(sum(own) filter (where is_counted) over (), 0),
            own
        ) as visits
    from own_measure
    window by_store as (partition by store_number)
)

select
    store_id,
    store_number,
    sale_date,
    week,
    receipts,
    units,
    is_trading,
    is_open,
    is_counted,
    visits,
    week + coalesce(
        (sum(visits) over (by_week order by sale_date) - visits) / nullif(sum(visits) over by_week, 0), 0
    ) as day_starts_at
from filled
window by_week as (partition by store_number, week)
