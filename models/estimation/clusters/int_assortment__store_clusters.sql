{% set best_k = ref('assortment', 'int_assortment__best_k') %}
{% set kmeans = ref('assortment', 'int_assortment__kmeans') %}
{% set store_points = ref('assortment', 'int_assortment__store_points') %}

with fitted as (
    select
        fit,
        store_key,
        count(*) over by_cluster as stores,
        min(store_key) over by_cluster as first_store
    from {{ kmeans }}
    semi join {{ best_k }} using (fit, k)
    window by_cluster as (partition by fit, cluster_number)
),

given as (
    select
        fit,
        store_key,
        given_cluster as cluster_id,
        'given' as cluster_source
    from {{ store_points }}
    where given_cluster is not null
),

members as (
    select * from given
    union all
    select
        fit,
        store_key,
        (dense_rank() over (partition by fit order by stores desc, first_store asc))::varchar as cluster_id,
        'fitted' as cluster_source
    from fitted
    anti join given using (fit)
),

centroids as (
    {{ assortment_centroids('members inner join ' ~ store_points ~ ' using (fit, store_key)', 'fit, cluster_id') }}
),

assigned as (
    select * from members
    union all
    select
        fit,
        store_key,
        arg_min(cluster_id, (round(list_distance(point, centroid), 9), cluster_id)) as cluster_id,
        'attached' as cluster_source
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
