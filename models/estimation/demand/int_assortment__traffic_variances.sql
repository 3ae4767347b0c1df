{{ config(materialized='ephemeral') }}
{% set history = ref('assortment', 'stg_assortment__history') %}
{% set dispersions = ref('assortment', 'int_assortment__dispersions') %}
{% set series = ref('assortment', 'int_assortment__series') %}
{% set shelf_weeks = ref('assortment', 'int_assortment__shelf_weeks') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set store_days = ref('assortment', 'int_assortment__store_days') %}
{% set parameters = assortment_parameters() %}
{% set period_days = [assortment_setting('period_days') | round | int, 1] | max %}

with noises as (
    select
        category_key,
        median(noise) as noise
    from {{ dispersions }}
    group by all
),

-- What a week would sell at the level of its quarter, which is about as long as a plan.
weeks as (
    select
        shelf_key,
        category_key,
        noise,
        units,
        count(*) over by_quarter as quarter_weeks,
        expected * sum(units) over by_quarter / sum(expected) over by_quarter as usual
    from {{ series }}
    inner join {{ shelves }} using (category_key)
    inner join {{ shelf_weeks }} using (shelf_key, category_key, week)
    inner join noises using (category_key)
    where kind = 'shelf' and member = shelf_key and fit = 'plan' and is_whole
    window by_quarter as (partition by shelf_key, (last_week - week) // {{ parameters.quarter_weeks }})
),

by_shelf as (
    select
        shelf_key,
        category_key,
        sum(pow(units - usual, 2) * quarter_weeks / (quarter_weeks - 1) - noise * usual) / sum(pow(usual, 2))
            as own_variance,
        -- A week of few units shows little beyond counting noise.
        count(*) * pow(avg(usual / (usual + {{ parameters.counting_units }} * noise)), 2) as weight
    from weeks
    where quarter_weeks > 1 and usual > 0
    group by all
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
    cross join unnest([7, {{ period_days }}]) as spans (span_days)
    where {{ (period_days != 7) | lower }} and is_open and (grain in ('basket', 'day') or span_days >= 7)
    group by store_number, span_days, period
    having count(*) = span_days and trade > 0
),

by_span as (
    select
        store_number,
        span_days,
        greatest(var_samp(trade) - avg(trade), 0) / pow(avg(trade), 2) as variance
    from periods
    group by all
    having count(*) >= 3
),

by_store as (
    select
        store_number,
        sum(if(span_days = 7, -variance, variance)) as period_variance
    from by_span
    group by all
    having count(*) = 2
)

-- A shelf leans on its category.
select
    shelf_key,
    coalesce(sum(weight * own_variance) over by_category / sum(weight) over by_category, 0) as category_variance,
    greatest(coalesce(weight * own_variance, 0) + {{ parameters.traffic_weeks }} * category_variance, 0)
    / (coalesce(weight, 0) + {{ parameters.traffic_weeks }}) + coalesce(period_variance, 0) as traffic_variance
from {{ shelves }}
left join by_shelf using (shelf_key, category_key)
left join by_store using (store_number)
where fit = 'plan' and is_fitted
window by_category as (partition by category_key)
