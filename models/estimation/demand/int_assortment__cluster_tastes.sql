{% set chain_shares = ref('assortment', 'int_assortment__chain_shares') %}
{% set dispersions = ref('assortment', 'int_assortment__dispersions') %}
{% set expectations = ref('assortment', 'int_assortment__expectations') %}
{% set shelf_pull = ref('assortment', 'int_assortment__shelf_pull') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set store_clusters = ref('assortment', 'int_assortment__store_clusters') %}
{% set store_variances = ref('assortment', 'int_assortment__store_variances') %}

with shelf_totals as (
    select
        shelf_key,
        sum(pull) as total_pull
    from {{ shelf_pull }}
    group by all
),

clusters as (
    select
        category_key,
        cluster_key,
        sum(total_pull) as cluster_pull,
        count(*) as cluster_shelves
    from shelf_totals
    inner join {{ shelves }} using (shelf_key)
    inner join {{ store_clusters }} using (store_key)
    group by all
),

-- Each store's ratio of units to expected units counts by its precision, so a big store cannot speak for its cluster.
evidence as (
    select
        cluster_key,
        product_number,
        category_key,
        sum(units / (noise + store_variance * expected)) as weighted_units,
        sum(expected / (noise + store_variance * expected)) as weighted_expected,
        sum(total_pull) as pull_with_rows,
        count(*) filter (where was_carried) as carriers,
        count(*) filter (where is_carried) as carriers_now
    from {{ expectations }}
    inner join {{ store_variances }} using (category_key)
    inner join shelf_totals using (shelf_key)
    group by all
),

-- Shelves with no row for a product listed it, as far as anyone can tell, and sold none.
ratios as (
    select
        * exclude (carriers, carriers_now),
        coalesce(carriers, 0) as cluster_carriers,
        coalesce(carriers_now, 0) as cluster_carriers_now,
        coalesce(weighted_expected, 0) + 1e-9
        + chain_share * life_share * greatest(cluster_pull - coalesce(pull_with_rows, 0), 0) / noise as weight,
        coalesce(weighted_units, 0) / weight as ratio,
        weight / sum(weight) over by_product as leverage,
        sum(coalesce(weighted_units, 0)) over by_product / sum(weight) over by_product as plain_mean
    from clusters
    inner join {{ chain_shares }} using (category_key)
    inner join {{ dispersions }} using (category_key, product_number)
    left join evidence using (cluster_key, category_key, product_number)
    window by_product as (partition by category_key, product_number)
),

variances as (
    select
        category_key,
        {{ assortment_excess_variance('(ratio / plain_mean - 1) / sqrt(1 - leverage)', '1 / weight', 1, 0.04) }}
            as between_clusters
    from ratios
    where leverage < 0.9 and weight >= 2 and plain_mean > 0
    group by category_key
),

shrunk as (
    select
        *,
        least(coalesce(between_clusters, 0.04), 2) as cluster_variance,
        1 / (1 / weight + cluster_variance) as chain_weight,
        cluster_variance * chain_weight as cluster_trust,
        sum(chain_weight) over by_product as chain_precision,
        if(plain_mean > 0, sum(chain_weight * ratio) over by_product / chain_precision, 1) as chain_mean
    from ratios
    left join variances using (category_key)
    window by_product as (partition by category_key, product_number)
)

select
    cluster_key,
    category_key,
    product_number,
    if(plain_mean > 0, chain_mean + cluster_trust * (ratio - chain_mean), 1) as taste,
    least(cluster_trust / weight + pow(1 - cluster_trust, 2) / chain_precision, 4) as taste_variance,
    cluster_trust >= 0.5 and leverage < 0.999 as rests_on_cluster,
    cluster_shelves,
    cluster_carriers,
    cluster_carriers_now
from shrunk
