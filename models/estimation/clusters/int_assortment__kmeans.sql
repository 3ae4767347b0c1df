{% set store_points = ref('assortment', 'int_assortment__store_points') %}

{% set parameters = assortment_parameters() %}
{% set clusters = assortment_setting('clusters') %}

-- The recursive steps read their own last step, which a CTE outside them cannot.
-- noqa: disable=ST05
with recursive points as (
    select
        fit,
        store_key,
        point,
        count(*) over (partition by fit) as stores,
        {% if clusters == 'auto' %}
            {{ assortment_clip('stores // ' ~ parameters.cluster_stores, 1, parameters.max_clusters) }} as most_clusters
        {% else %}
            least(stores, {{ clusters }}) as most_clusters
        {% endif %}
    from {{ store_points }}
    where shapes_clusters
),

distances as materialized (
    select
        points.store_key,
        seeds.store_key as seed_key,
        pow(list_distance(points.point, seeds.point), 2) as distance
    from points
    inner join points as seeds using (fit)
),

-- Each new seed is the store that most lowers the squared distances: k-means++ with the best draw, not a random one.
seeded (fit, k, most_clusters, store_key, cluster_number, nearest) as (
    select
        fit,
        0,
        most_clusters,
        store_key,
        0,
        'infinity'::double
    from points
    union all
    select
        fit,
        k + 1,
        most_clusters,
        store_key,
        if(distance < nearest, k + 1, cluster_number),
        least(distance, nearest)
    from seeded
    inner join (
        select
            fit,
            seed_key
        from seeded as so_far
        inner join distances as to_seed using (store_key)
        group by fit, seed_key
        qualify row_number() over (
            partition by fit order by round(sum(least(to_seed.distance, so_far.nearest)), 9), seed_key
        ) = 1
    ) as best_seeds using (fit)
    inner join distances using (store_key, seed_key)
    where k < most_clusters
),

-- Lloyd's iterations, for every k at once, until no store moves.
lloyd (fit, k, iteration, store_key, cluster_number, has_moved) as (
    select
        fit,
        k,
        0,
        store_key,
        cluster_number,
        true
    from seeded
    where {{ 'k >= 1' if clusters == 'auto' else 'k = most_clusters' }}
    union all
    select
        fit,
        k,
        iteration + 1,
        store_key,
        arg_min(centroids.cluster_number, (round(list_distance(point, centroid), 9), centroids.cluster_number)) as best,
        best != lloyd.cluster_number
    from lloyd
    inner join points using (fit, store_key)
    inner join (
        {{ assortment_centroids('lloyd inner join points using (fit, store_key)', 'fit, k, cluster_number') }}
    ) as centroids using (fit, k)
    where
        iteration < 100 and exists (
            select 1 from lloyd as moving
            where moving.has_moved and moving.fit = lloyd.fit and moving.k = lloyd.k
        )
    group by fit, k, iteration, store_key, lloyd.cluster_number
)

select
    fit,
    k,
    store_key,
    arg_min(cluster_number, iteration) as seed_number,
    arg_max(cluster_number, iteration) as cluster_number
from lloyd
group by fit, k, store_key
