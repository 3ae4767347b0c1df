{% set delta_evidence = ref('assortment', 'int_assortment__delta_evidence') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set store_clusters = ref('assortment', 'int_assortment__store_clusters') %}
{% set parameters = assortment_parameters() %}
{% set prior = parameters.prior_delta %}
{% set grid_points = 400 %}

with groups as (
    select distinct
        category,
        category_key,
        cluster_id,
        cluster_key
    from {{ shelves }}
    inner join {{ store_clusters }} using (store_key)
    where fit = 'plan'
),

combined as (
    select
        category_key,
        cluster_key,
        sum(estimate / variance) / sum(1 / variance) as estimate,
        1 / sum(1 / variance) as variance,
        max(estimate) filter (where evidence = 'promotions') as promotion_estimate,
        max(1 - sampling_variance / variance) filter (where evidence = 'promotions') as promotion_credibility
    from {{ delta_evidence }}
    group by category_key, cluster_key
),

-- A cluster leans on its category. Above 1, shoppers try more than one other product, which the model cannot follow.
-- Far below 0, or far beyond that, it does not fit at all.
shrunk as (
    select
        groups.*,
        chain.promotion_estimate,
        chain.promotion_credibility,
        pow({{ parameters.cluster_delta_spread }}, 2) as cluster_variance,
        coalesce(cluster_variance / (cluster_variance + own.variance), 0) as credibility,
        chain.estimate + credibility * coalesce(own.estimate - chain.estimate, 0) as shrunk_estimate,
        least(shrunk_estimate, 1) as likeliest,
        sqrt(
            (1 - credibility) * cluster_variance + chain.variance
            + pow(shrunk_estimate - {{ assortment_clip('shrunk_estimate', 0, parameters.most_tries) }}, 2)
        ) as standard_error
    from groups
    left join combined as own using (category_key, cluster_key)
    left join combined as chain on groups.category_key = chain.category_key and chain.cluster_key is null
),

grid as (
    select
        category_key,
        cluster_key,
        (points.point + 0.5) / {{ grid_points }} as candidate,
        pow(candidate, {{ prior.a }} - 1) * pow(1 - candidate, {{ prior.b }} - 1)
        * exp(-0.5 * pow((candidate - likeliest) / standard_error, 2)) as density,
        sum(density) over (by_group order by point) / sum(density) over by_group as below
    from shrunk
    cross join range({{ grid_points }}) as points (point)
    where standard_error <= {{ parameters.max_delta_error }}
    window by_group as (partition by category_key, cluster_key)
),

posteriors as (
    select
        category_key,
        cluster_key,
        round(sum(density * candidate) / sum(density), 3) as posterior,
        round(min(candidate) filter (where below >= 0.05), 3) as posterior_low,
        round(min(candidate) filter (where below >= 0.95), 3) as posterior_high
    from grid
    group by all
)

select
    category,
    category_key,
    cluster_id,
    cluster_key,
    {{ assortment_given_delta() }} as given,
    coalesce(given, posterior, {{ prior.mean }}) as delta,
    coalesce(given, posterior_low, {{ prior.low }}) as delta_low,
    coalesce(given, posterior_high, {{ prior.high }}) as delta_high,
    case when given is not null then 'given' when posterior is not null then 'estimated' else 'prior' end
        as delta_source,
    -- Past sales are corrected only for switching that they showed: a guess would move products that never moved.
    coalesce(posterior, 0) as past_delta,
    -- How much a promotion's extra units take from other products, beside what a missing product's give them.
    round({{ assortment_clip(
        '1 + coalesce(promotion_credibility * (promotion_estimate / posterior - 1), 0)', 0, 1
    ) }}, 3) as promotion_weight
from shrunk
left join posteriors using (category_key, cluster_key)
