{% set chain_trends = ref('assortment', 'int_assortment__chain_trends') %}
{% set cluster_tastes = ref('assortment', 'int_assortment__cluster_tastes') %}
{% set credible_adds = ref('assortment', 'int_assortment__credible_adds') %}
{% set expectations = ref('assortment', 'int_assortment__expectations') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set store_variances = ref('assortment', 'int_assortment__store_variances') %}

with with_peers as not materialized (
    select
        *,
        1 / (noise + store_variance * taste * expected) as weight
    from {{ expectations }}
    inner join {{ cluster_tastes }} using (cluster_key, category_key, product_number)
    inner join {{ credible_adds }} using (cluster_key, category_key, product_number)
    inner join {{ store_variances }} using (category_key)
),

shelf_sums as (
    select
        shelf_key,
        sum(weight * units) as actual,
        sum(weight * taste * expected) as usual,
        (sum(units) - sum(expected)) / avg(noise) as usual_without_rows,
        sum(weight * units) filter (where was_introduced and chain_carriers >= 3) as introduced_actual,
        sum(weight * taste * expected) filter (where was_introduced and chain_carriers >= 3) as introduced_usual
    from with_peers
    group by all
),

-- Stores tend to lack what would not sell there. How products did where they were brought in measures by how much.
shelf_factors as (
    select
        shelf_key,
        (actual + 1) / (usual + greatest(usual_without_rows, 0) + 1) as shelf_factor,
        (coalesce(sum(introduced_actual) over by_chain, 0) + 100 * {{ assortment_thresholds().prior_add_ratio }})
        / (coalesce(sum(introduced_usual * shelf_factor) over by_chain, 0) + 100) as chain_add_ratio,
        (coalesce(sum(introduced_actual) over by_category, 0) + 200 * chain_add_ratio)
        / (coalesce(sum(introduced_usual * shelf_factor) over by_category, 0) + 200) as add_ratio
    from shelf_sums
    inner join {{ shelves }} using (shelf_key)
    window
        by_chain as (partition by fit),
        by_category as (partition by category_key)
),

-- The gamma-Poisson posterior of the store's own ratio, with its cluster's as the prior.
shrunk as (
    select
        *,
        shelf_factor * taste as prior_ratio,
        store_variance * prior_ratio * expected / noise as evidence,
        prior_ratio * (1 + store_variance * units / noise) / (1 + evidence) as ratio,
        chain_trend + (recent_surplus - surplus_reach * chain_trend) * store_trend_variance
        / (store_trend_variance * surplus_reach + noise) as own_trend
    from with_peers
    inner join shelf_factors using (shelf_key)
    inner join {{ chain_trends }} using (category_key, product_number)
)

select
    shelf_key,
    category_key,
    product_number,
    -- If the odds of listing a product rise with its local demand, its carriers outsell the rest by exp(variance).
    chain_share * ratio * if(was_carried, 1, least(add_ratio, 1) * exp(-least(store_variance, 0.5))) as share,
    life_share,
    -- An add gets no credit for a rise elsewhere.
    if(was_carried, own_trend * (1 - recent_share), least(chain_trend, 0) * (1 - chain_recent_share)) as growth,
    share * least(greatest(1 + growth, 0.1), most_trend) as share_now,
    store_variance / (1 + store_variance * units / noise) + taste_variance / pow(1 + evidence, 2) as share_variance,
    case
        when evidence >= 1 or (was_carried and chain_carriers = 1) then 'store'
        when rests_on_cluster then 'cluster'
        else 'chain'
    end as demand_source,
    was_carried,
    is_carried,
    is_missing,
    is_available and (is_proven or purchases >= {{ assortment_thresholds().add_purchases }}) as is_credible
from shrunk
