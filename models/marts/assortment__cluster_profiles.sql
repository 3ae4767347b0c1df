select
    cluster_id, count(*) as stores, 1::bigint as rank, 'size' as feature_kind, 'visits' as feature, null::double as cluster_value,
    null::double as chain_value, null::double as z_score, '' as description
from {{ ref('assortment', 'assortment__store_clusters') }} where false group by cluster_id
