select store_id, '1' as cluster_id, 'fitted' as cluster_source from {{ ref('assortment', 'stg_assortment__stores') }}, {{ ref('assortment', 'stg_assortment__history') }}
