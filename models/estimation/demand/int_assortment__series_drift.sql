{{ config(materialized='ephemeral') }}
{% set series = ref('assortment', 'int_assortment__series') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set parameters = assortment_parameters() %}
{% set change = ['units', 'par', 'lag(units) over in_time', 'lag(par) over in_time'] %}

with categories as (
    select distinct
        category_key,
        last_week,
        {{ assortment_weeks(parameters.drift_days) }} as block_weeks
    from {{ shelves }}
),

weeks as (
    select
        *,
        {{ assortment_change_statistic(*change) }} as change
    from {{ series }}
    where par > 0
    window in_time as (partition by kind, category_key, member order by week)
),

-- From one week to the next a level hardly moves, so what differs is noise. A series leans on its fellows.
noises as (
    select
        kind,
        category_key,
        member,
        coalesce(median(avg(change)) over (partition by kind, category_key), 1) as usual_noise,
        greatest(
            (coalesce(sum(change), 0) + {{ parameters.noise_weeks }} * usual_noise)
            / (count(change) + {{ parameters.noise_weeks }}),
            {{ parameters.least_noise }}
        ) as noise
    from weeks
    group by kind, category_key, member
),

blocks as (
    select
        kind,
        category_key,
        member,
        (last_week - week) // block_weeks as block,
        sum(units) as units,
        sum(par) as par
    from weeks
    inner join categories using (category_key)
    group by all
),

block_changes as (
    select
        *,
        {{ assortment_change_statistic(*change) }} as change,
        {{ assortment_change_scale(*change) }} as scale
    from blocks
    inner join noises using (kind, category_key, member)
    window in_time as (partition by kind, category_key, member order by block)
),

{% set prior %}
    case kind
        {% for kind, variance in parameters.prior_drift.items() %}when '{{ kind }}' then {{ variance }} {% endfor %}
    end
{% endset %}

-- From one block to the next, what differs beyond noise is drift. A random walk moves two thirds of a block between the
-- means of two blocks.
drifts as (
    select
        kind,
        category_key,
        greatest({{ assortment_excess_variance('change', 'noise', 'scale', prior) }}, 0.1 * {{ prior }})
        / (2 / 3 * any_value(block_weeks)) as weekly_drift
    from block_changes
    inner join categories using (category_key)
    group by kind, category_key
)

select
    kind,
    category_key,
    member,
    noise,
    weekly_drift
from noises
inner join drifts using (kind, category_key)
