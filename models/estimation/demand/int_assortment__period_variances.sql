{% set history = ref('assortment', 'stg_assortment__history') %}
{% set store_days = ref('assortment', 'int_assortment__store_days') %}

{% set period_days = [assortment_setting('period_days') | round | int, 1] | max %}

with spans as (
    select distinct unnest([7, {{ period_days }}]) as span_days
),

-- Shelves are measured by the week. The store's own days show how much more, or less, a refill period varies.
periods as (
    select
        store_number,
        span_days,
        (history_end - sale_date) // span_days as period,
        sum(if(has_baskets or is_counted, visits, units)) as trade
    from {{ store_days }}
    cross join {{ history }}
    cross join spans
    where {{ (period_days != 7) | lower }} and is_open and (grain in ('basket', 'day') or span_days >= 7)
    group by store_number, span_days, period
    having count(*) = span_days and trade > 0
),

variances as (
    select
        store_number,
        span_days,
        greatest(var_samp(trade) - avg(trade), 0) / pow(avg(trade), 2) as variance
    from periods
    group by all
    having count(*) >= 3
)

select
    store_number,
    sum(if(span_days = 7, -variance, variance)) as extra_variance
from variances
group by all
having count(*) = 2
