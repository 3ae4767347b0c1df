{% set kmeans = ref('assortment', 'int_assortment__kmeans') %}
{% set store_points = ref('assortment', 'int_assortment__store_points') %}

{% set limits = assortment_thresholds() %}

with distances as (
    select
        points.store_key,
        others.store_key as other_key,
        list_distance(points.point, others.point) as distance
    from {{ store_points }} as points
    inner join {{ store_points }} as others using (fit)
    where points.shapes_clusters and others.shapes_clusters and points.store_key != others.store_key
),

to_clusters as (
    select
        own.fit,
        own.k,
        own.store_key,
        own.cluster_number = other.cluster_number as is_own,
        avg(distance) as mean_distance,
        count(*) as neighbours
    from {{ kmeans }} as own
    inner join distances using (store_key)
    inner join {{ kmeans }} as other on own.k = other.k and other_key = other.store_key
    group by own.fit, own.k, own.store_key, own.cluster_number, other.cluster_number
),

silhouettes as (
    select
        fit,
        k,
        max(mean_distance) filter (where is_own) as inside,
        min(mean_distance) filter (where not is_own) as outside,
        coalesce((outside - inside) / nullif(greatest(outside, inside), 0), 0) as silhouette,
        coalesce(max(neighbours) filter (where is_own), 0) + 1 as cluster_stores
    from to_clusters
    group by fit, k, store_key
),

-- The k with the best mean silhouette. One cluster stands unless a split is clear and leaves no cluster too small.
scores as (
    select
        fit,
        k,
        case
            when k = 1 then {{ limits.min_silhouette }}
            when min(cluster_stores) >= {{ limits.cluster_stores }} then round(avg(silhouette), 9)
            else -1
        end as score
    from (select distinct fit, k from {{ kmeans }})
    left join silhouettes using (fit, k)
    group by fit, k
    qualify row_number() over (partition by fit order by score desc, k asc) = 1
),

fitted as (
    select fit, store_key, count(*) over by_cluster as stores, min(store_key) over by_cluster as first_store
    from {{ kmeans }}
    semi join scores using (fit, k)
    window by_cluster as (partition by fit, cluster_number)
),

members as (
    select fit, store_key, given_cluster as cluster_id, 'given' as cluster_source from {{ store_points }}
    where given_cluster is not null
    union all
    select fit, store_key, (dense_rank() over (partition by fit order by stores desc, first_store))::varchar, 'fitted'
    from fitted
    where fit not in (select fit from {{ store_points }} where given_cluster is not null)
),

centroids as (
    {{ assortment_centroids('members inner join ' ~ store_points ~ ' using (fit, store_key)', 'fit, cluster_id') }}
),

assigned as (
    select * from members
    union all
    select fit, store_key, arg_min(cluster_id, (round(list_distance(point, centroid), 9), cluster_id)), 'attached'
    from {{ store_points }}
    anti join members using (store_key)
    inner join centroids using (fit)
    group by fit, store_key
)

select
    store_key,
    cluster_id,
    cluster_source,
    dense_rank() over (order by fit, cluster_id)::integer as cluster_key
from assigned
