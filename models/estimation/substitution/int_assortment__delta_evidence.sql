{% set slopes_over_stores = ref('assortment', 'int_assortment__slopes_over_stores') %}
{% set slopes_over_time = ref('assortment', 'int_assortment__slopes_over_time') %}

with shelves as (
    select * from {{ slopes_over_time }}
    union all
    select * from {{ slopes_over_stores }}
),

-- A null cluster_key is the whole chain.
slopes as (
    select
        category_key,
        cluster_key,
        evidence,
        sum(score) / sum(information) as slope,
        any_value(scale) / sum(information) as slope_variance,
        greatest(sum(information * mean_missing) / sum(information), 0) as usual_missing
    from shelves
    group by rollup(category_key, evidence, cluster_key)
    having evidence is not null and sum(information) > 1e-9
),

-- Sales rise with the missing demand M as 1 + δM, so their relative slope is δ / (1 + δM).
-- Outside 0 to 1 the tangent stands in.
tangents as (
    select
        *,
        {{ assortment_clip('slope', 0, '1 / (1 + usual_missing)') }} as possible_slope,
        pow(1 - possible_slope * usual_missing, -2) as derivative
    from slopes
)

select
    category_key,
    cluster_key,
    evidence,
    possible_slope * sqrt(derivative) + (slope - possible_slope) * derivative as estimate,
    slope_variance * pow(derivative, 2) as sampling_variance,
    sampling_variance + case evidence
        {% for evidence, error in assortment_parameters().evidence_errors.items() %}
            when '{{ evidence }}' then pow({{ error }}, 2)
        {% endfor %}
    end as variance
from tangents
