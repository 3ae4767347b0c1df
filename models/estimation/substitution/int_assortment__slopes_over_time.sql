{{ config(materialized='ephemeral') }}
{% set missing_demand = ref('assortment', 'int_assortment__missing_demand') %}
{% set store_clusters = ref('assortment', 'int_assortment__store_clusters') %}
{% set parameters = assortment_parameters() %}
{% set kinds = ['range', 'promotions'] %}

-- Do the lasting products sell more in the weeks when more of the shelf's demand is missing? Each shelf has its own
-- level, and so has each week of the chain, so neither store size nor season can answer. With under three shelves to
-- compare, blocks of eight weeks stand in for weeks.
with weeks as (
    select
        *,
        if(count(distinct shelf_key) over (partition by category_key) >= 3, week, week // {{ parameters.block_weeks }})
            as period,
        ln((lasting_units + 0.5) / (expected_units + 0.5)) as response,
        expected_units / (units_an_occasion + {{ parameters.weekly_shock_variance }} * expected_units) as weight,
        range + sell_outs + promotions as missing,
        missing as missing_change
    from {{ missing_demand }}
),

{{ assortment_demeaned(
    'contrasts', 'weeks', ['response', 'missing_change'] + kinds, ['shelf_key', 'category_key, period'] * 2
) }},

-- Each kind of evidence is an instrument for all that is missing. Sell-outs cannot be one: good weeks cause them.
by_kind as (
    unpivot contrasts on {{ kinds | join(', ') }} into name evidence value contrast
),

residuals as (
    select
        *,
        sum(weight * contrast * response) over by_slope
        / nullif(sum(weight * contrast * missing_change) over by_slope, 0) as slope,
        sqrt(weight) * (response - slope * missing_change) as residual
    from by_kind
    window by_slope as (partition by category_key, evidence)
),

with_previous as (
    select
        *,
        lag(residual) over (partition by shelf_key, evidence order by week) as previous
    from residuals
),

by_shelf as (
    select
        shelf_key,
        category_key,
        store_key,
        evidence,
        sum(weight * contrast * response) as score,
        sum(weight * contrast * missing_change) as information,
        sum(weight * pow(contrast, 2)) as variation,
        avg(missing) as mean_missing,
        sum(sqrt(weight) * contrast * residual) as miss,
        sum(pow(residual, 2)) as squares,
        sum(residual * previous) as lagged,
        count(*) - 1 as freedom,
        count(distinct period) as periods
    from with_previous
    group by all
),

-- The variance for a unit of information is the largest of three: counting noise, the weekly residuals with their
-- autocorrelation, and the disagreement between shelves. It is widened when few shelves hold the information.
scales as (
    select
        category_key,
        evidence,
        pow(sum(variation), 2) / sum(pow(variation, 2)) as effective_shelves,
        {{ assortment_clip('sum(lagged) / nullif(sum(squares), 0)', 0, 0.9) }} as autocorrelation,
        greatest(
            1,
            sum(squares) / (sum(freedom) - max(periods)) * (1 + autocorrelation) / (1 - autocorrelation),
            sum(pow(miss, 2)) / sum(variation)
        ) * (1 + 2 / effective_shelves) * sum(variation) / sum(information) as scale
    from by_shelf
    group by category_key, evidence
    having sum(freedom) - max(periods) >= {{ parameters.least_freedom }} and sum(information) > 1e-6
)

select
    category_key,
    cluster_key,
    evidence,
    score,
    information,
    mean_missing,
    scale
from by_shelf
inner join scales using (category_key, evidence)
inner join {{ store_clusters }} using (store_key)
