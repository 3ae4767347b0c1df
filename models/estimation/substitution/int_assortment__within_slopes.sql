{% set store_clusters = ref('assortment', 'int_assortment__store_clusters') %}
{% set witness_weeks = ref('assortment', 'int_assortment__witness_weeks') %}

-- Products that stayed on the shelf throughout: do they sell more in the weeks when more of the others are missing?
-- Each shelf has its own level and each week the chain's season, so neither store size nor season can answer.
with fit_0 as (
    select
        *,
        exposure as fitted
    from {{ witness_weeks }}
    qualify sum(constant_units) over (partition by shelf_key) > 0
),

{% set margins = ['shelf_key', 'category_key, week'] * 2 + ['shelf_key'] %}
{% for margin in margins %}
    fit_{{ loop.index }} as (
        select * replace (fitted * sum(constant_units) over margin / nullif(sum(fitted) over margin, 0) as fitted)
        from fit_{{ loop.index0 }}
        window margin as (partition by {{ margin }})
    ),
{% endfor %}

-- Beyond counting noise, a shelf's week varies by about 5%.
centred_0 as (
    select
        *,
        constant_units / fitted - 1 as lift,
        fitted / (shelf_noise + 0.0025 * fitted) as weight,
        missing_load as contrast
    from fit_{{ margins | length }}
    where fitted > 0
),

{% for margin in margins %}
    centred_{{ loop.index }} as (
        select * replace (contrast - sum(weight * contrast) over margin / sum(weight) over margin as contrast)
        from centred_{{ loop.index0 }}
        window margin as (partition by {{ margin }})
    ),
{% endfor %}

residuals as (
    select
        *,
        sum(weight * contrast * lift) over by_category / nullif(sum(weight * pow(contrast, 2)) over by_category, 0)
            as slope,
        sqrt(weight) * (lift - slope * contrast) as residual
    from centred_{{ margins | length }}
    window by_category as (partition by category_key)
),

with_previous as (
    select
        *,
        lag(residual) over (partition by shelf_key order by week) as previous
    from residuals
),

by_shelf as (
    select
        shelf_key,
        category_key,
        store_key,
        sum(weight * contrast * lift) as score,
        sum(weight * pow(contrast, 2)) as information,
        avg(missing_load) as mean_load,
        sum(sqrt(weight) * contrast * residual) as miss,
        sum(pow(residual, 2)) as squares,
        sum(residual * previous) as lagged,
        count(*) - 1 as freedom
    from with_previous
    group by all
),

-- The variance for a unit of information is the largest of three: counting noise, the weekly residuals with their
-- autocorrelation, and the disagreement between shelves. It is widened when few shelves hold the information.
scales as (
    select
        category_key,
        pow(sum(information), 2) / sum(pow(information, 2)) as witnesses,
        {{ assortment_clip('sum(lagged) / nullif(sum(squares), 0)', 0, 0.9) }} as persistence,
        greatest(
            1,
            sum(squares) / greatest(sum(freedom) - max(freedom), 1) * (1 + persistence) / (1 - persistence),
            sum(pow(miss, 2)) / sum(information)
        ) * (1 + 2 / witnesses) as scale
    from by_shelf
    group by category_key
    having count(*) >= 3 and sum(information) > 1e-6
)

select
    category_key,
    cluster_key,
    score,
    information,
    mean_load,
    scale
from by_shelf
inner join scales using (category_key)
inner join {{ store_clusters }} using (store_key)
