{% set between_slopes = ref('assortment', 'int_assortment__between_slopes') %}
{% set within_slopes = ref('assortment', 'int_assortment__within_slopes') %}

with witnesses as (
    select
        'within' as design,
        *
    from {{ within_slopes }}
    union all
    select
        'between' as design,
        *
    from {{ between_slopes }}
),

-- A null cluster_key is the whole chain.
slopes as (
    select
        category_key,
        cluster_key,
        design,
        sum(score) / sum(information) as slope,
        any_value(scale) / sum(information) as slope_variance,
        greatest(sum(information * mean_load) / sum(information), 0) as usual_load
    from witnesses
    group by rollup(category_key, design, cluster_key)
    having design is not null and sum(information) > 1e-9
),

-- Sales rise with the load L as 1 + δL, so their relative slope is δ / (1 + δL). Outside 0 to 1 the tangent stands in.
deltas as (
    select
        *,
        {{ assortment_clip('slope', 0, '1 / (1 + usual_load)') }} as possible_slope,
        pow(1 - possible_slope * usual_load, -2) as stretch,
        possible_slope * sqrt(stretch) + (slope - possible_slope) * stretch as estimate,
        slope_variance * pow(stretch, 2) as variance
    from slopes
),

-- Stores differ in more than their ranges. Where the two designs disagree, comparing stores counts for less.
discounts as (
    select
        category_key,
        greatest(
            (pow(inside.estimate - across.estimate, 2) / 2 - inside.variance) / across.variance, 1
        ) as between_discount
    from deltas as inside
    inner join deltas as across using (category_key)
    where
        inside.design = 'within' and inside.cluster_key is null
        and across.design = 'between' and across.cluster_key is null
),

weighted as (
    select
        *,
        1 / variance / if(design = 'between', coalesce(between_discount, 1), 1) as weight
    from deltas
    left join discounts using (category_key)
)

select
    category_key,
    cluster_key,
    sum(weight * estimate) / sum(weight) as estimate,
    1 / sum(weight) as variance
from weighted
group by all
