{% set delta_evidence = ref('assortment', 'int_assortment__delta_evidence') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set store_clusters = ref('assortment', 'int_assortment__store_clusters') %}

{% set limits = assortment_thresholds() %}
{% set prior = limits.prior_delta %}

with groups as (
    select distinct
        fit,
        category,
        category_key,
        cluster_id,
        cluster_key
    from {{ shelves }}
    inner join {{ store_clusters }} using (store_key)
),

evidence as (
    select
        groups.*,
        chain.estimate as chain_estimate,
        chain.variance as chain_variance,
        own.estimate as own_estimate,
        own.variance as own_variance
    from groups
    left join {{ delta_evidence }} as own using (category_key, cluster_key)
    left join {{ delta_evidence }} as chain on groups.category_key = chain.category_key and chain.cluster_key is null
),

-- How far clusters really differ in δ is learned from all categories together.
spreads as (
    select
        fit,
        (
            sum((pow(own_estimate - chain_estimate, 2) - own_variance + chain_variance) / pow(own_variance + 0.01, 2))
            + 0.0025 * 2e4
        ) / (sum(1 / pow(own_variance + 0.01, 2)) + 2e4) as spread
    from evidence
    group by fit
),

-- No sample makes the model exact, hence the floor. An estimate far outside 0 to 1 shows that the model does not fit.
shrunk as (
    select
        *,
        greatest(spread, 0.0004) as cluster_variance,
        coalesce(cluster_variance / (cluster_variance + own_variance), 0) as trust,
        chain_estimate + trust * coalesce(own_estimate - chain_estimate, 0) as estimate,
        sqrt(
            (1 - trust) * cluster_variance + (1 - pow(trust, 2)) * chain_variance + 0.0004
            + pow(estimate - {{ assortment_clip('estimate', 0, 1) }}, 2)
        ) as standard_error
    from evidence
    inner join spreads using (fit)
),

grid as (
    select
        category_key,
        cluster_key,
        (points.point + 0.5) / 400 as candidate,
        pow(candidate, {{ prior.a }} - 1) * pow(1 - candidate, {{ prior.b }} - 1)
        * exp(-0.5 * pow((candidate - estimate) / standard_error, 2)) as density,
        sum(density) over (by_group order by point) / sum(density) over by_group as below
    from shrunk
    cross join range(400) as points (point)
    where standard_error <= {{ limits.max_delta_error }}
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
    groups.*,
    {{ assortment_given_delta() }} as given,
    coalesce(given, posterior, {{ prior.mean }}) as delta,
    coalesce(given, posterior_low, {{ prior.low }}) as delta_low,
    coalesce(given, posterior_high, {{ prior.high }}) as delta_high,
    case when given is not null then 'given' when posterior is not null then 'estimated' else 'prior' end
        as delta_source
from groups
left join posteriors using (category_key, cluster_key)
