select distinct
    category, cluster_id, 0.4::double as delta, 0.07::double as delta_low, 0.79::double as delta_high,
    'prior' as delta_source, null::double as delta_pairwise
from {{ ref('assortment', 'int_assortment__shelf_estimates') }}
{{ assortment_keep_other_categories() }}
