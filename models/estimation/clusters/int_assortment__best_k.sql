{{ config(materialized='ephemeral') }}
{% set kmeans = ref('assortment', 'int_assortment__kmeans') %}
{% set store_points = ref('assortment', 'int_assortment__store_points') %}

{% set parameters = assortment_parameters() %}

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
        store_key,
        max(mean_distance) filter (where is_own) as inside,
        min(mean_distance) filter (where not is_own) as outside,
        coalesce((outside - inside) / nullif(greatest(outside, inside), 0), 0) as silhouette,
        coalesce(max(neighbours) filter (where is_own), 0) + 1 as cluster_stores
    from to_clusters
    group by fit, k, store_key
)

-- The k with the best mean silhouette. One cluster stands unless a split is clear and leaves no cluster too small.
select
    fit,
    k,
    case
        when k = 1 then {{ parameters.min_silhouette }}
        when min(cluster_stores) >= {{ parameters.cluster_stores }} then round(avg(silhouette), 9)
        else -1
    end as score
from {{ kmeans }}
left join silhouettes using (fit, k, store_key)
group by fit, k
qualify row_number() over (partition by fit order by score desc, k asc) = 1
