{% set deltas = ref('assortment', 'int_assortment__deltas') %}
{% set dispersions = ref('assortment', 'int_assortment__dispersions') %}
{% set shelf_loads = ref('assortment', 'int_assortment__shelf_loads') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set store_clusters = ref('assortment', 'int_assortment__store_clusters') %}
{% set store_weeks = ref('assortment', 'int_assortment__store_weeks') %}

with noises as (
    select
        category_key,
        median(noise) as shelf_noise
    from {{ dispersions }}
    group by all
),

cleared as (
    select
        *,
        1 + delta * (missing_load + unavailable_load) as uplift,
        pull / uplift as first_choice_pull,
        visits * sum(first_choice_pull) over by_shelf / sum(visits) over by_shelf as even_pull
    from {{ shelf_loads }}
    inner join {{ shelves }} using (shelf_key, category_key)
    inner join {{ store_weeks }} using (store_key, week)
    inner join {{ store_clusters }} using (store_key)
    inner join {{ deltas }} using (fit, category, category_key, cluster_id, cluster_key)
    inner join noises using (category_key)
    where has_range and visits > 0
    window by_shelf as (partition by shelf_key)
),

-- A store that was open for one season only is brought to the average of all.
seasons as (
    select
        category_key,
        week,
        sum(first_choice_pull) / nullif(sum(even_pull), 0) as season
    from cleared
    group by all
),

-- Units that a whole week would sell at the shelf's mean level, to compare with what it did sell.
weeks as (
    select
        *,
        coverage * uplift * avg(first_choice_pull) filter (where is_whole) over (partition by shelf_key) as usual_units
    from cleared
    inner join seasons using (category_key, week)
),

by_shelf as (
    select
        shelf_key,
        category_key,
        delta,
        (delta_high - delta_low) / 3.29 as delta_error,
        coalesce(sum(first_choice_pull) / nullif(sum(visits * season), 0), 0) as level,
        1 + delta * arg_max(closing_load + unavailable_load, week) as closing_uplift,
        any_value(shelf_noise) / greatest(sum(pull * coverage), 1) as level_variance,
        count(*) filter (where is_whole) as whole_weeks,
        sum(pow(pull * coverage - usual_units, 2)) filter (where is_whole) * whole_weeks / nullif(whole_weeks - 1, 0)
        - sum(shelf_noise * usual_units) filter (where is_whole) as excess,
        sum(pow(usual_units, 2)) filter (where is_whole and usual_units > 0) as reach,
        -- A week of few units shows little beyond counting noise.
        (whole_weeks - 1) * pow(avg(usual_units / (usual_units + 25 * shelf_noise)), 2) as weight
    from weeks
    group by shelf_key, category_key, delta, delta_low, delta_high
),

variances as (
    select
        *,
        if(excess / reach is null, 0, weight) as evidence,
        coalesce(excess / reach, 0) as own_variance
    from by_shelf
)

select
    shelf_key,
    delta,
    delta_error,
    level,
    closing_uplift,
    level_variance,
    coalesce(sum(evidence * own_variance) over by_category / nullif(sum(evidence) over by_category, 0), 0)
        as category_variance,
    greatest((evidence * own_variance + 20 * category_variance) / (evidence + 20), 0) as weekly_variance
from variances
window by_category as (partition by category_key)
