{% set stores = ref('assortment', 'stg_assortment__stores') %}
{% set fit_stores = ref('assortment', 'int_assortment__fit_stores') %}
{% set store_clusters = ref('assortment', 'int_assortment__store_clusters') %}

with clustered as (
    select
        store_id,
        cluster_id,
        cluster_source
    from {{ store_clusters }}
    inner join {{ fit_stores }} using (store_key)
    where fit = 'plan'
)

-- A store that only took returns has nothing to be compared on.
select
    store_id,
    coalesce(cluster_id, cluster, min(cluster_id) over (), '1') as cluster_id,
    coalesce(cluster_source, if(cluster is null, 'attached', 'given')) as cluster_source
from {{ stores }}
left join clustered using (store_id)
